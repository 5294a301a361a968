/* Frame rates into fakesink, without the start of the pipeline. */
#include <string.h>

#include "sensor/afe/kernels.h"
#include "tests/bench/bench.h"

enum {
    WARM_UP_FRAMES = 4, /* a steady camera has kept its lines by then */
    RAW_WIDTH = 2140,
    RAW_HEIGHT = 1560,
    RAW_FRAME_BYTES = RAW_WIDTH * RAW_HEIGHT * 2
};

#define OURS "ccdtgsrc name=camera n-threads=1 "
#define RAW_FRAME OURS "mode=frame output=raw"
#define FILTER                                                                                     \
    "videotestsrc num-buffers=1 ! video/x-raw,format=I420,width=1920,height=1080 ! imagefreeze "   \
    "! video/x-raw,framerate=30/1 ! ccdtgfilter n-threads=1 "
#define SNOW "videotestsrc pattern=snow ! "
#define GRAY16_FRAME "video/x-raw,format=GRAY16_LE,width=2140,height=1560"
#define GRAY16_VIDEO "video/x-raw,format=GRAY16_LE,width=538,height=598"
#define I420_VIDEO "video/x-raw,format=I420,width=500,height=576"

/* The runners that are no pipelines. */
static const char REAL_TIME[] = "real time";
static const char MEMCPY[] = "memcpy";
static const char NOISE_ALONE[] = "noise alone";

static const struct {
    const char *name, *ours, *peer;
    double least_ratio;
    bool changes;
} RACES[] = {
    {"ICX252AQ frame, raw / snow", RAW_FRAME, SNOW GRAY16_FRAME, 6, false},
    {"ICX252AQ frame, raw, fast noise / snow", RAW_FRAME " noise=fast", SNOW GRAY16_FRAME, 9,
     false},
    {"ICX252AQ frame, raw / smpte", RAW_FRAME, "videotestsrc pattern=smpte ! " GRAY16_FRAME, 2,
     false},
    {"ICX252AQ frame, raw / memcpy", RAW_FRAME, MEMCPY, 0, false},
    {"its noise and ADC alone / snow", NOISE_ALONE, SNOW GRAY16_FRAME, 0, false},
    {"ICX057AK, raw / snow", OURS "output=raw", SNOW GRAY16_VIDEO, 5, false},
    {"ICX057AK, raw, fast noise / snow", OURS "output=raw noise=fast", SNOW GRAY16_VIDEO, 8, false},
    {"ICX057AK, I420 / snow", OURS "! video/x-raw,format=I420", SNOW I420_VIDEO, 1.5, false},
    {"ICX057AK, I420, fast noise / snow", OURS "noise=fast ! video/x-raw,format=I420",
     SNOW I420_VIDEO, 2, false},
    {"ICX252AQ frame, BGRx / snow through bayer2rgb", OURS "mode=frame",
     SNOW "video/x-bayer,format=rggb,width=2048,height=1536 ! bayer2rgb ! video/x-raw,format=BGRx",
     2, false},
    {"ICX252AQ frame, raw, two threads / one", RAW_FRAME " n-threads=2", RAW_FRAME, 1.7, false},
    {"ICX252AQ frame, BGRx, two threads / one", OURS "mode=frame n-threads=2", OURS "mode=frame",
     1.7, false},
    {"ICX252AQ frame, raw, changes / none", RAW_FRAME, RAW_FRAME, 0.9, true},
    {"ICX057AK, raw, changes / none", OURS "output=raw", OURS "output=raw", 0.9, true},
    {"ICX252AQ frame, raw, fast noise, changes / snow", RAW_FRAME " noise=fast", SNOW GRAY16_FRAME,
     0, true},
    {"ICX057AK, raw, fast noise, changes / snow", OURS "output=raw noise=fast", SNOW GRAY16_VIDEO,
     0, true},
    {"ICX252AQ frame, raw, realistic, changes / plain", RAW_FRAME " preset=realistic", RAW_FRAME, 0,
     true},
    {"ICX057AK, raw, realistic, changes / plain", OURS "output=raw preset=realistic",
     OURS "output=raw", 0, true},
    {"ICX252AQ frame, raw, realistic / plain", RAW_FRAME " preset=realistic", RAW_FRAME, 1 / 1.3,
     false},
    {"ICX057AK, raw, realistic / plain", OURS "output=raw preset=realistic", OURS "output=raw",
     1 / 1.3, false},
    {"ICX057AK, BGRx, realistic / plain", OURS "preset=realistic", OURS, 1 / 1.3, false},
    {"ICX252AQ draft, raw, realistic / plain", OURS "mode=draft output=raw preset=realistic",
     OURS "mode=draft output=raw", 1 / 1.3, false},
    {"ccdtgfilter, realistic / real time", FILTER "preset=realistic", REAL_TIME, 0, false},
    {"ccdtgfilter, 1080p30 I420 to ICX057AK / real time", FILTER, REAL_TIME, 6, false},
    {"ccdtgfilter, 1080p30, fast noise / real time", FILTER "noise=fast", REAL_TIME, 7, false},
    {"PAL composite through ccdtgtv / real time", OURS "output=composite ! ccdtgtv", REAL_TIME, 3,
     false},
    {"NTSC composite through ccdtgtv / real time", OURS "standard=ntsc output=composite ! ccdtgtv",
     REAL_TIME, 3, false},
    {"ICX057AK field, BGRx / real time", OURS, REAL_TIME, 5, false},
    {"ICX056AK frame, BGRx / real time", OURS "sensor=icx056ak mode=frame", REAL_TIME, 5, false},
    {"ICX038 field, BGRx / real time", OURS "sensor=icx038", REAL_TIME, 5, false},
    {"ICX252AQ frame, BGRx / real time", OURS "standard=ntsc mode=frame", REAL_TIME, 5, false},
    {"ICX252AK frame, BGRx / real time", OURS "standard=ntsc sensor=icx252ak", REAL_TIME, 5, false},
    {"ICX252AQ frame-a, BGRx / real time", OURS "standard=ntsc mode=frame-a", REAL_TIME, 5, false},
    {"ICX252AQ frame-b, BGRx / real time", OURS "standard=ntsc mode=frame-b", REAL_TIME, 5, false},
    {"ICX252AQ draft, BGRx / real time", OURS "standard=ntsc mode=draft", REAL_TIME, 5, false},
    {"ICX252AQ af1, BGRx / real time", OURS "standard=ntsc mode=af1", REAL_TIME, 5, false},
    {"ICX252AQ af2, BGRx / real time", OURS "standard=ntsc mode=af2", REAL_TIME, 5, false},
};

typedef struct {
    GstElement *changed; /* the camera to change on every frame, or NULL */
    gint64 frames;
    gint64 start_us;
    double frames_per_s;
    double stream_frames_per_s;
} Lap;

static GstPadProbeReturn count_frame(GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
    Lap *lap = data;
    const double step = (double)(lap->frames % 7 - 3);
    if (lap->changed)
        g_object_set(lap->changed, "exposure-time", (guint64)(4e6 + 2e5 * step), "gain", 3 + step,
                     "luminance", 706 - 20 * step, NULL);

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

static Lap run_lap(const char *source, bool changes)
{
    g_autofree char *description = g_strconcat(source, " ! fakesink name=sink", NULL);
    g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_parse_launch(description, NULL));
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    g_autoptr(GstElement) camera = gst_bin_get_by_name(GST_BIN(pipeline), "camera");
    Lap lap = {.changed = changes ? camera : NULL};
    gst_pad_add_probe(sink->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, count_frame, &lap, NULL);
    gst_element_set_state(pipeline, GST_STATE_PLAYING);
    gst_message_unref(gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE,
                                                 GST_MESSAGE_APPLICATION | GST_MESSAGE_ERROR));
    gst_element_set_state(pipeline, GST_STATE_NULL);
    if (lap.frames_per_s == 0)
        g_error("%s does not run", description);
    return lap;
}

static double copies_per_s(void)
{
    g_autofree guint8 *frames = g_malloc(2 * (gsize)RAW_FRAME_BYTES);
    memset(frames, 1, 2 * (gsize)RAW_FRAME_BYTES);
    const gint64 start_us = g_get_monotonic_time();
    gint64 copies = 0;
    for (; g_get_monotonic_time() - start_us < ROUND_US; copies++) {
        memcpy(frames, frames + RAW_FRAME_BYTES, RAW_FRAME_BYTES);
        /* Or the compiler would drop a copy that nobody reads. */
        __asm__ volatile("" : : "r"(frames) : "memory");
    }
    return 1e6 * (double)copies / (double)(g_get_monotonic_time() - start_us);
}

/* The last kernel, on one line of mean charge that stays in the cache. No frame can cost less. */
static double noise_frames_per_s(void)
{
    const AfeKernels *kernels = afe_kernels(instruction_set_best());
    const AdcParameters adc = {.shot_noise = true,
                               .saturation_e = 20000,
                               .read_noise_codes = 2,
                               .codes_per_e = 0.2F,
                               .pedestal = 256,
                               .top_code = 4095,
                               .shift_left = 4};
    g_autofree uint16_t *codes = g_malloc0(RAW_FRAME_BYTES);
    float mean_e[RAW_WIDTH];
    for (int32_t x = 0; x < RAW_WIDTH; x++)
        mean_e[x] = 1000;
    const gint64 start_us = g_get_monotonic_time();
    gint64 frames = 0;
    for (; g_get_monotonic_time() - start_us < ROUND_US; frames++) {
        for (int32_t y = 0; y < RAW_HEIGHT; y++)
            kernels->digitise(
                codes + (ptrdiff_t)y * RAW_WIDTH, mean_e, &adc,
                &(LineNoise){.key = noise_key(0, NOISE_TEMPORAL, frames, y),
                             .prefetch = {{mean_e, mean_e}, {(void *)mean_e, (void *)mean_e}}},
                RAW_WIDTH);
    }
    return 1e6 * (double)frames / (double)(g_get_monotonic_time() - start_us);
}

void race_pipelines(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(RACES); i++) {
        if (!is_wanted(RACES[i].name))
            continue;
        double ours[ROUNDS];
        double peer[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            const Lap lap = RACES[i].ours == NOISE_ALONE
                                ? (Lap){.frames_per_s = noise_frames_per_s()}
                                : run_lap(RACES[i].ours, RACES[i].changes);
            ours[round] = lap.frames_per_s;
            if (RACES[i].peer == REAL_TIME)
                peer[round] = lap.stream_frames_per_s;
            else
                peer[round] = RACES[i].peer == MEMCPY ? copies_per_s()
                                                      : run_lap(RACES[i].peer, false).frames_per_s;
        }
        print_race(RACES[i].name, ours, peer, RACES[i].least_ratio);
    }
}
