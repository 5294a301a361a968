#include "sensor/plate.h"

#include <string.h>

typedef struct {
    Plate *plate;
    const Response *response;
    const SensorKernels *kernels;
    int32_t *row_peaks;
} Work;

Plate *plate_new(const SensorPart *part, bool with_colour)
{
    Plate *plate = g_new0(Plate, 1);
    plate->shown = (Window){INT64_MIN, INT64_MAX};
    plate->stride = row_stride(sensor_columns(part));
    plate->rates = rows_new(2 * sensor_stages(part), plate->stride);
    if (with_colour)
        plate->colour = rows_new(part->array->effective.height * RGB_PLANES, plate->stride);
    column_sums_init(&plate->sums, plate->rates, sensor_stages(part), plate->stride);
    return plate;
}

void plate_free(Plate *plate)
{
    column_sums_clear(&plate->sums);
    g_aligned_free(plate->rates);
    g_aligned_free(plate->colour);
    g_free(plate);
}

const float *plate_colour_row(const Plate *plate, int32_t y, int32_t plane)
{
    return ROW(plate->colour, y * RGB_PLANES + plane, plate->stride);
}

/* Floats that are not negative order as their bits do, and a maximum of integers vectorises. */
static int32_t peak_bits(const float *rates, int32_t count)
{
    int32_t peak = 0;
    for (int32_t x = 0; x < count; x++) {
        int32_t bits;
        memcpy(&bits, &rates[x], sizeof bits);
        peak = MAX(peak, bits);
    }
    return peak;
}

static void take_row(void *taker, int32_t y, const float *const planes[RGBA_PLANES])
{
    const Work *work = taker;
    const Plate *plate = work->plate;
    const Rectangle area = work->response->part->array->effective;
    float *rates = ROW(plate->rates, area.y + y, plate->stride) + area.x;
    response_apply(work->response, work->kernels, y, planes, 0, area.width, rates);
    work->row_peaks[y] = peak_bits(rates, area.width);
    for (int32_t i = 0; plate->colour && i < RGB_PLANES; i++)
        memcpy(ROW(plate->colour, y * RGB_PLANES + i, plate->stride), planes[i],
               rows_bytes(1, area.width));
}

void plate_expose(Plate *plate, Picture picture, const View *view, Blur blur,
                  const Response *response, const SensorKernels *kernels, Workers *workers)
{
    g_autofree int32_t *row_peaks = g_new(int32_t, view->height);
    Work work = {plate, response, kernels, row_peaks};
    const Projection projection = {picture, *view, blur, RGB_PLANES, take_row, &work};
    lens_project(&projection, kernels, workers);

    int32_t peak = 0;
    for (int32_t y = 0; y < view->height; y++)
        peak = MAX(peak, row_peaks[y]);
    memcpy(&plate->peak_rate, &peak, sizeof peak);
    column_sums_forget(&plate->sums);
}

static void blend_rows(float *restrict rows, const float *others, float share, size_t count)
{
    for (size_t i = 0; i < count; i++)
        rows[i] += share * (others[i] - rows[i]);
}

void plate_blend(Plate *plate, const Plate *other, float share, const SensorPart *part)
{
    blend_rows(plate->rates, other->rates, share,
               (size_t)plate->stride * (size_t)part->array->height);
    if (plate->colour)
        blend_rows(plate->colour, other->colour, share,
                   (size_t)plate->stride * RGB_PLANES * (size_t)part->array->effective.height);
    plate->peak_rate = MAX(plate->peak_rate, other->peak_rate);
    column_sums_forget(&plate->sums);
}

Window plate_part_of(const Plate *plate, Window window)
{
    const Ticks start = CLAMP(plate->shown.start, window.start, window.end);
    return (Window){start, CLAMP(plate->shown.end, start, window.end)};
}
