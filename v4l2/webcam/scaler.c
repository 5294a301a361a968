#include "v4l2/webcam/scaler.h"

#include <math.h>
#include <string.h>

#include "support/portable_math.h"

/* Whole numbers give the same bytes on every CPU. Between the two passes, a sample keeps half of a
 * weight's bits as its fraction. */
enum { WEIGHT_BITS = 14, KEPT_BITS = 7 };

typedef struct {
    int32_t index, weight;
} Tap;

/* Each output sample is the sum of `count` taps. */
typedef struct {
    int32_t count;
    Tap taps[];
} Filter;

static uint8_t *line_of(const CcdtgImage *image, int32_t y)
{
    return (uint8_t *)image->planes[0] + y * image->strides[0];
}

/* The median of a sample and those above and below it is the sample itself on a still slope, and a
 * neighbour on the tooth of a comb. */
void scaler_deinterlace(const CcdtgImage *picture)
{
    for (int32_t y = 1; y < picture->height; y += 2) {
        const uint8_t *above = line_of(picture, y - 1);
        const uint8_t *below = line_of(picture, y + 1 < picture->height ? y + 1 : y - 1);
        uint8_t *line = line_of(picture, y);
        const int32_t bytes = 2 * picture->width;
        for (int32_t x = 0; x < bytes; x++) {
            const uint8_t low = MIN(above[x], below[x]);
            const uint8_t high = MAX(above[x], below[x]);
            line[x] = CLAMP(line[x], low, high);
        }
    }
}

/* From the central `share` of `inputs` samples. */
static Filter *filter_new(int32_t inputs, double share, int32_t outputs)
{
    const double pitch = inputs * share / outputs;
    const double stretch = MAX(pitch, 1);
    const int32_t count = (int32_t)ceil(4 * stretch);
    Filter *filter = g_malloc(sizeof *filter + (size_t)outputs * (size_t)count * sizeof(Tap));
    filter->count = count;
    for (int32_t i = 0; i < outputs; i++) {
        const double centre = inputs * (1 - share) / 2 + (i + 0.5) * pitch - 0.5;
        const int32_t first = (int32_t)floor(centre - 2 * stretch) + 1;
        double total = 0;
        for (int32_t k = 0; k < count; k++)
            total += portable_catmull_rom((first + k - centre) / stretch);
        /* Rounding the running sum makes the weights add up to exactly 1. */
        double sum = 0;
        int32_t given = 0;
        for (int32_t k = 0; k < count; k++) {
            sum += portable_catmull_rom((first + k - centre) / stretch);
            const int32_t weight = (int32_t)lround(sum / total * (1 << WEIGHT_BITS)) - given;
            filter->taps[i * count + k] = (Tap){CLAMP(first + k, 0, inputs - 1), weight};
            given += weight;
        }
    }
    return filter;
}

static void sum_lines(int32_t *restrict sums, const CcdtgImage *from, const Filter *filter,
                      int32_t y)
{
    const int32_t bytes = 2 * from->width;
    memset(sums, 0, (size_t)bytes * sizeof *sums);
    for (int32_t k = 0; k < filter->count; k++) {
        const Tap tap = filter->taps[y * filter->count + k];
        const uint8_t *line = line_of(from, tap.index);
        for (int32_t x = 0; x < bytes; x++)
            sums[x] += tap.weight * line[x];
    }
    for (int32_t x = 0; x < bytes; x++)
        sums[x] /= 1 << (WEIGHT_BITS - KEPT_BITS);
}

/* One component, whose samples lie `step` apart in both lines. */
static void sum_columns(uint8_t *line, const int32_t *sums, const Filter *filter, ptrdiff_t step,
                        int32_t outputs)
{
    const Tap *tap = filter->taps;
    for (int32_t x = 0; x < outputs; x++) {
        int32_t sum = 1 << (WEIGHT_BITS + KEPT_BITS - 1);
        for (int32_t k = 0; k < filter->count; k++, tap++)
            sum += tap->weight * sums[tap->index * step];
        line[x * step] = (uint8_t)MIN(MAX(sum, 0) >> (WEIGHT_BITS + KEPT_BITS), UINT8_MAX);
    }
}

void scaler_fill(const CcdtgImage *to, const CcdtgImage *from, CcdtgFraction pixel_aspect)
{
    const double wider = (double)from->width * pixel_aspect.numerator / pixel_aspect.denominator /
                         from->height * to->height / to->width;
    g_autofree Filter *down = filter_new(from->height, MIN(wider, 1), to->height);
    g_autofree Filter *luma = filter_new(from->width, MIN(1 / wider, 1), to->width);
    g_autofree Filter *chroma = filter_new(from->width / 2, MIN(1 / wider, 1), to->width / 2);
    g_autofree int32_t *sums = g_new(int32_t, 2 * (size_t)from->width);
    for (int32_t y = 0; y < to->height; y++) {
        uint8_t *line = line_of(to, y);
        sum_lines(sums, from, down, y);
        sum_columns(line, sums, luma, 2, to->width);
        sum_columns(line + 1, sums + 1, chroma, 4, to->width / 2);
        sum_columns(line + 3, sums + 3, chroma, 4, to->width / 2);
    }
}
