/* Our speed beside a peer's, taken in turn in one run. Each figure is the median of several rounds,
 * and leaves out the start of the pipeline. */
#include <gst/gst.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 5, ROUND_US = 400000, WARM_UP_FRAMES = 2 };

#define ONE_THREAD "ccdtgsrc n-threads=1 "
#define SNOW "videotestsrc pattern=snow ! "

typedef struct {
    const char *name;
    const char *ours;
    const char *peer; /* NULL for real time */
    double target;
} Race;

static const Race RACES[] = {
    {"ICX252AQ frame, raw / snow", ONE_THREAD "mode=frame output=raw",
     SNOW "video/x-raw,format=GRAY16_LE,width=2140,height=1560", 3},
    {"ICX057AK field / real time", ONE_THREAD, NULL, 5},
    {"ICX056AK field / real time", ONE_THREAD "standard=ntsc", NULL, 5},
    {"ICX056AK frame / real time", ONE_THREAD "sensor=icx056ak mode=frame", NULL, 5},
    {"ICX252AQ frame / real time", ONE_THREAD "standard=ntsc mode=frame", NULL, 5},
    {"ICX252AK frame / real time", ONE_THREAD "standard=ntsc sensor=icx252ak", NULL, 5},
    {"ICX252AQ frame-a / real time", ONE_THREAD "standard=ntsc mode=frame-a", NULL, 5},
    {"ICX252AQ frame-b / real time", ONE_THREAD "standard=ntsc mode=frame-b", NULL, 5},
    {"ICX252AQ draft / real time", ONE_THREAD "standard=ntsc mode=draft", NULL, 5},
    {"ICX252AQ af1 / real time", ONE_THREAD "standard=ntsc mode=af1", NULL, 5},
    {"ICX252AQ af2 / real time", ONE_THREAD "standard=ntsc mode=af2", NULL, 5},
};

typedef struct {
    gint64 frames;
    gint64 start_us;
    double frames_per_s;
    double stream_frames_per_s;
} Lap;

static GstPadProbeReturn count_frame(GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
    Lap *lap = data;
    const gint64 now_us = g_get_monotonic_time();
    if (++lap->frames == WARM_UP_FRAMES)
        lap->start_us = now_us;
    if (lap->frames <= WARM_UP_FRAMES || now_us - lap->start_us < ROUND_US || lap->frames_per_s > 0)
        return GST_PAD_PROBE_OK;

    lap->frames_per_s =
        1e6 * (double)(lap->frames - WARM_UP_FRAMES) / (double)(now_us - lap->start_us);
    lap->stream_frames_per_s = 1e9 / (double)GST_BUFFER_DURATION(GST_PAD_PROBE_INFO_BUFFER(info));
    gst_element_post_message(GST_PAD_PARENT(pad),
                             gst_message_new_application(NULL, gst_structure_new_empty("lap")));
    return GST_PAD_PROBE_OK;
}

static Lap run_lap(const char *source)
{
    g_autofree char *description = g_strconcat(source, " ! fakesink name=sink", NULL);
    g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_parse_launch(description, NULL));
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    Lap lap = {0};
    gst_pad_add_probe(sink->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, count_frame, &lap, NULL);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    gst_message_unref(gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE,
                                                 GST_MESSAGE_APPLICATION | GST_MESSAGE_ERROR));
    gst_element_set_state(pipeline, GST_STATE_NULL);
    if (lap.frames_per_s == 0)
        g_error("%s does not run", description);
    return lap;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double values[ROUNDS])
{
    qsort(values, ROUNDS, sizeof *values, compare);
    return values[ROUNDS / 2];
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    printf("%-44s %9s %9s %7s %7s\n", "work / peer", "fps", "peer fps", "ratio", "target");
    for (size_t i = 0; i < G_N_ELEMENTS(RACES); i++) {
        double ours[ROUNDS];
        double peer[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            const Lap lap = run_lap(RACES[i].ours);
            ours[round] = lap.frames_per_s;
            peer[round] =
                RACES[i].peer ? run_lap(RACES[i].peer).frames_per_s : lap.stream_frames_per_s;
        }
        const double ratio = median(ours) / median(peer);
        printf("%-44s %9.1f %9.1f %7.2f %7.1f%s\n", RACES[i].name, median(ours), median(peer),
               ratio, RACES[i].target, ratio < RACES[i].target ? "  missed" : "");
    }
    return 0;
}
