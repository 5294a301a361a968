/* Scores bayer2rgb against the truth with GstHarness, beside the reference ISP. Both get the same
 * 8-bit frame, black level, white balance and matrix. Put your own element in its place. */
#include <gst/check/gstharness.h>
#include <math.h>

#define CAMERA "ccdtgsrc mode=frame effects=none bit-depth=8 area=picture "

static GstBuffer *first_frame(const char *source, GstCaps **caps)
{
    GstHarness *harness = gst_harness_new_parse(source);
    gst_harness_set_blocking_push_mode(harness);
    gst_harness_play(harness);
    GstBuffer *buffer = gst_harness_pull(harness);
    if (caps)
        *caps = gst_pad_get_current_caps(harness->sinkpad);
    gst_harness_teardown(harness);
    return buffer;
}

static GstBuffer *through(const char *element, GstBuffer *raw, GstCaps *caps)
{
    GstHarness *harness = gst_harness_new(element);
    gst_harness_set_caps(harness, gst_caps_ref(caps),
                         gst_caps_from_string("video/x-raw,format=BGRx"));
    GstBuffer *result = gst_harness_push_and_pull(harness, gst_buffer_ref(raw));
    gst_harness_teardown(harness);
    return gst_buffer_make_writable(result);
}

static double element_of(const GstStructure *meta, const char *array, guint index)
{
    return g_value_get_double(
        gst_value_array_get_value(gst_structure_get_value(meta, array), index));
}

/* The rest of an ISP, after the demosaic. */
static void finish(GstBuffer *demosaiced, const GstStructure *meta)
{
    guint black = 0;
    double white = 0;
    double matrix[3][3];
    gst_structure_get(meta, "black-level", G_TYPE_UINT, &black, "nominal-white", G_TYPE_DOUBLE,
                      &white, NULL);
    for (guint i = 0; i < 9; i++)
        matrix[i / 3][i % 3] = element_of(meta, "color-matrix", i / 3 * 4 + i % 3) *
                               element_of(meta, "white-balance", i % 3) / white;

    GstMapInfo map;
    gst_buffer_map(demosaiced, &map, GST_MAP_READWRITE);
    for (guint8 *bgr = map.data; bgr < map.data + map.size; bgr += 4) {
        const double rgb[3] = {bgr[2] - (double)black, bgr[1] - (double)black,
                               bgr[0] - (double)black};
        for (int i = 0; i < 3; i++) {
            const double linear =
                CLAMP(matrix[i][0] * rgb[0] + matrix[i][1] * rgb[1] + matrix[i][2] * rgb[2], 0, 1);
            bgr[2 - i] = (guint8)lround(
                255 * (linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055));
        }
    }
    gst_buffer_unmap(demosaiced, &map);
}

static double psnr(GstBuffer *truth, GstBuffer *result)
{
    GstMapInfo a;
    GstMapInfo b;
    gst_buffer_map(truth, &a, GST_MAP_READ);
    gst_buffer_map(result, &b, GST_MAP_READ);
    double mean_square = 0;
    for (gsize i = 0; i < a.size; i++)
        mean_square += i % 4 < 3 ? pow(a.data[i] - b.data[i], 2) / (0.75 * (double)a.size) : 0;
    gst_buffer_unmap(truth, &a);
    gst_buffer_unmap(result, &b);
    return 10 * log10(255 * 255 / mean_square);
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    g_autoptr(GstCaps) caps = NULL;
    g_autoptr(GstBuffer) raw =
        first_frame(CAMERA "output=raw ! capsfilter caps=video/x-bayer,format=rggb", &caps);
    g_autoptr(GstBuffer) truth =
        first_frame(CAMERA "output=truth ! capsfilter caps=video/x-raw,format=BGRx", NULL);

    g_autoptr(GstBuffer) theirs = through("bayer2rgb", raw, caps);
    finish(theirs, gst_custom_meta_get_structure(gst_buffer_get_custom_meta(raw, "CcdtgMeta")));
    g_autoptr(GstBuffer) reference = through("ccdtgisp", raw, caps);
    g_print("bayer2rgb %.2f dB\nccdtgisp %.2f dB\n", psnr(truth, theirs), psnr(truth, reference));
    return 0;
}
