/* Action signals that are sent ahead of their time: what a million cost against a tenth of that. */
#include <stdio.h>
#include <time.h>

#include "tests/bench/bench.h"

enum { MANY = 1000000 };

/* In shuffled order, and then the stream runs for a second while they wait. */
static double seconds_to_send_and_run(bool pins, gint32 count)
{
    g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_parse_launch(
        "ccdtgsrc name=camera output=raw scene=dark num-buffers=25 ! fakesink", NULL));
    g_autoptr(GstElement) camera = gst_bin_get_by_name(GST_BIN(pipeline), "camera");
    g_autoptr(GstStructure) controls = gst_structure_from_string("controls, gain=6", NULL);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    const clock_t start = clock();
    for (gint32 i = 0; i < count; i++) {
        const guint64 frame = (guint64)g_rand_int_range(random, 0, count);
        gboolean accepted = FALSE;
        if (pins)
            g_signal_emit_by_name(camera, "set-pin", "ED2", i % 2, frame * 40 * GST_MSECOND);
        else
            g_signal_emit_by_name(camera, "set-controls", frame, controls, &accepted);
    }
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    gst_message_unref(gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE,
                                                 GST_MESSAGE_EOS));
    gst_element_set_state(pipeline, GST_STATE_NULL);
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

void measure_schedule(void)
{
    if (!is_wanted("queues of the elements"))
        return;
    printf("queues of the elements: a million signals / 100,000\n");
    for (int pins = 0; pins < 2; pins++) {
        const double seconds = seconds_to_send_and_run(pins, MANY);
        g_autofree char *name =
            g_strdup_printf("  %s, in %.2f s", pins ? "set-pin" : "set-controls", seconds);
        print_cost(name, seconds / seconds_to_send_and_run(pins, MANY / 10), "times the time", 25);
    }
}
