/* ccdtgisp: the reference ISP. The output's size depends on the input's meta, so the caps are
 * chosen when a buffer arrives. */
#include "gst/camera/properties.h"
#include "gst/camera/refusals.h"
#include "gst/elements.h"
#include "gst/fallback_meta.h"
#include "gst/output/meta.h"
#include "gst/output/source_pad.h"
#include "support/error.h"

G_DECLARE_FINAL_TYPE(GstCcdtgIsp, gst_ccdtg_isp, GST, CCDTG_ISP, GstElement)

struct _GstCcdtgIsp {
    GstElement parent;
    SourcePad pads;
    BufferWriter writer;
    OutputFormat output_format;
    CcdtgIsp *isp;
    GstCaps *input_caps;
    GstVideoInfo input;
    CcdtgPixels input_pixels;
    bool has_meta;
    CcdtgFacts fallback;
    CcdtgFraction fallback_aspect;
    uint32_t frame_stages;
    CcdtgExtraFacts *statistics; /* of the current frame, if they are wanted */

    /* Under the object lock. */
    CcdtgSettings *settings;
    bool fallback_current;
    uint32_t stages;
    gint levels[2];
};

G_DEFINE_TYPE(GstCcdtgIsp, gst_ccdtg_isp, GST_TYPE_ELEMENT)
GST_ELEMENT_REGISTER_DEFINE(ccdtgisp, "ccdtgisp", GST_RANK_NONE, gst_ccdtg_isp_get_type())

/* In the order of CcdtgIspStages. */
static const char *const STAGES[][2] = {
    {"ob-clamp", "Take black from the optical black columns, not from black-level"},
    {"smear-removal", "Subtract the optical black lines from each column"},
    {"defect-repair", "Replace samples that stand far out from their neighbours"},
    {"white-balance", "Apply the white-balance gains"},
    {"matrix", "Apply the colour matrix"},
    {"gamma", "Encode with the sRGB curve"},
};
static const char *const LEVELS[] = {"black-level", "white-level"};
static const char *const SETTINGS[] = {"area",
                                       "n-threads",
                                       "sensor",
                                       "sensor-location",
                                       "binning",
                                       "partial-scan-height",
                                       "partial-scan-start",
                                       "mode",
                                       "standard",
                                       "af-shift",
                                       "bit-depth",
                                       "color-temperature",
                                       "preset",
                                       "illuminant",
                                       "illuminant-location",
                                       "pedestal",
                                       "crosstalk",
                                       "wb-mode",
                                       "wb-temperature",
                                       "wb-gains",
                                       "color-matrix",
                                       "flat-field-location",
                                       "statistics"};

/* The input's flags that every output buffer of a frame keeps, and those that its first keeps. */
enum {
    KEPT_FLAGS = GST_BUFFER_FLAG_LIVE | GST_BUFFER_FLAG_CORRUPTED | GST_BUFFER_FLAG_DROPPABLE,
    FIRST_FLAGS = KEPT_FLAGS | GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC,
};

enum {
    PROPERTY_FIRST_STAGE = 1,
    PROPERTY_FIRST_LEVEL = PROPERTY_FIRST_STAGE + G_N_ELEMENTS(STAGES),
    PROPERTY_FIRST_SETTING = PROPERTY_FIRST_LEVEL + G_N_ELEMENTS(LEVELS),
};

static void set_setting(GstCcdtgIsp *self, const char *name, const GValue *value)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = properties_text_of(name, value);
    GST_OBJECT_LOCK(self);
    g_autoptr(CcdtgSettings) before = ccdtg_settings_copy(self->settings);
    ccdtg_settings_set(self->settings, name, text, &error);
    self->fallback_current = false;
    const bool stopped = GST_STATE(self) < GST_STATE_PAUSED;
    const bool fails_start = refusals_note(GST_ELEMENT(self), name, error, stopped);
    g_autofree const char **changed = properties_changed(name, before, self->settings);
    GST_OBJECT_UNLOCK(self);

    for (const char **other = changed; *other; other++)
        properties_notify(G_OBJECT(self), *other);
    if (error && !fails_start)
        GST_ELEMENT_WARNING(self, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    GstCcdtgIsp *self = GST_CCDTG_ISP(object);
    if (id >= PROPERTY_FIRST_SETTING) {
        set_setting(self, spec->name, value);
        return;
    }
    GST_OBJECT_LOCK(self);
    if (id >= PROPERTY_FIRST_LEVEL) {
        self->levels[id - PROPERTY_FIRST_LEVEL] = g_value_get_int(value);
    } else {
        const uint32_t stage = 1U << (id - PROPERTY_FIRST_STAGE);
        self->stages = g_value_get_boolean(value) ? self->stages | stage : self->stages & ~stage;
    }
    GST_OBJECT_UNLOCK(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    GstCcdtgIsp *self = GST_CCDTG_ISP(object);
    GST_OBJECT_LOCK(self);
    if (id >= PROPERTY_FIRST_SETTING)
        properties_get_value(self->settings, spec->name, value);
    else if (id >= PROPERTY_FIRST_LEVEL)
        g_value_set_int(value, self->levels[id - PROPERTY_FIRST_LEVEL]);
    else
        g_value_set_boolean(value, (gboolean)(self->stages >> (id - PROPERTY_FIRST_STAGE) & 1));
    GST_OBJECT_UNLOCK(self);
}

/* Finds a frame's facts: from its meta, or else from the properties, which may also replace its
 * levels. `buffer` is NULL for a gap. */
static bool find_facts(GstCcdtgIsp *self, GstBuffer *buffer, CcdtgFacts *facts, CcdtgArea *area,
                       GError **error)
{
    const bool has_meta = buffer && meta_read(buffer, facts);
    GST_OBJECT_LOCK(self);
    if (!has_meta && !self->fallback_current)
        self->fallback_current = fallback_meta_facts(
            self->settings, self->input_caps, &self->fallback, &self->fallback_aspect, error);
    const bool found = has_meta || self->fallback_current;
    if (!has_meta)
        *facts = self->fallback;
    if (self->levels[0] >= 0)
        facts->black_level = (uint32_t)self->levels[0];
    if (self->levels[1] >= 0)
        facts->white_level = (uint32_t)self->levels[1];
    /* The clamp would overrule a black level that the user gave, so that switches it off. */
    self->frame_stages = self->levels[0] >= 0 ? self->stages & ~CCDTG_ISP_OB_CLAMP : self->stages;
    *area = (CcdtgArea)ccdtg_settings_get_number(self->settings, "area");
    const uint32_t threads = (uint32_t)ccdtg_settings_get_number(self->settings, "n-threads");
    GST_OBJECT_UNLOCK(self);

    self->has_meta = has_meta;
    self->fallback.sequence += buffer != NULL;
    ccdtg_isp_set_threads(self->isp, threads);
    return found;
}

static bool store(GstCcdtgIsp *self, GstBuffer *buffer, const CcdtgFacts *facts, GError **error)
{
    if (facts->effective.width == 0)
        return error_image(error, "the buffers hold no raw picture; composite video needs ccdtgtv");
    if (facts->width != self->input.width || facts->height != self->input.height)
        return error_image(
            error,
            "the buffers are %dx%d, but their CcdtgMeta is that of %dx%d; an element that "
            "changes the "
            "size must update the meta or drop it",
            self->input.width, self->input.height, facts->width, facts->height);
    /* gst_video_frame_map would refuse the GstVideoMeta that v4l2src puts on Bayer buffers. */
    const GstVideoMeta *meta = gst_buffer_get_video_meta(buffer);
    const gint stride = meta && meta->stride[0] > 0 ? meta->stride[0] : self->input.stride[0];
    const gsize offset = meta ? meta->offset[0] : 0;
    const gsize row_bytes = (gsize)facts->width * (gsize)self->input.finfo->pixel_stride[0];
    GstMapInfo map;
    if (gst_buffer_get_size(buffer) <
            offset + (gsize)stride * (gsize)(facts->height - 1) + row_bytes ||
        !gst_buffer_map(buffer, &map, GST_MAP_READ))
        return error_image(error, "an input buffer is too small for its caps");
    const CcdtgImage raw = {
        self->input_pixels, facts->width, facts->height, {map.data + offset}, {stride}};
    const bool stored = ccdtg_isp_store(self->isp, &raw, facts, error);
    gst_buffer_unmap(buffer, &map);
    return stored;
}

/* Applies the settings for colour and shading to the stored frame. */
static bool tune(GstCcdtgIsp *self, GstBuffer *buffer, GError **error)
{
    GST_OBJECT_LOCK(self);
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(self->settings);
    GST_OBJECT_UNLOCK(self);
    /* A camera is calibrated with spectra if it has them. Which light it has does not matter. */
    if (meta_has(buffer, "illuminant"))
        ccdtg_settings_set(settings, "illuminant", "blackbody", NULL);
    g_clear_pointer(&self->statistics, ccdtg_extra_facts_free);
    if (ccdtg_settings_get_number(settings, "statistics"))
        self->statistics = ccdtg_isp_statistics(self->isp, NULL);
    return ccdtg_isp_tune(self->isp, settings, error);
}

/* `buffer` is NULL for a gap. */
static GstVideoFieldOrder field_order_of(const GstVideoInfo *input, const GstBuffer *buffer)
{
    const bool mixed = input->interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED;
    if (!GST_VIDEO_INFO_IS_INTERLACED(input) ||
        (mixed && buffer && !GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED)))
        return GST_VIDEO_FIELD_ORDER_UNKNOWN;
    if (!mixed && GST_VIDEO_INFO_FIELD_ORDER(input) != GST_VIDEO_FIELD_ORDER_UNKNOWN)
        return GST_VIDEO_INFO_FIELD_ORDER(input);
    return !buffer || GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF)
               ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
               : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
}

static OutputFormat output_format_of(const GstCcdtgIsp *self, const GstBuffer *buffer,
                                     const CcdtgFacts *facts, CcdtgArea area)
{
    /* Frames from a file have no meta, and caps that default to square pixels and progressive scan.
     * The sensor's own values are then the better guess. */
    const GstVideoInfo *input = &self->input;
    const bool from_sensor = !self->has_meta && input->par_n == input->par_d;
    const bool assumes_fields =
        from_sensor && facts->interlaced && !GST_VIDEO_INFO_IS_INTERLACED(input);
    return (OutputFormat){
        .format = {.sensor = g_intern_string(facts->sensor),
                   .mode = g_intern_string(facts->mode),
                   .standard = g_intern_string(facts->standard),
                   .total = {0, 0, facts->width, facts->height},
                   .effective = facts->effective,
                   .picture = facts->picture,
                   .pixel_aspect = from_sensor ? self->fallback_aspect
                                               : (CcdtgFraction){input->par_n, input->par_d},
                   .frame_rate = {input->fps_n, input->fps_d},
                   .fields = facts->fields,
                   .interlaced = facts->interlaced},
        .output = CCDTG_OUTPUT_PROCESSED,
        .area = area,
        .field_order =
            assumes_fields ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST : field_order_of(input, buffer),
    };
}

static bool negotiate(GstCcdtgIsp *self, const OutputFormat *output_format, GError **error)
{
    if (!gst_pad_check_reconfigure(self->pads.source) && self->pads.pool &&
        caps_same_output(output_format, &self->output_format))
        return true;
    self->output_format = *output_format;
    g_autoptr(GstCaps) caps = caps_choose(output_format, self->pads.source, error);
    return caps && buffer_writer_set_up(&self->writer, output_format, caps) &&
           source_pad_set_caps(&self->pads, caps, &self->writer);
}

static bool develop(void *element, G_GNUC_UNUSED CcdtgOutput output, CcdtgArea area,
                    const CcdtgImage *image, CcdtgFacts *facts, GError **error)
{
    const GstCcdtgIsp *self = element;
    return ccdtg_isp_develop(self->isp, self->frame_stages, area, image, facts, error);
}

static GstFlowReturn push_picture(GstCcdtgIsp *self, GstBuffer *raw, GError **error)
{
    const int32_t parts = buffer_writer_buffers_per_frame(&self->writer);
    const bool same_size = parts == 1 && self->writer.info.width == self->input.width &&
                           self->writer.info.height == self->input.height;
    GstFlowReturn flow = GST_FLOW_OK;
    for (int32_t part = 0; flow == GST_FLOW_OK && part < parts; part++) {
        g_autoptr(GstBuffer) buffer = NULL;
        flow = gst_buffer_pool_acquire_buffer(self->pads.pool, &buffer, NULL);
        if (flow != GST_FLOW_OK)
            break;
        gst_buffer_copy_into(buffer, raw, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize)-1);
        if (GST_BUFFER_PTS_IS_VALID(raw) && GST_BUFFER_DURATION_IS_VALID(raw))
            buffer_writer_stamp_part(&self->writer, buffer, part, GST_BUFFER_PTS(raw),
                                     GST_BUFFER_DURATION(raw));
        GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAGS(raw) & (part == 0 ? FIRST_FLAGS : KEPT_FLAGS));
        if (part == 0)
            meta_copy_others(buffer, raw, same_size);
        if (!buffer_writer_fill(&self->writer, buffer, part, develop, self, error))
            return GST_FLOW_ERROR;
        meta_copy_extra(buffer, raw);
        if (self->statistics)
            meta_add_extra(buffer, self->statistics);
        flow = gst_pad_push(self->pads.source, g_steal_pointer(&buffer));
    }
    return flow;
}

static GstFlowReturn chain(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstBuffer *input)
{
    GstCcdtgIsp *self = GST_CCDTG_ISP(parent);
    g_autoptr(GstBuffer) buffer = input;
    g_autoptr(GError) error = NULL;
    if (!self->input_caps)
        return GST_FLOW_NOT_NEGOTIATED;

    CcdtgFacts facts;
    CcdtgArea area = CCDTG_AREA_AUTO;
    GstFlowReturn flow = GST_FLOW_ERROR;
    if (find_facts(self, buffer, &facts, &area, &error) && store(self, buffer, &facts, &error) &&
        tune(self, buffer, &error)) {
        const OutputFormat output_format = output_format_of(self, buffer, &facts, area);
        flow = negotiate(self, &output_format, &error) ? push_picture(self, buffer, &error)
                                                       : source_pad_refusal(&self->pads);
    }
    if (error && flow != GST_FLOW_FLUSHING)
        GST_ELEMENT_ERROR(self, STREAM, FORMAT, ("%s", error->message), (NULL));
    return flow;
}

/* A gap must follow caps and a segment. Before the first buffer, the input's caps are all that
 * there is to choose ours by; the buffer's meta may change them. */
static void negotiate_for_gap(GstCcdtgIsp *self)
{
    CcdtgFacts facts;
    CcdtgArea area = CCDTG_AREA_AUTO;
    if (self->pads.pool || !self->input_caps || !find_facts(self, NULL, &facts, &area, NULL))
        return;
    const OutputFormat output_format = output_format_of(self, NULL, &facts, area);
    negotiate(self, &output_format, NULL);
    gst_pad_mark_reconfigure(self->pads.source);
}

static gboolean sink_event(G_GNUC_UNUSED GstPad *pad, GstObject *parent, GstEvent *event)
{
    GstCcdtgIsp *self = GST_CCDTG_ISP(parent);
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
        GstCaps *caps = NULL;
        gst_event_parse_caps(event, &caps);
        gst_caps_replace(&self->input_caps,
                         buffer_writer_parse_caps(caps, &self->input, &self->input_pixels) ? caps
                                                                                           : NULL);
        gst_pad_mark_reconfigure(self->pads.source);
        GST_OBJECT_LOCK(self);
        self->fallback_current = false;
        GST_OBJECT_UNLOCK(self);
    }
    if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS || GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
        ccdtg_isp_forget(self->isp);
    if (GST_EVENT_TYPE(event) == GST_EVENT_GAP)
        negotiate_for_gap(self);
    return source_pad_forward(&self->pads, event);
}

static bool can_start(GstElement *element)
{
    g_autoptr(GError) error = NULL;
    GST_OBJECT_LOCK(element);
    const bool good = refusals_check(element, &error);
    GST_OBJECT_UNLOCK(element);
    if (!good)
        GST_ELEMENT_ERROR(element, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
    return good;
}

static GstStateChangeReturn change_state(GstElement *element, GstStateChange change)
{
    GstCcdtgIsp *self = GST_CCDTG_ISP(element);
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED && !can_start(element))
        return GST_STATE_CHANGE_FAILURE;
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED && !self->isp)
        self->isp = ccdtg_isp_new();
    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(gst_ccdtg_isp_parent_class)->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
        source_pad_stop(&self->pads);
        buffer_writer_clear(&self->writer);
        g_clear_pointer(&self->statistics, ccdtg_extra_facts_free);
        gst_clear_caps(&self->input_caps);
        g_clear_pointer(&self->isp, ccdtg_isp_free);
    }
    return result;
}

static void finalize(GObject *object)
{
    ccdtg_settings_free(GST_CCDTG_ISP(object)->settings);
    G_OBJECT_CLASS(gst_ccdtg_isp_parent_class)->finalize(object);
}

static void gst_ccdtg_isp_init(GstCcdtgIsp *self)
{
    source_pad_init(&self->pads, GST_ELEMENT(self));
    gst_pad_set_chain_function(self->pads.sink, chain);
    gst_pad_set_event_function(self->pads.sink, sink_event);
    self->settings = ccdtg_settings_new();
    self->stages = CCDTG_ISP_DEFAULT;
    self->levels[0] = self->levels[1] = -1;
}

static void gst_ccdtg_isp_class_init(GstCcdtgIspClass *klass)
{
    GObjectClass *object = G_OBJECT_CLASS(klass);
    object->set_property = set_property;
    object->get_property = get_property;
    object->finalize = finalize;
    const GParamFlags flags =
        G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
    for (guint i = 0; i < G_N_ELEMENTS(STAGES); i++)
        INSTALL_PROPERTY(object, PROPERTY_FIRST_STAGE + i, boolean, STAGES[i][0], STAGES[i][1],
                         CCDTG_ISP_DEFAULT >> i & 1, flags);
    for (guint i = 0; i < G_N_ELEMENTS(LEVELS); i++)
        INSTALL_PROPERTY(object, PROPERTY_FIRST_LEVEL + i, int, LEVELS[i],
                         "In the input's sample units (-1: the meta's)", -1, UINT16_MAX, -1, flags);
    for (guint i = 0; i < G_N_ELEMENTS(SETTINGS); i++)
        g_object_class_install_property(object, PROPERTY_FIRST_SETTING + i,
                                        properties_spec_of(ccdtg_setting_named(SETTINGS[i])));

    GstElementClass *element = GST_ELEMENT_CLASS(klass);
    element->change_state = change_state;
    gst_element_class_set_static_metadata(element, "Reference ISP", "Filter/Converter/Video",
                                          "Makes a colour picture of ccdtg's raw frames",
                                          ELEMENT_AUTHOR);
    source_pad_add_templates(element, caps_template_raw(), caps_template_encoded());
}
