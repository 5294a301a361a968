#include "tools/bench/crops.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/metrics.h"
#include "tools/output/png_bytes.h"

enum { WHOLE_WIDTH = 256, CLOSE_UP_WIDTH = 96 };

/* Errors count as much as the truth has detail there. Else the corner with the most shading wins.
 */
static double error_in_detail(const Rgb16 *own, const Rgb16 *truth, CcdtgRectangle part)
{
    double sum = 0;
    for (int32_t y = part.y + 1; y < part.y + part.height; y++) {
        const uint16_t *seen = rgb16_pixel(own, part.x, y);
        const uint16_t *wanted = rgb16_pixel(truth, part.x, y);
        const uint16_t *above = rgb16_pixel(truth, part.x, y - 1);
        for (int32_t i = 3; i < 3 * part.width; i++)
            sum += (double)abs(seen[i] - wanted[i]) *
                   (abs(wanted[i] - wanted[i - 3]) + abs(wanted[i] - above[i]));
    }
    return sum;
}

static CcdtgRectangle find_worst(const Rgb16 *own, const Rgb16 *truth, double pixel_aspect)
{
    const int32_t width = MIN(CLOSE_UP_WIDTH, truth->width);
    const int32_t height = CLAMP((int32_t)lround(0.75 * width * pixel_aspect), 2, truth->height);
    CcdtgRectangle worst = {0, 0, width, height};
    double most = 0;
    for (int32_t y = 0; y + height <= truth->height; y += height / 2) {
        for (int32_t x = 0; x + width <= truth->width; x += width / 2) {
            const CcdtgRectangle part = {x, y, width, height};
            const double error = error_in_detail(own, truth, part);
            worst = error > most ? part : worst;
            most = fmax(most, error);
        }
    }
    return worst;
}

void crops_make(Crops *crops, const Rgb16 *own, const Rgb16 *reference, const Rgb16 *truth,
                double pixel_aspect, bool is_close_up)
{
    *crops = (Crops){.aspect = truth->width * pixel_aspect / truth->height};
    if (is_close_up) {
        crops->place = find_worst(own, truth, pixel_aspect);
        crops->aspect = crops->place.width * pixel_aspect / crops->place.height;
    }
    const Rgb16 *wholes[CROP_ERROR] = {own, reference, truth};
    Rgb16 *parts[CROPS] = {0};
    for (int32_t i = 0; i < CROP_ERROR; i++) {
        if (wholes[i])
            parts[i] = is_close_up ? rgb16_copy(wholes[i], crops->place)
                                   : rgb16_shrink(wholes[i], WHOLE_WIDTH,
                                                  (int32_t)ceil(WHOLE_WIDTH / crops->aspect));
    }
    parts[CROP_ERROR] = metrics_error_map(parts[CROP_TRUTH], parts[CROP_OWN]);
    for (int32_t i = 0; i < CROPS; i++) {
        crops->pngs[i] = parts[i] ? png_bytes_of(parts[i]) : NULL;
        g_free(parts[i]);
    }
}

void crops_clear(Crops *crops)
{
    for (int32_t i = 0; i < CROPS; i++)
        g_clear_pointer(&crops->pngs[i], g_bytes_unref);
}
