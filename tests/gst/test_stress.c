/* Several pipelines at once, while threads set properties and registers at random, and another
 * changes states, seeks, flushes and renegotiates. STRESS_ROUNDS makes it longer. */
#include <gst/check/gsttestclock.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "ccdtg.h"
#include "tests/support/pipeline.h"

enum { SETTERS = 2, USUAL_ROUNDS = 60 };

static const char *const DESCRIPTIONS[] = {
    "ccdtgsrc name=camera",
    "ccdtgsrc name=camera noise=fast preset=cctv webcam=true",
    "ccdtgsrc name=camera mode=af1 is-live=true",
    ("ccdtgsrc name=camera mode=draft ! capsfilter caps=video/x-raw,format=GRAY16_LE ! queue "
     "max-size-buffers=2 ! ccdtgisp"),
    "videotestsrc ! video/x-raw,format=I420,width=64,height=48 ! ccdtgfilter name=camera",
};

static const char *const CAPS[] = {
    "ANY",
    "video/x-raw,format=I420",
    "video/x-raw,format=GRAY16_LE",
    "video/x-raw,format=NV12,width=320,height=240",
    "video/x-raw(format:Interlaced),interlace-mode=alternate; video/x-raw,format=YUY2",
    "video/x-bayer; video/x-raw,format=RGB",
};

typedef struct {
    GstElement *pipeline, *camera, *filter;
    /* For the sink's pad. */
    atomic_uint_fast64_t next_time;
    atomic_int frames, backward_steps;
} Subject;

typedef struct {
    Subject subjects[G_N_ELEMENTS(DESCRIPTIONS)];
    atomic_uint seed;
    atomic_bool over;
} Stress;

#define PICK(random, table) ((table)[g_rand_int_range(random, 0, G_N_ELEMENTS(table))])

static GstPadProbeReturn watch(GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
    (void)pad;
    Subject *subject = data;
    if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
        const GstClockTime time = GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info));
        subject->backward_steps += time < subject->next_time;
        subject->next_time = time + 1;
        subject->frames++;
    } else if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) == GST_EVENT_SEGMENT) {
        subject->next_time = 0;
    }
    return GST_PAD_PROBE_OK;
}

static void subject_init(Subject *subject, const char *description)
{
    subject->pipeline = gst_parse_launch(
        keep(g_strconcat(description, " ! capsfilter name=filter ! fakesink name=sink async=false",
                         NULL)),
        NULL);
    subject->camera = gst_bin_get_by_name(GST_BIN(subject->pipeline), "camera");
    subject->filter = gst_bin_get_by_name(GST_BIN(subject->pipeline), "filter");
    g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(subject->pipeline), "sink");
    gst_pad_add_probe(sink->sinkpads->data, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, watch, subject,
                      NULL);
    gst_element_set_state(subject->pipeline, GST_STATE_PLAYING);
}

static bool is_text(const CcdtgSettingInfo *info)
{
    return info->type == CCDTG_SETTING_PATH || info->type == CCDTG_SETTING_NUMBERS;
}

/* The files are made as the test starts. */
static char *random_text(GRand *random, const char *name)
{
    static const char *const TEXTS[][3] = {
        {"preset", "cctv", "realistic"},
        {"sensor-location", "icx424al", "icx205ak"},
        {"scene-location", "rose.png", "clip.y4m"},
        {"illuminant-location", "lamp.csv", "lamp.csv"},
        {"script-location", "story.txt", "story.txt"},
        {"flat-field-location", "flat/frame-000000.png", "rose.png"},
        {"wb-gains", "2,1,1.5", "1,2,1,1"},
        {"color-matrix", "1,0,0,0,1,0,0,0,1", "1,0,0,0,0,1,0,0,0,0,1,1"}};
    size_t row = 0;
    while (row < G_N_ELEMENTS(TEXTS) && strcmp(TEXTS[row][0], name) != 0)
        row++;
    ck_assert_msg(row < G_N_ELEMENTS(TEXTS), "there is no text for %s", name);
    return g_strdup(TEXTS[row][g_rand_int_range(random, 1, 3)]);
}

static void make_files(void)
{
    run_ok("/usr/bin/convert rose: rose.png && ccdtg capture --scene flat -o flat && "
           "ffmpeg -v error -y -f lavfi -i testsrc=s=64x48:d=0.2 -pix_fmt yuv420p clip.y4m && "
           "printf '380,1\\n580,3\\n780,2\\n' > lamp.csv && printf '%%s\\n' '0.1s ramp "
           "luminance=90 over 1s' "
           "'0.2s flash 0.5' '0.3s drop 2' '0.5s corrupt 2' '0.6s stall 0.1s' > story.txt");
    ck_assert_int_eq(chdir(g_strchomp((char *)run_ok("pwd"))), 0);
}

/* Mostly the default, so that the pipelines spend their time streaming. */
static char *random_value(GRand *random, const CcdtgSettingInfo *info)
{
    static const char *const SPEEDS[] = {"1/250", "1/10000", "off", "0.3s", "1/50", "fast"};
    g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
    if (g_rand_int_range(random, 0, 3) > 0)
        return is_text(info) ? g_strdup("") : ccdtg_settings_get(defaults, info->name);
    if (is_text(info))
        return random_text(random, info->name);
    if (info->type == CCDTG_SETTING_SPEED)
        return g_strdup(PICK(random, SPEEDS));
    int32_t choices = 0;
    while (info->choices && info->choices[choices].name)
        choices++;
    if (choices > 0)
        return g_strdup(info->choices[g_rand_int_range(random, 0, choices)].name);
    const double end = g_rand_boolean(random) ? info->minimum : MIN(info->maximum, 1e9);
    const double number = info->initial + (end - info->initial) * pow(g_rand_double(random), 6);
    return info->type == CCDTG_SETTING_BOOLEAN
               ? g_strdup("true")
               : g_strdup_printf("%.15g", fmin(ceil(number), info->maximum));
}

/* A far seek plays a script through, which with drive faults takes minutes under a sanitizer. So
 * each camera is `spared` one of the two. */
static void set_something(GRand *random, GstElement *camera, const char *spared)
{
    static const char *const PINS[] = {"HTSG",  "ENB",  "TRIG", "SMD1", "D2", "PS",  "RST",
                                       "SSGSL", "VINT", "EXT",  "HR",   "VR", "none"};
    size_t settings = 0;
    while (ccdtg_setting_at(settings))
        settings++;
    const CcdtgSettingInfo *info =
        ccdtg_setting_at((size_t)g_rand_int_range(random, 0, (gint32)settings));
    if (strcmp(info->name, spared) == 0)
        return;
    g_autofree char *value = random_value(random, info);
    g_autoptr(GstStructure) structure = NULL;
    const int32_t action = g_rand_int_range(random, 0, 100);
    const GstClockTime time = g_rand_boolean(random) ? GST_CLOCK_TIME_NONE : g_rand_int(random);
    gboolean in_time = FALSE;
    if (action < 3) {
        const guint64 word = (guint64)g_rand_int(random) << 16 ^ g_rand_int(random);
        g_signal_emit_by_name(camera, "write-word", g_rand_boolean(random) ? word : word & 0xFFF,
                              time);
    } else if (action < 6) {
        const char *pin = PICK(random, PINS);
        g_signal_emit_by_name(camera, "set-pin", pin, g_rand_int_range(random, 0, 4) > 0, time);
    } else if (action < 16) {
        g_object_get(camera, "resolved", &structure, NULL);
    } else if (action < 20) {
        g_object_set(camera, "lockstep", action == 16, "post-messages", action % 2, NULL);
    } else if (action < 30) {
        structure = gst_structure_new("controls", info->name, G_TYPE_STRING, value, NULL);
        g_signal_emit_by_name(camera, "set-controls", (guint64)g_rand_int_range(random, 0, 30),
                              structure, &in_time);
    } else if (value && g_object_class_find_property(G_OBJECT_GET_CLASS(camera), info->name)) {
        gst_util_set_object_arg(G_OBJECT(camera), info->name, value);
    }
}

static gpointer keep_setting(gpointer data)
{
    Stress *stress = data;
    g_autoptr(GRand) random = g_rand_new_with_seed(++stress->seed);
    while (!stress->over) {
        const int32_t i = g_rand_int_range(random, 0, G_N_ELEMENTS(stress->subjects));
        set_something(random, stress->subjects[i].camera,
                      i % 2 ? "drive-faults" : "script-location");
        g_usleep(1000);
    }
    return NULL;
}

/* Settings or caps that cannot hold fail the stream with our own message, after which GStreamer
 * adds some of its own. Any other first error is a fault. Returns whether there was one. */
static bool has_failed(const Subject *subject)
{
    GstBus *bus = GST_ELEMENT_BUS(subject->pipeline);
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(bus, GST_MESSAGE_ERROR);
    g_autoptr(GError) error = NULL;
    g_autofree char *details = NULL;
    if (!message)
        return false;
    gst_message_parse_error(message, &error, &details);
    ck_assert_msg(g_error_matches(error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS) ||
                      strstr(error->message, "no output that downstream takes") ||
                      strstr(error->message, "downstream takes only Bayer") ||
                      strstr(error->message, "gives composite video only as") ||
                      strstr(error->message, "composite video needs ccdtgtv"),
                  "%s %s", error->message, details);
    return true;
}

static void restore_defaults(GstElement *camera)
{
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        GParamSpec *spec =
            g_object_class_find_property(G_OBJECT_GET_CLASS(camera), ccdtg_setting_at(i)->name);
        if (spec)
            g_object_set_property(G_OBJECT(camera), spec->name,
                                  g_param_spec_get_default_value(spec));
    }
}

static void upset(GRand *random, Subject *subject)
{
    static const GstState STATES[] = {GST_STATE_NULL, GST_STATE_READY, GST_STATE_PAUSED};
    const int32_t action = g_rand_int_range(random, 0, 5);
    if (action == 0) {
        gst_element_set_state(subject->pipeline, PICK(random, STATES));
    } else if (action == 1) {
        gst_element_seek_simple(subject->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                (gint64)g_rand_int(random) << g_rand_int_range(random, 0, 24));
    } else if (action == 2) {
        gst_element_send_event(subject->pipeline, gst_event_new_flush_start());
        gst_element_send_event(subject->pipeline, gst_event_new_flush_stop(FALSE));
    } else {
        gst_util_set_object_arg(G_OBJECT(subject->filter), "caps", PICK(random, CAPS));
    }
    for (gst_element_set_state(subject->pipeline, GST_STATE_PLAYING); has_failed(subject);
         gst_element_set_state(subject->pipeline, GST_STATE_PLAYING)) {
        gst_element_set_state(subject->pipeline, GST_STATE_READY);
        gst_element_set_state(subject->pipeline, GST_STATE_NULL);
        g_object_set(subject->filter, "caps", NULL, NULL);
        restore_defaults(subject->camera);
    }
}

START_TEST(nothing_breaks_under_random_use)
{
    gst_init(NULL, NULL);
    make_files();
    const char *asked = g_getenv("STRESS_ROUNDS");
    const gint64 rounds = asked ? g_ascii_strtoll(asked, NULL, 10) : USUAL_ROUNDS;
    Stress *stress = keep(g_new0(Stress, 1));
    stress->seed = 100 * (unsigned)_i;
    g_autoptr(GRand) random = g_rand_new_with_seed(stress->seed);
    for (size_t i = 0; i < G_N_ELEMENTS(DESCRIPTIONS); i++)
        subject_init(&stress->subjects[i], DESCRIPTIONS[i]);
    GThread *setters[SETTERS];
    for (int i = 0; i < SETTERS; i++)
        setters[i] = g_thread_new("setter", keep_setting, stress);

    for (gint64 round = 0; round < rounds; round++) {
        g_usleep((gulong)g_rand_int_range(random, 0, 60000));
        upset(random, &PICK(random, stress->subjects));
    }
    stress->over = true;
    for (int i = 0; i < SETTERS; i++)
        g_thread_join(setters[i]);

    int frames = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(DESCRIPTIONS); i++) {
        Subject *subject = &stress->subjects[i];
        has_failed(subject);
        ck_assert_int_eq(gst_element_set_state(subject->pipeline, GST_STATE_NULL),
                         GST_STATE_CHANGE_SUCCESS);
        ck_assert_msg(subject->backward_steps == 0, "time went back in %s", DESCRIPTIONS[i]);
        frames += subject->frames;
        gst_object_unref(subject->pipeline);
        gst_object_unref(subject->filter);
        ck_assert_int_eq(GST_OBJECT_REFCOUNT_VALUE(subject->camera), 1);
        gst_object_unref(subject->camera);
    }
    printf("# %d frames\n", frames);
    ck_assert_int_gt(frames, 0);
}
END_TEST

static const char *const SLOWEST[] = {
    "is-live=true shutter=1000s", "is-live=true mode=frame shutter=1000s oscillator=24000000",
    "mode=frame mechanical-shutter=true shutter=1000s", "lockstep=true"};

/* The clock never moves, so a source that waited for its exposure or its frame would hang here. */
START_TEST(stopping_does_not_wait_for_the_exposure)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera output=raw %s", SLOWEST[_i]);
    g_autoptr(GstClock) clock = gst_test_clock_new();
    gst_pipeline_use_clock(GST_PIPELINE(pipeline->pipeline), clock);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    if (strstr(SLOWEST[_i], "is-live"))
        gst_test_clock_wait_for_next_pending_id(GST_TEST_CLOCK(clock), NULL);
    else
        gst_sample_unref(pull(pipeline));
    ck_assert_int_eq(gst_element_set_state(pipeline->pipeline, GST_STATE_NULL),
                     GST_STATE_CHANGE_SUCCESS);
    ck_assert_uint_eq(gst_test_clock_peek_id_count(GST_TEST_CLOCK(clock)), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, nothing_breaks_under_random_use, 1, 4);
    ADD_TABLE_TEST(tests, stopping_does_not_wait_for_the_exposure, SLOWEST);
}
