/* The time to the first frame and to a stop, the cost of a seek, and memory. */
#include <stdio.h>
#include <string.h>

#include "tests/bench/bench.h"

#define OURS "ccdtgsrc n-threads=1 "
#define WIDEST_BLUR " defocus=500 f-number=0.5"
#define FLICKERING_WHEEL "mode=frame scene=wheel mains-frequency=10000 shutter="

static const struct {
    const char *name, *source;
    double most_ms, most_megabytes;
} CAMERAS[] = {
    {"ICX057AK", OURS, 50, 20},
    {"ICX039", OURS "sensor=icx039", 50, 20},
    {"ICX252AQ", OURS "mode=frame", 250, 120},
};

static GstElement *launch(const char *source, const char *more)
{
    g_autofree char *description = g_strconcat(source, more, " ! fakesink", NULL);
    return gst_object_ref_sink(gst_parse_launch(description, NULL));
}

static double preroll_ms(GstElement *pipeline, gint64 since_us)
{
    if (gst_element_get_state(pipeline, NULL, NULL, GST_CLOCK_TIME_NONE) !=
        GST_STATE_CHANGE_SUCCESS)
        g_error("a pipeline does not start");
    return (double)(g_get_monotonic_time() - since_us) / 1000;
}

static double seek_ms(GstElement *pipeline, gint64 frame_ms, gint64 frame)
{
    enum { SEEKS = 8 };
    double total_ms = 0;
    for (gint64 i = 0; i < SEEKS; i++) {
        const gint64 start_us = g_get_monotonic_time();
        gst_element_seek_simple(pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                frame * frame_ms * GST_MSECOND);
        total_ms += preroll_ms(pipeline, start_us);
    }
    return total_ms / SEEKS;
}

/* The longest, from different moments of the longest exposure, its start included. */
static double stop_ms(const char *source, const char *more)
{
    double longest_ms = 0;
    for (gulong wait_us = 1000; wait_us < 500000; wait_us *= 3) {
        g_autoptr(GstElement) pipeline = launch(source, more);
        gst_element_set_state(pipeline, GST_STATE_PLAYING);
        g_usleep(wait_us);
        const gint64 start_us = g_get_monotonic_time();
        gst_element_set_state(pipeline, GST_STATE_NULL);
        longest_ms = MAX(longest_ms, (double)(g_get_monotonic_time() - start_us) / 1000);
    }
    return longest_ms;
}

static double first_frame_ms(const char *source)
{
    const gint64 start_us = g_get_monotonic_time();
    g_autoptr(GstElement) pipeline = launch(source, "");
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    const double elapsed_ms = preroll_ms(pipeline, start_us);
    gst_element_set_state(pipeline, GST_STATE_NULL);
    return elapsed_ms;
}

/* The change comes a quarter of the way into the blur, however quick the machine is. */
static double change_ms(const char *source)
{
    g_autofree char *blurred = g_strconcat(source, WIDEST_BLUR, NULL);
    const double blur_ms = first_frame_ms(blurred);
    g_autoptr(GstElement) pipeline = launch(blurred, " name=camera");
    g_autoptr(GstElement) camera = gst_bin_get_by_name(GST_BIN(pipeline), "camera");
    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    g_usleep((gulong)(1000 * blur_ms / 4));
    const gint64 start_us = g_get_monotonic_time();
    g_object_set(camera, "defocus", 0.0, NULL);
    const double elapsed_ms = preroll_ms(pipeline, start_us);
    gst_element_set_state(pipeline, GST_STATE_NULL);
    return elapsed_ms;
}

/* Prints its own peak memory in kilobytes. */
int run_to_the_end(const char *description)
{
    g_autoptr(GstElement) pipeline = launch(description, " num-buffers=30");
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    gst_message_unref(gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE,
                                                 GST_MESSAGE_EOS));
    gst_element_set_state(pipeline, GST_STATE_NULL);
    g_autofree char *status = NULL;
    if (!g_file_get_contents("/proc/self/status", &status, NULL, NULL))
        return 1;
    return printf("%g\n", g_ascii_strtod(strstr(status, "VmHWM:") + strlen("VmHWM:"), NULL)) < 0;
}

double peak_megabytes(const char *program, const char *source)
{
    g_autofree char *kilobytes = NULL;
    if (!g_spawn_sync(NULL, (char *[]){(char *)program, "--run", (char *)source, NULL}, NULL,
                      G_SPAWN_DEFAULT, NULL, NULL, &kilobytes, NULL, NULL, NULL))
        g_error("cannot run %s", program);
    return g_ascii_strtod(kilobytes, NULL) * 1024 / 1e6;
}

static void measure_preset(const char *program, const char *camera, const char *plain)
{
    g_autofree char *name = g_strconcat("costs of the ", camera, ", realistic / plain", NULL);
    g_autofree char *realistic = g_strconcat(plain, " preset=realistic", NULL);
    if (!is_wanted(name))
        return;
    double ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = first_frame_ms(realistic) / first_frame_ms(plain);
    const double empty_megabytes = peak_megabytes(program, "fakesrc");
    printf("%s\n", name);
    print_cost("  first frame, BGRx", median(ratios), "times the time", 3);
    print_cost("  peak memory above fakesrc ! fakesink",
               (peak_megabytes(program, realistic) - empty_megabytes) /
                   (peak_megabytes(program, plain) - empty_megabytes),
               "times as much", 2);
}

static void measure_extremes(const char *program)
{
    if (!is_wanted("costs of extreme settings"))
        return;
    double ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = first_frame_ms(OURS FLICKERING_WHEEL "1000s") /
                        first_frame_ms(OURS FLICKERING_WHEEL "2s");
    printf("costs of extreme settings\n");
    print_cost("  a flickering wheel for 1000 s / for 2 s", median(ratios), "times the time", 1.25);
    print_cost("  the widest blur on 64 threads, peak memory",
               peak_megabytes(program, "ccdtgsrc mode=frame n-threads=64" WIDEST_BLUR) -
                   peak_megabytes(program, "fakesrc"),
               "MB", 150);
}

void measure_costs(const char *program)
{
    measure_extremes(program);
    for (size_t i = 0; i < G_N_ELEMENTS(CAMERAS); i++) {
        measure_preset(program, CAMERAS[i].name, CAMERAS[i].source);
        g_autofree char *name = g_strconcat("costs of the ", CAMERAS[i].name, NULL);
        if (!is_wanted(name))
            continue;
        double first[ROUNDS];
        double ratios[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            const gint64 start_us = g_get_monotonic_time();
            g_autoptr(GstElement) pipeline = launch(CAMERAS[i].source, "");
            gst_element_set_state(pipeline, GST_STATE_PAUSED);
            first[round] = preroll_ms(pipeline, start_us);
            const gint64 frame_ms = strstr(CAMERAS[i].source, "mode=frame") ? 240 : 40;
            const double near_ms = seek_ms(pipeline, frame_ms, 10);
            ratios[round] = seek_ms(pipeline, frame_ms, 1000000000) / near_ms;
            gst_element_set_state(pipeline, GST_STATE_NULL);
        }
        printf("%s\n", name);
        print_cost("  first frame, BGRx", median(first), "ms", CAMERAS[i].most_ms);
        /* The two frames differ in where the train is, and the timing of one round varies. */
        print_cost("  seek to frame 1000000000 / to frame 10", median(ratios), "times the time",
                   1.05);
        print_cost("  stop in the longest exposure, live",
                   stop_ms(CAMERAS[i].source, " shutter=1000s is-live=true"), "ms", 200);
        print_cost("  the same, with the widest blur",
                   stop_ms(CAMERAS[i].source, " shutter=1000s is-live=true" WIDEST_BLUR), "ms",
                   200);
        print_cost("  a change during that blur, until its frame", change_ms(CAMERAS[i].source),
                   "ms", 200 + median(first));
        print_cost("  peak memory above fakesrc ! fakesink",
                   peak_megabytes(program, CAMERAS[i].source) - peak_megabytes(program, "fakesrc"),
                   "MB", CAMERAS[i].most_megabytes);
    }
}
