#include "analysis/photon_transfer/codes.h"

#include <math.h>

#include "image/read/image_file.h"

enum { LONGEST_SIDE = 100000, SHORTEST_SIDE = 16, TRIMMING_ROUNDS = 3 };
/* Normal noise goes this far out twice in a thousand million. */
static const double OUTLIER_SIGMAS = 6;

Codes *codes_read(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    g_autoptr(Raster) raster = image_file_read(path, LONGEST_SIDE, error);
    if (!raster)
        return NULL;
    if (raster->model != MODEL_GREY || raster->type == SAMPLES_FLOAT)
        return RASTER_FAIL_NULL(
            error, "\"%s\" is not raw: it must be grey, with whole numbers of up to 16 bits", name);
    if (MIN(raster->width, raster->height) < SHORTEST_SIDE)
        return RASTER_FAIL_NULL(error, "\"%s\" is too small: it needs %d pixels on a side", name,
                                SHORTEST_SIDE);
    const size_t count = (size_t)raster->width * (size_t)raster->height;
    Codes *codes = g_malloc(sizeof *codes + count * sizeof(uint16_t));
    *codes = (Codes){.width = raster->width, .height = raster->height};
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t at = i * (size_t)raster->channels;
        codes->samples[i] = raster->type == SAMPLES_U8 ? ((const uint8_t *)raster->samples)[at]
                                                       : ((const uint16_t *)raster->samples)[at];
        bits |= codes->samples[i];
        codes->highest = MAX(codes->highest, codes->samples[i]);
    }
    codes->step = bits ? (int32_t)(bits & -bits) : 1 << 16;
    return codes;
}

double codes_mean(const Codes *codes, Phase phase)
{
    uint64_t sum = 0;
    uint64_t count = 0;
    const CcdtgRectangle area = phase.area;
    for (int32_t y = area.y + phase.y; y < area.y + area.height; y += phase.cell) {
        for (int32_t x = area.x + phase.x; x < area.x + area.width; x += phase.cell, count++)
            sum += codes->samples[(ptrdiff_t)y * codes->width + x];
    }
    return (double)sum / (double)MAX(count, 1);
}

/* Returns their mean. */
static double trim(const float *values, size_t count, double *trimmed_variance)
{
    double mean = 0;
    double variance = INFINITY;
    for (int32_t round = 0; round < TRIMMING_ROUNDS; round++) {
        /* With little noise, a step of one code is far out, but is no outlier. */
        const double reach = OUTLIER_SIGMAS * sqrt(variance) + 1;
        double sums[3] = {0};
        for (size_t i = 0; i < count; i++) {
            const double off = values[i] - mean;
            if (fabs(off) > reach)
                continue;
            sums[0]++;
            sums[1] += off;
            sums[2] += off * off;
        }
        mean += sums[1] / sums[0];
        variance = fmax(sums[2] / sums[0] - pow(sums[1] / sums[0], 2), 0);
    }
    *trimmed_variance = variance;
    return mean;
}

double codes_trimmed_variance(const float *values, size_t count)
{
    double variance = 0;
    trim(values, count, &variance);
    return variance;
}

double codes_measure_pair(const Codes *a, const Codes *b, Phase phase, double *variance)
{
    const int32_t step = MIN(a->step, b->step);
    g_autofree float *sums = g_new(float, (size_t)a->width *(size_t)a->height);
    g_autofree float *differences = g_new(float, (size_t)a->width *(size_t)a->height);
    size_t count = 0;
    const uint32_t places = phase.twins | 1U << (phase.y * phase.cell + phase.x);
    for (int32_t y = 0; y < phase.area.height; y++) {
        for (int32_t x = 0; x < phase.area.width; x++) {
            const ptrdiff_t i = (ptrdiff_t)(phase.area.y + y) * a->width + phase.area.x + x;
            if (!(places >> (y % phase.cell * phase.cell + x % phase.cell) & 1))
                continue;
            sums[count] = (float)(a->samples[i] + b->samples[i]) / (float)step;
            differences[count++] = (float)(a->samples[i] - b->samples[i]) / (float)step;
        }
    }
    *variance = codes_trimmed_variance(differences, count) / 2 * step * step;
    return trim(sums, count, &(double){0}) / 2 * step;
}
