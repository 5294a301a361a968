#include "gst/output/packer.h"

#include <string.h>

#include "gst/output/colorimetry.h"

enum { PIXEL_BYTES = 4, CB = 2, CR = 3, TAPS = 3, TAPS_SUM = 4 };

/* The weights of three neighbours. The middle one is a chroma sample's first luma sample. */
typedef struct {
    int32_t weights[TAPS];
} Taps;

static const Taps UNFILTERED = {{0, 4, 0}};
static const Taps COSITED = {{1, 2, 1}};
static const Taps CENTRED = {{0, 2, 2}};
/* MPEG-2 keeps the chroma rows of an interlaced frame evenly spaced, as in a progressive one. */
static const Taps MPEG2_FIELDS[] = {{{0, 3, 1}}, {{0, 1, 3}}};

bool packer_is_needed(const GstVideoInfo *info)
{
    const bool limited = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
    const bool cosited = info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED;
    return GST_VIDEO_INFO_INTERLACE_MODE(info) == GST_VIDEO_INTERLACE_MODE_ALTERNATE ||
           !colorimetry_keeps_srgb(info) || (limited && !GST_VIDEO_INFO_IS_YUV(info)) ||
           (info->finfo->h_sub[1] > 0 && (GST_VIDEO_INFO_IS_INTERLACED(info) || cosited));
}

static uint8_t *row_of(const GstVideoFrame *frame, int32_t y)
{
    return (uint8_t *)frame->data[0] + (ptrdiff_t)y * frame->info.stride[0];
}

void packer_encode(GstVideoFrame *frame, const GstVideoInfo *info)
{
    gdouble kr = 0.299;
    gdouble kb = 0.114;
    if (info->colorimetry.matrix > GST_VIDEO_COLOR_MATRIX_RGB)
        gst_video_color_matrix_get_Kr_Kb(info->colorimetry.matrix, &kr, &kb);
    const bool rgb = GST_VIDEO_INFO_IS_RGB(info);
    const bool limited = info->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
    const double black = limited ? 16.5 : 0.5; /* with the half that rounds */
    const double gain = (limited ? 219.0 : 255.0) / 255;
    const double chroma_gain = (limited ? 224.0 : 255.0) / 255;
    const double cb_gain = chroma_gain / (2 * (1 - kb));
    const double cr_gain = chroma_gain / (2 * (1 - kr));

    for (int32_t y = 0; y < frame->info.height; y++) {
        uint8_t *pixel = row_of(frame, y);
        for (int32_t x = 0; x < frame->info.width; x++, pixel += PIXEL_BYTES) {
            const double blue = pixel[0];
            const double green = pixel[1];
            const double red = pixel[2];
            const double luma = kr * red + (1 - kr - kb) * green + kb * blue;
            pixel[0] = UINT8_MAX;
            pixel[1] = (uint8_t)(black + gain * (rgb ? red : luma));
            pixel[CB] =
                (uint8_t)MIN(rgb ? black + gain * green : 128.5 + cb_gain * (blue - luma), 255);
            pixel[CR] =
                (uint8_t)MIN(rgb ? black + gain * blue : 128.5 + cr_gain * (red - luma), 255);
        }
    }
}

static Taps vertical_taps(const GstVideoInfo *info, int32_t parity)
{
    if (info->finfo->h_sub[1] == 0)
        return UNFILTERED;
    if (info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED)
        return COSITED;
    const bool mpeg2 = info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED;
    return mpeg2 && GST_VIDEO_INFO_IS_INTERLACED(info) ? MPEG2_FIELDS[parity] : CENTRED;
}

/* Leaves in every other pixel of `line` the chroma sample that starts there, on row `y`. */
static void filter_chroma(const GstVideoFrame *from, const GstVideoInfo *info, int32_t y,
                          int32_t component, uint8_t *line)
{
    const int32_t step = GST_VIDEO_INFO_IS_INTERLACED(info) ? 2 : 1;
    const Taps across = info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED ? COSITED : CENTRED;
    const Taps down = vertical_taps(info, y % 2);
    /* DV takes Cr from the first of two lines, and Cb from the second. */
    const bool second = component == CB && info->finfo->h_sub[1] > 0 &&
                        (info->chroma_site & GST_VIDEO_CHROMA_SITE_ALT_LINE);
    const uint8_t *rows[TAPS];
    for (int32_t i = 0; i < TAPS; i++) {
        const int32_t row = y + (i - 1 + second) * step;
        rows[i] = row_of(from, row >= 0 && row < info->height ? row : y) + component;
    }
    for (int32_t x = 0; x < info->width; x += 2) {
        int32_t sum = TAPS_SUM * TAPS_SUM / 2;
        for (int32_t i = 0; i < TAPS; i++) {
            const int32_t at = PIXEL_BYTES * CLAMP(x + i - 1, 0, info->width - 1);
            sum +=
                across.weights[i] * (down.weights[0] * rows[0][at] + down.weights[1] * rows[1][at] +
                                     down.weights[2] * rows[2][at]);
        }
        line[PIXEL_BYTES * x + component] = (uint8_t)(sum / (TAPS_SUM * TAPS_SUM));
    }
}

void packer_pack(const GstVideoFrame *from, GstVideoFrame *to, int32_t parity)
{
    const GstVideoInfo *info = &to->info;
    const bool alternate = info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
    const bool interleaved = GST_VIDEO_INFO_IS_INTERLACED(info) && !alternate;
    const size_t line_bytes = (size_t)info->width * PIXEL_BYTES;
    g_autofree uint8_t *line = g_malloc(line_bytes);
    for (int32_t y = 0; y < (int32_t)GST_VIDEO_INFO_FIELD_HEIGHT(info); y++) {
        const int32_t row = alternate ? MIN(2 * y + parity, info->height - 1) : y;
        const bool has_chroma = info->finfo->h_sub[1] == 0 || !(y & (interleaved ? 2 : 1));
        memcpy(line, row_of(from, row), line_bytes);
        if (info->finfo->w_sub[1] > 0 && has_chroma) {
            filter_chroma(from, info, row, CB, line);
            filter_chroma(from, info, row, CR, line);
        }
        info->finfo->pack_func(
            info->finfo, interleaved ? GST_VIDEO_PACK_FLAG_INTERLACED : GST_VIDEO_PACK_FLAG_NONE,
            line, 0, to->data, info->stride, info->chroma_site, y, info->width);
    }
}
