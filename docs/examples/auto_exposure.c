/* An auto-exposure loop that does the same on every run. The light jumps 16-fold at frame 10.
 *
 * It prints each frame's number, exposure in microseconds, mean level and checksum. */
#include <gst/app/gstappsink.h>
#include <math.h>

enum { FRAMES = 24, LIGHT_JUMPS_AT = 10 };
static const double TARGET = 0.18; /* of nominal white */

static double mean_level(GstBuffer *buffer, const GstStructure *meta, guint32 *checksum)
{
    guint black = 0;
    double white = 0;
    gst_structure_get(meta, "black-level", G_TYPE_UINT, &black, "nominal-white", G_TYPE_DOUBLE,
                      &white, NULL);

    GstMapInfo map;
    gst_buffer_map(buffer, &map, GST_MAP_READ);
    const gsize count = map.size / 2;
    double sum = 0;
    for (gsize i = 0; i < count; i++) {
        sum += GST_READ_UINT16_LE(map.data + 2 * i);
        *checksum = *checksum * 31 + GST_READ_UINT16_LE(map.data + 2 * i);
    }
    gst_buffer_unmap(buffer, &map);
    return (sum / (double)count - black) / white;
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    GstElement *pipeline =
        gst_parse_launch("ccdtgsrc name=camera output=raw area=picture luminance=200 lockstep=true "
                         "! appsink name=sink sync=false",
                         NULL);
    GstElement *camera = gst_bin_get_by_name(GST_BIN(pipeline), "camera");
    GstElement *sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    gst_element_set_state(pipeline, GST_STATE_PLAYING);

    for (guint64 frame = 0; frame < FRAMES; frame++) {
        g_autoptr(GstSample) sample = gst_app_sink_pull_sample(GST_APP_SINK(sink));
        if (!sample)
            return 1;
        GstBuffer *buffer = gst_sample_get_buffer(sample);
        const GstStructure *meta =
            gst_custom_meta_get_structure(gst_buffer_get_custom_meta(buffer, "CcdtgMeta"));
        guint64 exposure_ns = 0;
        guint32 checksum = 0;
        gst_structure_get_uint64(meta, "exposure-time", &exposure_ns);
        const double level = mean_level(buffer, meta, &checksum);
        g_print("%2d %6.0f %.3f %08x\n", (int)frame, (double)exposure_ns / 1000, level, checksum);

        /* Correct the exposure that this frame really had, not the one last asked for. That way
         * the chip's delay cannot make the loop overshoot. */
        const double wanted_ns = (double)exposure_ns * TARGET / fmax(level, 0.001);
        g_autoptr(GstStructure) controls = gst_structure_new(
            "controls", "exposure-time", G_TYPE_UINT64, (guint64)CLAMP(wanted_ns, 1e5, 2e7), NULL);
        if (frame + 2 == LIGHT_JUMPS_AT)
            gst_structure_set(controls, "luminance", G_TYPE_DOUBLE, 16 * 200.0, NULL);
        gboolean in_time = FALSE;
        g_signal_emit_by_name(camera, "set-controls", frame + 1, controls, &in_time);
    }

    gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_object_unref(sink);
    gst_object_unref(camera);
    gst_object_unref(pipeline);
    return 0;
}
