/* ccdtgtv: a monitor for composite video. Each buffer of samples gives one picture of its screen.
 */
#include <gst/video/gstvideofilter.h>

#include "composite/monitor.h"
#include "gst/elements.h"

#define SAMPLES_CAPS "video/x-raw, format=" GST_VIDEO_NE(GRAY16) ", height=[1, 16384], width="
#define PICTURE_CAPS                                                                               \
    "video/x-raw, format={BGRx, I420, YUY2, UYVY, BGRA, RGBx, RGBA, RGB, BGR, NV12, YV12, Y444}, " \
    "pixel-aspect-ratio=1/1"

G_DECLARE_FINAL_TYPE(GstCcdtgTv, gst_ccdtg_tv, GST, CCDTG_TV, GstVideoFilter)

struct _GstCcdtgTv {
    GstVideoFilter parent;
    gint filter; /* a MonitorFilter, read and written atomically */
    const CompositeStandard *standard;
    Monitor *monitor; /* NULL until the first buffer, and after a flush */
    GstVideoInfo screen_info;
    GstVideoConverter *converter;
};

G_DEFINE_TYPE(GstCcdtgTv, gst_ccdtg_tv, GST_TYPE_VIDEO_FILTER)
GST_ELEMENT_REGISTER_DEFINE(ccdtgtv, "ccdtgtv", GST_RANK_NONE, gst_ccdtg_tv_get_type())

enum { PROPERTY_FILTER = 1 };

static GstCaps *samples_caps(const CompositeStandard *standard)
{
    g_autofree char *text = g_strdup_printf(SAMPLES_CAPS "%d", standard->stored_width);
    return gst_caps_from_string(text);
}

/* Each interlace mode has a structure of its own, or deinterlace would pick progressive. */
static GstCaps *picture_caps(const CompositeStandard *standard)
{
    GstCaps *caps = gst_caps_from_string(
        PICTURE_CAPS ", interlace-mode=interleaved, field-order=top-field-first; " PICTURE_CAPS
                     ", interlace-mode=progressive");
    gst_caps_set_simple(caps, "width", G_TYPE_INT, standard->screen_width, "height", G_TYPE_INT,
                        standard->screen_height, NULL);
    return caps;
}

static GstCaps *both_standards(GstCaps *(*caps_of)(const CompositeStandard *standard))
{
    return gst_caps_merge(caps_of(composite_standard(STANDARD_PAL)),
                          caps_of(composite_standard(STANDARD_NTSC)));
}

/* The width tells the standard, and the rate passes through. */
static GstCaps *transform_caps(G_GNUC_UNUSED GstBaseTransform *transform, GstPadDirection direction,
                               GstCaps *caps, GstCaps *filter)
{
    g_autoptr(GstCaps) result = gst_caps_new_empty();
    for (Standard each = STANDARD_PAL; each <= STANDARD_NTSC; each++) {
        const CompositeStandard *standard = composite_standard(each);
        g_autoptr(GstCaps) own =
            (direction == GST_PAD_SINK ? samples_caps : picture_caps)(standard);
        g_autoptr(GstCaps) common = gst_caps_intersect(caps, own);
        for (guint i = 0; i < gst_caps_get_size(common); i++) {
            GstCaps *other = (direction == GST_PAD_SINK ? picture_caps : samples_caps)(standard);
            const GValue *rate =
                gst_structure_get_value(gst_caps_get_structure(common, i), "framerate");
            if (rate)
                gst_caps_set_value(other, "framerate", rate);
            result = gst_caps_merge(result, other);
        }
    }
    return filter ? gst_caps_intersect_full(result, filter, GST_CAPS_INTERSECT_FIRST)
                  : g_steal_pointer(&result);
}

static gboolean stop(GstBaseTransform *transform)
{
    GstCcdtgTv *self = GST_CCDTG_TV(transform);
    g_clear_pointer(&self->monitor, monitor_free);
    g_clear_pointer(&self->converter, gst_video_converter_free);
    return TRUE;
}

static gboolean sink_event(GstBaseTransform *transform, GstEvent *event)
{
    if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
        g_clear_pointer(&GST_CCDTG_TV(transform)->monitor, monitor_free);
    return GST_BASE_TRANSFORM_CLASS(gst_ccdtg_tv_parent_class)->sink_event(transform, event);
}

static gboolean set_info(GstVideoFilter *filter, G_GNUC_UNUSED GstCaps *input_caps,
                         GstVideoInfo *input, G_GNUC_UNUSED GstCaps *output_caps,
                         GstVideoInfo *output)
{
    GstCcdtgTv *self = GST_CCDTG_TV(filter);
    const CompositeStandard *pal = composite_standard(STANDARD_PAL);
    stop(GST_BASE_TRANSFORM(self));
    self->standard = input->width == pal->stored_width ? pal : composite_standard(STANDARD_NTSC);
    gst_video_info_set_interlaced_format(&self->screen_info, GST_VIDEO_FORMAT_BGRx,
                                         output->interlace_mode, (guint)output->width,
                                         (guint)output->height);
    self->screen_info.fps_n = output->fps_n;
    self->screen_info.fps_d = output->fps_d;
    self->converter = gst_video_converter_new(&self->screen_info, output, NULL);
    return self->converter != NULL;
}

static GstFlowReturn transform_frame(GstVideoFilter *filter, GstVideoFrame *input,
                                     GstVideoFrame *output)
{
    GstCcdtgTv *self = GST_CCDTG_TV(filter);
    const CcdtgImage samples = {CCDTG_PIXELS_RAW16,
                                input->info.width,
                                input->info.height,
                                {input->data[0]},
                                {input->info.stride[0]}};
    if (!self->monitor)
        self->monitor = monitor_new(self->standard);
    monitor_feed(self->monitor, &samples, (MonitorFilter)g_atomic_int_get(&self->filter));

    const gsize bytes = self->screen_info.size;
    g_autoptr(GstBuffer) buffer = gst_buffer_new_wrapped_full(
        GST_MEMORY_FLAG_READONLY, monitor_screen(self->monitor)->planes[0], bytes, 0, bytes, NULL,
        NULL);
    if (GST_VIDEO_INFO_IS_INTERLACED(&self->screen_info)) {
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF);
        GST_BUFFER_FLAG_SET(output->buffer,
                            GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF);
    }
    GstVideoFrame screen;
    if (!gst_video_frame_map(&screen, &self->screen_info, buffer, GST_MAP_READ))
        return GST_FLOW_ERROR;
    gst_video_converter_frame(self->converter, &screen, output);
    gst_video_frame_unmap(&screen);
    return GST_FLOW_OK;
}

/* The camera's facts are those of the samples, and not of this picture. */
static gboolean transform_meta(GstBaseTransform *transform, GstBuffer *output, GstMeta *meta,
                               GstBuffer *input)
{
    return !gst_meta_info_is_custom(meta->info) &&
           GST_BASE_TRANSFORM_CLASS(gst_ccdtg_tv_parent_class)
               ->transform_meta(transform, output, meta, input);
}

static void set_property(GObject *object, G_GNUC_UNUSED guint id, const GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec)
{
    g_atomic_int_set(&GST_CCDTG_TV(object)->filter, g_value_get_enum(value));
}

static void get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                         G_GNUC_UNUSED GParamSpec *spec)
{
    g_value_set_enum(value, g_atomic_int_get(&GST_CCDTG_TV(object)->filter));
}

static void gst_ccdtg_tv_init(GstCcdtgTv *self)
{
    /* A buffer that is dropped for lateness would cost the lock, where it is not a whole frame. */
    gst_base_transform_set_qos_enabled(GST_BASE_TRANSFORM(self), FALSE);
}

static void gst_ccdtg_tv_class_init(GstCcdtgTvClass *klass)
{
    static const GEnumValue FILTERS[] = {
        {MONITOR_NOTCH,
         "Takes all near the subcarrier for colour: soft, with dot crawl and cross-colour",
         "notch"},
        {MONITOR_COMB, "Compares lines: sharp, with dots below a change of colour", "comb"},
        {0}};
    GObjectClass *object = G_OBJECT_CLASS(klass);
    object->set_property = set_property;
    object->get_property = get_property;
    g_object_class_install_property(
        object, PROPERTY_FILTER,
        g_param_spec_enum("filter", "Filter", "How luma and chroma are separated",
                          g_enum_register_static("GstCcdtgTvFilter", FILTERS), MONITOR_NOTCH,
                          G_PARAM_READWRITE | GST_PARAM_MUTABLE_PLAYING | G_PARAM_STATIC_STRINGS));

    GstElementClass *element = GST_ELEMENT_CLASS(klass);
    g_autoptr(GstCaps) samples = both_standards(samples_caps);
    g_autoptr(GstCaps) pictures = both_standards(picture_caps);
    gst_element_class_add_pad_template(
        element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, samples));
    gst_element_class_add_pad_template(
        element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, pictures));
    gst_element_class_set_static_metadata(
        element, "Composite video monitor", "Filter/Converter/Video",
        "Decodes PAL or NTSC that is sampled at four times the subcarrier", ELEMENT_AUTHOR);

    GstBaseTransformClass *transform = GST_BASE_TRANSFORM_CLASS(klass);
    transform->transform_caps = transform_caps;
    transform->transform_meta = transform_meta;
    transform->sink_event = sink_event;
    transform->stop = stop;
    GST_VIDEO_FILTER_CLASS(klass)->set_info = set_info;
    GST_VIDEO_FILTER_CLASS(klass)->transform_frame = transform_frame;
}
