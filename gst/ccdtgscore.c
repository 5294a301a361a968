/* ccdtgscore: passes video through, and scores each frame against the truth of the same time. */

#include "analysis/metrics.h"
#include "gst/camera/properties.h"
#include "gst/camera/truth_pads.h"
#include "gst/elements.h"
#include "gst/score/frame_pairs.h"
#include "gst/score/picture_reader.h"
#include "support/error.h"

G_DECLARE_FINAL_TYPE(GstCcdtgScore, gst_ccdtg_score, GST, CCDTG_SCORE, GstElement)

typedef struct {
    double thresholds[SCORES];
    gint border, most_lost;
    gboolean linear;
} Options;

struct _GstCcdtgScore {
    GstElement parent;
    GstPad *sink, *truth, *source;
    FramePairs pairs;
    Options options; /* under the object lock */

    /* For the thread of the sink pad. */
    PictureReader readers[2];
    Workers *workers;
    guint64 frames, scored;
    bool has_failed;
};

G_DEFINE_TYPE(GstCcdtgScore, gst_ccdtg_score, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(ccdtgscore, "ccdtgscore", GST_RANK_NONE, gst_ccdtg_score_get_type())

enum { PROPERTY_BORDER = 1, PROPERTY_LINEAR, PROPERTY_MOST_LOST, PROPERTY_FIRST_THRESHOLD };

/* No picture can miss these. */
static const double NO_THRESHOLDS[SCORES] = {
    [SCORE_PSNR] = 0, [SCORE_SSIM] = -1, [SCORE_DELTA_E] = 1000};

static void set_property(GObject *object, guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec)
{
    Options *options = &GST_CCDTG_SCORE(object)->options;
    GST_OBJECT_LOCK(object);
    if (id == PROPERTY_BORDER)
        options->border = g_value_get_int(value);
    else if (id == PROPERTY_MOST_LOST)
        options->most_lost = g_value_get_int(value);
    else if (id == PROPERTY_LINEAR)
        options->linear = g_value_get_boolean(value);
    else
        options->thresholds[id - PROPERTY_FIRST_THRESHOLD] = g_value_get_double(value);
    GST_OBJECT_UNLOCK(object);
}

static Options get_options(GstCcdtgScore *self)
{
    GST_OBJECT_LOCK(self);
    const Options options = self->options;
    GST_OBJECT_UNLOCK(self);
    return options;
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    const Options options = get_options(GST_CCDTG_SCORE(object));
    if (id == PROPERTY_BORDER)
        g_value_set_int(value, options.border);
    else if (id == PROPERTY_MOST_LOST)
        g_value_set_int(value, options.most_lost);
    else if (id == PROPERTY_LINEAR)
        g_value_set_boolean(value, options.linear);
    else
        g_value_set_double(value, options.thresholds[id - PROPERTY_FIRST_THRESHOLD]);
}

/* GST_CLOCK_TIME_NONE if it has none, or lies outside the pad's segment. */
static GstClockTime running_time_of(GstPad *pad, GstClockTime time, GstClockTime duration)
{
    g_autoptr(GstEvent) event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
    const GstSegment *segment = NULL;
    if (event)
        gst_event_parse_segment(event, &segment);
    /* A still from a file has no time, and belongs to the start. */
    if (!segment || segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(time))
        return 0;
    const GstClockTime end = GST_CLOCK_TIME_IS_VALID(duration) ? time + duration : time;
    return gst_segment_clip(segment, GST_FORMAT_TIME, time, end, &time, NULL)
               ? gst_segment_to_running_time(segment, GST_FORMAT_TIME, time)
               : GST_CLOCK_TIME_NONE;
}

static bool find_scores(GstCcdtgScore *self, GstBuffer *buffer, GstSample *sample,
                        const Options *options, double scores[SCORES], GError **error)
{
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(self->sink);
    g_autofree Rgb16 *result =
        picture_reader_read(&self->readers[0], buffer, caps, options->linear, error);
    g_autofree Rgb16 *truth =
        result ? picture_reader_read(&self->readers[1], gst_sample_get_buffer(sample),
                                     gst_sample_get_caps(sample), options->linear, error)
               : NULL;
    if (!truth)
        return false;
    if (truth->width != result->width || truth->height != result->height)
        return error_image(error,
                           "the truth is %dx%d and the picture %dx%d; they must have one size",
                           truth->width, truth->height, result->width, result->height);
    const CcdtgRectangle part = {options->border, options->border,
                                 truth->width - 2 * options->border,
                                 truth->height - 2 * options->border};
    if (MIN(part.width, part.height) < SSIM_WINDOW)
        return error_image(error, "the border must leave at least %dx%d pixels", SSIM_WINDOW,
                           SSIM_WINDOW);
    rgb16_crop(truth, part);
    rgb16_crop(result, part);
    metrics_score(truth, result, self->workers, scores);
    return true;
}

/* Posts the scores, and then an error if one misses its threshold. */
static bool score(GstCcdtgScore *self, GstBuffer *buffer, GstSample *truth, GError **error)
{
    const Options options = get_options(self);
    double scores[SCORES] = {0};
    if (!find_scores(self, buffer, truth, &options, scores, error))
        return false;
    self->scored++;
    GstStructure *message =
        gst_structure_new("ccdtgscore", "frame", G_TYPE_UINT64, self->frames, "timestamp",
                          G_TYPE_UINT64, GST_BUFFER_PTS(buffer), NULL);
    g_autoptr(GString) faults = g_string_new(NULL);
    for (ScoreKind kind = 0; kind < SCORES; kind++) {
        gst_structure_set(message, SCORE_INFOS[kind].key, G_TYPE_DOUBLE, scores[kind], NULL);
        g_autofree char *fault = metrics_check(kind, scores[kind], options.thresholds[kind]);
        if (fault)
            g_string_append_printf(faults, "%s%s", faults->len ? "; " : "", fault);
    }
    gst_element_post_message(GST_ELEMENT(self), gst_message_new_element(GST_OBJECT(self), message));
    return faults->len == 0 ||
           error_image(error, "frame %" G_GUINT64_FORMAT ": %s", self->frames, faults->str);
}

static GstFlowReturn sink_chain(GstPad *pad, GstObject *parent, GstBuffer *input)
{
    GstCcdtgScore *self = GST_CCDTG_SCORE(parent);
    g_autoptr(GstBuffer) buffer = input;
    const GstClockTime duration = GST_BUFFER_DURATION(buffer);
    const GstClockTime time = running_time_of(pad, GST_BUFFER_PTS(buffer), duration);
    /* Containers round times to milliseconds. */
    const GstClockTime slack = GST_CLOCK_TIME_IS_VALID(duration) ? duration / 2 : GST_MSECOND;
    g_autoptr(GstSample) truth = NULL;
    g_autoptr(GError) error = NULL;
    GstFlowReturn flow = GST_FLOW_OK;
    if (!gst_pad_is_linked(self->truth))
        error_image(&error, "nothing is linked to the truth pad; link the camera's own, as in "
                            "\"camera.truth ! score.truth\"");
    else if (GST_CLOCK_TIME_IS_VALID(time))
        flow = frame_pairs_take_truth(&self->pairs, time, MAX(slack, 1) - 1, &truth);
    if (error || (truth && !score(self, buffer, truth, &error))) {
        GST_ELEMENT_ERROR(self, STREAM, FAILED, ("%s", error->message), (NULL));
        frame_pairs_end_sink(&self->pairs);
        self->has_failed = true;
        return GST_FLOW_ERROR;
    }
    self->frames += flow == GST_FLOW_OK;
    return flow == GST_FLOW_OK ? gst_pad_push(self->source, g_steal_pointer(&buffer)) : flow;
}

/* A gate must not pass for want of anything to judge. */
static void check_all_were_scored(GstCcdtgScore *self)
{
    const guint64 lost = frame_pairs_count_lost(&self->pairs);
    const gint most_lost = get_options(self).most_lost;
    g_autofree char *loss =
        g_strdup_printf("%" G_GUINT64_FORMAT " frames of the truth had no picture", lost);
    if (self->scored > 0 && most_lost >= 0 && lost > (guint64)most_lost)
        GST_ELEMENT_ERROR(self, STREAM, FAILED, ("%s, and max-lost is %d", loss, most_lost),
                          (NULL));
    else if (self->scored > 0 && most_lost < 0 && lost > 0)
        GST_ELEMENT_WARNING(self, STREAM, FAILED, ("%s", loss), (NULL));
    if (self->scored == 0)
        GST_ELEMENT_ERROR(self, STREAM, FAILED,
                          ("no frame was scored: %s",
                           self->frames ? "the truth has none at the same times" : "none arrived"),
                          (NULL));
    else if (self->scored < self->frames)
        GST_ELEMENT_WARNING(self, STREAM, FAILED,
                            ("%" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT
                             " frames were not scored, since the truth has none at their times",
                             self->frames - self->scored, self->frames),
                            (NULL));
}

static gboolean sink_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstCcdtgScore *self = GST_CCDTG_SCORE(parent);
    const GstEventType type = GST_EVENT_TYPE(event);
    if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
        frame_pairs_flush_sink(&self->pairs, type == GST_EVENT_FLUSH_START);
    if (type == GST_EVENT_EOS) {
        frame_pairs_end_sink(&self->pairs);
        if (!self->has_failed)
            check_all_were_scored(self);
    }
    return gst_pad_event_default(pad, parent, event);
}

static GstFlowReturn add_truth(GstPad *pad, GstSample *sample, GstClockTime start,
                               GstClockTime duration)
{
    g_autoptr(GstSample) taken = sample;
    const GstClockTime time = running_time_of(pad, start, duration);
    if (!GST_CLOCK_TIME_IS_VALID(time))
        return GST_FLOW_OK;
    /* The segment's start may have cut the frame short. */
    const GstClockTime end = GST_CLOCK_TIME_IS_VALID(start) && GST_CLOCK_TIME_IS_VALID(duration)
                                 ? running_time_of(pad, start + duration, 0)
                                 : time;
    return frame_pairs_add_truth(&GST_CCDTG_SCORE(GST_OBJECT_PARENT(pad))->pairs,
                                 g_steal_pointer(&taken), time,
                                 GST_CLOCK_TIME_IS_VALID(end) ? end : time, truth_pads_feed(pad));
}

static GstFlowReturn truth_chain(GstPad *pad, G_GNUC_UNUSED GstObject *parent, GstBuffer *input)
{
    g_autoptr(GstBuffer) buffer = input;
    g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
    return add_truth(pad, gst_sample_new(buffer, caps, NULL, NULL), GST_BUFFER_PTS(buffer),
                     GST_BUFFER_DURATION(buffer));
}

static gboolean truth_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    FramePairs *pairs = &GST_CCDTG_SCORE(parent)->pairs;
    const GstEventType type = GST_EVENT_TYPE(event);
    if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
        frame_pairs_flush_truth(pairs, type == GST_EVENT_FLUSH_START);
    if (type == GST_EVENT_EOS)
        frame_pairs_end_truth(pairs);
    if (type == GST_EVENT_GAP) {
        GstClockTime time = 0;
        GstClockTime duration = 0;
        gst_event_parse_gap(event, &time, &duration);
        add_truth(pad, NULL, time, duration);
    }
    gst_event_unref(event);
    return TRUE;
}

/* A seek has to reach the truth too. */
static gboolean source_event(GstPad *pad, GstObject *parent, GstEvent *event)
{
    g_autoptr(GstEvent) seek =
        GST_EVENT_TYPE(event) == GST_EVENT_SEEK ? gst_event_ref(event) : NULL;
    const gboolean handled = gst_pad_event_default(pad, parent, event);
    if (seek && handled)
        gst_pad_push_event(GST_CCDTG_SCORE(parent)->truth, g_steal_pointer(&seek));
    return handled;
}

/* Caps, queries and events pass between sink and src. The truth pad leads nowhere. */
static GstIterator *iterate_links(GstPad *pad, GstObject *parent)
{
    const GstCcdtgScore *self = GST_CCDTG_SCORE(parent);
    if (pad == self->truth)
        return gst_iterator_new_single(GST_TYPE_PAD, NULL);
    g_auto(GValue) other = G_VALUE_INIT;
    g_value_set_object(g_value_init(&other, GST_TYPE_PAD),
                       pad == self->sink ? self->source : self->sink);
    return gst_iterator_new_single(GST_TYPE_PAD, &other);
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
    GstCcdtgScore *self = GST_CCDTG_SCORE(element);
    const bool stops = change == GST_STATE_CHANGE_PAUSED_TO_READY;
    if (stops || change == GST_STATE_CHANGE_READY_TO_PAUSED) {
        frame_pairs_flush_truth(&self->pairs, stops);
        frame_pairs_flush_sink(&self->pairs, stops);
    }
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
        self->frames = self->scored = 0;
        self->has_failed = false;
        workers_set_threads(self->workers, 0);
    }
    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_ccdtg_score_parent_class)->change_state(element, change);
    for (size_t i = 0; stops && i < G_N_ELEMENTS(self->readers); i++)
        picture_reader_clear(&self->readers[i]);
    return result;
}

static void finalize(GObject *object)
{
    frame_pairs_clear(&GST_CCDTG_SCORE(object)->pairs);
    workers_free(GST_CCDTG_SCORE(object)->workers);
    G_OBJECT_CLASS(gst_ccdtg_score_parent_class)->finalize(object);
}

static GstPad *add_pad(GstElement *element, const char *name, GstPadChainFunction chain,
                       GstPadEventFunction event, GstPadFlags flags)
{
    GstPad *pad = gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
    if (chain)
        gst_pad_set_chain_function(pad, chain);
    gst_pad_set_event_function(pad, event);
    gst_pad_set_iterate_internal_links_function(pad, iterate_links);
    GST_OBJECT_FLAG_SET(pad, flags);
    gst_element_add_pad(element, pad);
    return pad;
}

static void gst_ccdtg_score_init(GstCcdtgScore *self)
{
    GstElement *element = GST_ELEMENT(self);
    const GstPadFlags proxy = GST_PAD_FLAG_PROXY_CAPS | GST_PAD_FLAG_PROXY_ALLOCATION;
    self->sink = add_pad(element, "sink", sink_chain, sink_event, proxy);
    self->truth = add_pad(element, "truth", truth_chain, truth_event, 0);
    self->source = add_pad(element, "src", NULL, source_event, proxy);
    frame_pairs_init(&self->pairs);
    self->workers = workers_new();
    self->options.most_lost = -1;
    for (ScoreKind kind = 0; kind < SCORES; kind++)
        self->options.thresholds[kind] = NO_THRESHOLDS[kind];
}

static void gst_ccdtg_score_class_init(GstCcdtgScoreClass *klass)
{
    static const char *const HELPS[SCORES] = {"A frame's PSNR below this, in dB, is an error",
                                              "A frame's SSIM below this is an error",
                                              "A frame's mean dE2000 above this is an error"};
    GObjectClass *object = G_OBJECT_CLASS(klass);
    object->set_property = set_property;
    object->get_property = get_property;
    object->finalize = finalize;
    const GParamFlags flags =
        G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
    INSTALL_PROPERTY(object, PROPERTY_BORDER, int, "border", "Pixels to leave out at each edge", 0,
                     100000, 0, flags);
    INSTALL_PROPERTY(object, PROPERTY_LINEAR, boolean, "linear",
                     "The samples of both are linear light, as in truth-linear", FALSE, flags);
    INSTALL_PROPERTY(
        object, PROPERTY_MOST_LOST, int, "max-lost",
        "More frames of truth than this without a picture are an error (-1: a warning)", -1,
        G_MAXINT, -1, flags);
    /* The ranges are wide, since GObject would ignore a threshold outside them. */
    for (ScoreKind kind = 0; kind < SCORES; kind++)
        INSTALL_PROPERTY(object, PROPERTY_FIRST_THRESHOLD + kind, double,
                         SCORE_INFOS[kind].threshold, HELPS[kind], -G_MAXDOUBLE, G_MAXDOUBLE,
                         NO_THRESHOLDS[kind], flags);

    GstElementClass *element = GST_ELEMENT_CLASS(klass);
    element->change_state = change_state;
    gst_element_class_set_static_metadata(element, "Picture score", "Filter/Analyzer/Video",
                                          "Scores video against its truth: PSNR, SSIM and dE2000",
                                          ELEMENT_AUTHOR);
    g_autoptr(GstCaps) caps = gst_video_make_raw_caps(NULL, 0);
    static const char *const PADS[] = {"sink", "truth", "src"};
    for (size_t i = 0; i < G_N_ELEMENTS(PADS); i++)
        gst_element_class_add_pad_template(
            element, gst_pad_template_new(PADS[i], i < 2 ? GST_PAD_SINK : GST_PAD_SRC,
                                          GST_PAD_ALWAYS, caps));
}
