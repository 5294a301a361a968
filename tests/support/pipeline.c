#include "tests/support/pipeline.h"

#include <string.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

/* GStreamer's leak tracer reports at the very end, with a warning. */
__attribute__((destructor)) static void report_leaks(void)
{
    if (!g_getenv("GST_TRACERS") || !gst_is_initialized())
        return;
#ifdef __SANITIZE_ADDRESS__
    /* Now and not later, as gst_deinit itself loses a few bytes. */
    __lsan_do_leak_check();
#endif
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
    gst_deinit();
}

Pipeline *pipeline_new(const char *format, ...)
{
    const char *description = FORMATTED(format);

    gst_init(NULL, NULL);
    g_autoptr(GError) error = NULL;
    Pipeline *pipeline = g_new(Pipeline, 1);
    pipeline->pipeline = gst_parse_launch(
        keep(g_strconcat(description, " ! appsink name=sink sync=false max-buffers=1", NULL)),
        &error);
    ck_assert_msg(!error, "%s", error ? error->message : "");
    pipeline->camera = gst_bin_get_by_name(GST_BIN(pipeline->pipeline), "camera");
    pipeline->sink = gst_bin_get_by_name(GST_BIN(pipeline->pipeline), "sink");
    return pipeline;
}

Pipeline *play(const char *format, ...)
{
    const char *description = FORMATTED(format);
    Pipeline *pipeline = pipeline_new("ccdtgsrc name=camera %s", description);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    return pipeline;
}

void pipeline_free(Pipeline *pipeline)
{
    gst_element_set_state(pipeline->pipeline, GST_STATE_NULL);
    gst_clear_object(&pipeline->camera);
    gst_object_unref(pipeline->sink);
    gst_object_unref(pipeline->pipeline);
    g_free(pipeline);
}

void set(const Pipeline *pipeline, const char *property, const char *value)
{
    gst_util_set_object_arg(G_OBJECT(pipeline->camera), property, value);
}

static const char *next_message(const Pipeline *pipeline, GstMessageType type)
{
    g_autoptr(GstMessage) message = gst_bus_pop_filtered(GST_ELEMENT_BUS(pipeline->pipeline), type);
    g_autoptr(GError) error = NULL;
    if (!message)
        return NULL;
    (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(message,
                                                                                      &error, NULL);
    return keep(g_strdup(error->message));
}

const char *next_warning(const Pipeline *pipeline)
{
    return next_message(pipeline, GST_MESSAGE_WARNING);
}

GstSample *pull(const Pipeline *pipeline)
{
    g_autoptr(GstSample) sample =
        gst_app_sink_try_pull_sample(GST_APP_SINK(pipeline->sink), 60 * GST_SECOND);
    if (!sample)
        ck_abort_msg("no frame: %s", next_message(pipeline, GST_MESSAGE_ERROR));
    /* After a flush, appsink 1.22 writes to its own sample even if we hold that. */
    return gst_sample_copy(sample);
}

GstSample *pull_until(const Pipeline *pipeline, const char *fact, const char *value)
{
    for (int i = 0; i < 12; i++) {
        GstSample *sample = pull(pipeline);
        if (strcmp(fact_text(sample, fact), value) == 0)
            return sample;
        gst_sample_unref(sample);
    }
    ck_abort_msg("%s never became %s", fact, value);
    return NULL;
}

const GstStructure *meta_of(GstSample *sample)
{
    GstCustomMeta *meta = gst_buffer_get_custom_meta(gst_sample_get_buffer(sample), "CcdtgMeta");
    ck_assert_ptr_nonnull(meta);
    return gst_custom_meta_get_structure(meta);
}

const char *fact_text(GstSample *sample, const char *name)
{
    const GValue *value = gst_structure_get_value(meta_of(sample), name);
    ck_assert_msg(value, "the meta has no %s", name);
    return keep(G_VALUE_HOLDS_STRING(value) ? g_value_dup_string(value)
                                            : gst_value_serialize(value));
}

double fact_number(GstSample *sample, const char *name)
{
    return g_ascii_strtod(fact_text(sample, name), NULL);
}

const char *caps_text(GstSample *sample)
{
    return keep(gst_caps_to_string(gst_sample_get_caps(sample)));
}

const char *checksum(GstSample *sample)
{
    GstMapInfo map;
    ck_assert(gst_buffer_map(gst_sample_get_buffer(sample), &map, GST_MAP_READ));
    const char *sum = keep(g_compute_checksum_for_data(G_CHECKSUM_MD5, map.data, map.size));
    gst_buffer_unmap(gst_sample_get_buffer(sample), &map);
    return sum;
}
