#include "analysis/photon_transfer/patterns.h"

#include <math.h>

#include "support/error.h"

static const double HIGH_SIGMAS = 10;

typedef struct {
    int32_t width, height;
    float *samples;
} Mean;

static bool average(const Stack *stack, CcdtgRectangle area, const Mean *mean, GError **error)
{
    for (guint i = 0; i < stack->paths->len; i++) {
        g_autofree Codes *codes = codes_read(stack->paths->pdata[i], error);
        if (!codes)
            return false;
        if (codes->width < area.x + area.width || codes->height < area.y + area.height)
            return error_image(error, "the images of one level differ in size");
        for (ptrdiff_t y = 0; y < area.height; y++) {
            const uint16_t *line = codes->samples + (area.y + y) * codes->width + area.x;
            for (int32_t x = 0; x < area.width; x++)
                mean->samples[y * area.width + x] += (float)line[x] / (float)stack->paths->len;
        }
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
    const Mean mean = {phase.area.width, phase.area.height,
                       g_new0(float, (size_t)phase.area.width *(size_t)phase.area.height)};
    const bool good = average(stack, phase.area, &mean, error);
    if (good) {
        const double variance = neighbour_variance(&mean, phase);
        *pattern = (Pattern){.variance = variance - temporal_variance / stack->paths->len};
        count_outliers(&mean, phase.cell, HIGH_SIGMAS * sqrt(fmax(variance, temporal_variance)) + 1,
                       black, pattern);
    }
    g_free(mean.samples);
    return good;
}
