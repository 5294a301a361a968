#include "analysis/photon_transfer/patterns.h"

#include <math.h>

static const double HIGH_SIGMAS = 10;

typedef struct {
    int32_t width, height;
    float *samples;
} Mean;

static bool average(const Stack *stack, Mean *mean, GError **error)
{
    for (guint i = 0; i < stack->paths->len; i++) {
        g_autofree Codes *codes = codes_read(stack->paths->pdata[i], error);
        if (!codes)
            return false;
        const size_t count = (size_t)codes->width * (size_t)codes->height;
        if (i == 0)
            *mean = (Mean){codes->width, codes->height, g_new0(float, count)};
        for (size_t j = 0; j < MIN(count, (size_t)mean->width * (size_t)mean->height); j++)
            mean->samples[j] += (float)codes->samples[j] / (float)stack->paths->len;
    }
    return true;
}

/* Differences along the line take shading out, as EMVA 1288's high-pass filter does. */
static double neighbour_variance(const Mean *mean, Phase phase)
{
    g_autofree float *differences = g_new(float, (size_t)mean->width *(size_t)mean->height);
    size_t count = 0;
    for (int32_t y = phase.y; y < mean->height; y += phase.cell) {
        const float *line = mean->samples + (ptrdiff_t)y * mean->width;
        for (int32_t x = phase.x; x + phase.cell < mean->width; x += phase.cell)
            differences[count++] = line[x] - line[x + phase.cell];
    }
    return codes_trimmed_variance(differences, count) / 2;
}

static void count_outliers(const Mean *mean, int32_t cell, double high_by, double black,
                           Pattern *pattern)
{
    for (int32_t y = 0; y < mean->height; y++) {
        const float *line = mean->samples + (ptrdiff_t)y * mean->width;
        for (int32_t x = 0; x < mean->width; x++) {
            const float left = line[x >= cell ? x - cell : x + 2 * cell];
            const float right = line[x + cell < mean->width ? x + cell : x - 2 * cell];
            pattern->high += line[x] > MAX(left, right) + high_by;
            pattern->low += line[x] - black < (MIN(left, right) - black) / 2;
        }
    }
}

bool pattern_of_stack(const Stack *stack, Phase phase, double temporal_variance, double black,
                      Pattern *pattern, GError **error)
{
    Mean mean = {0};
    const bool good = average(stack, &mean, error);
    if (good) {
        const double variance = neighbour_variance(&mean, phase);
        *pattern = (Pattern){.variance = variance - temporal_variance / stack->paths->len};
        count_outliers(&mean, phase.cell, HIGH_SIGMAS * sqrt(fmax(variance, temporal_variance)) + 1,
                       black, pattern);
    }
    g_free(mean.samples);
    return good;
}
