#include "scene/kernels.h"

#include <stddef.h>

enum { DECODED_BLOCK = 512 };

IN_LINE float light_of(float signal, const VideoDecoding *decoding)
{
    const float x = simd_clamp(signal, 0, 1);
    const float square = x * x;
    const float *c = decoding->curve;
    const float curve = (c[0] + c[1] * x) + square * ((c[2] + c[3] * x) + square * c[4]);
    return x < decoding->knee ? x * decoding->slope : curve;
}

static void decode(float signals[3][DECODED_BLOCK], const VideoRow *row, const VideoDecoding *given,
                   int32_t first, int32_t count)
{
    const VideoDecoding to = *given;
    const uint8_t *luma = row->luma + first;
    const uint8_t *cb = row->cb + first / 2;
    const uint8_t *cr = row->cr + first / 2;
    uint32_t chroma[DECODED_BLOCK];
    for (ptrdiff_t i = 0; 2 * i < count; i++)
        chroma[2 * i] = chroma[2 * i + 1] = cb[i] | (uint32_t)cr[i] << 8;
    INDEPENDENT_ITERATIONS
    for (int32_t x = 0; x < count; x++) {
        const float y = (float)luma[x] * to.luma_gain + to.luma_offset;
        const float u = (float)((int32_t)(chroma[x] & 0xFF) - 128);
        const float v = (float)((int32_t)(chroma[x] >> 8) - 128);
        signals[0][x] = y + v * to.red_per_cr;
        signals[1][x] = y + (u * to.green_per_cb + v * to.green_per_cr);
        signals[2][x] = y + u * to.blue_per_cb;
    }
}

static void add_video_row(float *const sums[3], const VideoRow *given_row,
                          const VideoDecoding *given, int32_t count)
{
    const VideoRow row = *given_row;
    const VideoDecoding decoding = *given;
    for (int32_t first = 0; first < count; first += DECODED_BLOCK) {
        const int32_t length = count - first < DECODED_BLOCK ? count - first : DECODED_BLOCK;
        _Alignas(64) float rgb[3][DECODED_BLOCK];
        decode(rgb, &row, &decoding, first, length);
        float *const out[3] = {sums[0] + first, sums[1] + first, sums[2] + first};
        for (int32_t i = 0; row.highlight_boost <= 1 && i < 3; i++) {
            float *kept = row.kept[0] ? row.kept[i] + first : rgb[i];
            INDEPENDENT_ITERATIONS
            for (int32_t x = 0; x < length; x++) {
                kept[x] = light_of(rgb[i][x], &decoding);
                out[i][x] += row.weight * kept[x];
            }
        }
        if (row.highlight_boost <= 1)
            continue;
        INDEPENDENT_ITERATIONS
        for (int32_t x = 0; x < length; x++) {
            const float red = light_of(rgb[0][x], &decoding);
            const float green = light_of(rgb[1][x], &decoding);
            const float blue = light_of(rgb[2][x], &decoding);
            const float share =
                row.weight * scene_highlight_factor(red, green, blue, row.highlight_boost);
            out[0][x] += share * red;
            out[1][x] += share * green;
            out[2][x] += share * blue;
        }
    }
}

static void weigh_light(float *restrict sums, const float *light, float weight, int32_t count)
{
    for (int32_t x = 0; x < count; x++)
        sums[x] = weight * light[x];
}

const SceneKernels KERNEL_TABLE(scene_kernels) = {.add_video_row = add_video_row,
                                                  .weigh_light = weigh_light};
