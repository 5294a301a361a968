#include "sensor/optics/photocurrent_map.h"

#include <string.h>

typedef struct {
    Plate *plate;
    const Response *response;
    const SensorKernels *kernels;
} Work;

Plate *plate_new(const SensorPart *part, bool with_colour)
{
    Plate *plate = g_new0(Plate, 1);
    plate->shown = (Window){INT64_MIN, INT64_MAX};
    plate->stride = row_stride(sensor_columns(part));
    plate->rates = rows_new(2 * sensor_stages(part), plate->stride);
    plate->row_peaks = g_new0(float, 2 * sensor_stages(part));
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
    g_clear_pointer(&plate->deferred_colour, deferred_colour_free);
    g_free(plate->row_peaks);
    g_free(plate);
}

const float *plate_colour_row(const Plate *plate, int32_t y, int32_t plane)
{
    return ROW(plate->colour, y * RGB_PLANES + plane, plate->stride);
}

static void take_row(void *taker, int32_t y, const float *const planes[RGBA_PLANES])
{
    const Work *work = taker;
    const Plate *plate = work->plate;
    const Rectangle area = work->response->part->array->effective;
    float *rates = ROW(plate->rates, area.y + y, plate->stride) + area.x;
    const float *weights[RGB_PLANES];
    response_weights(work->response, y, 0, weights);
    plate->row_peaks[area.y + y] = work->kernels->filter_colour(
        rates, planes, weights, work->response->row_gains[y], area.width);
    for (int32_t i = 0; plate->colour && i < RGB_PLANES; i++)
        memcpy(ROW(plate->colour, y * RGB_PLANES + i, plate->stride), planes[i],
               rows_bytes(1, area.width));
}

void plate_expose(Plate *plate, Picture picture, const View *view, Blur blur,
                  const Response *response, const SensorKernels *kernels, Workers *workers)
{
    Work work = {plate, response, kernels};
    const Projection projection = {picture, *view, blur, RGB_PLANES, take_row, &work};
    lens_project(&projection, kernels, workers);

    plate->peak_rate = 0;
    for (int32_t row = 0; row < response->part->array->height; row++)
        plate->peak_rate = MAX(plate->peak_rate, plate->row_peaks[row]);
    column_sums_forget(&plate->sums);
}

void plate_blend(Plate *plate, Plate *other, float share, const SensorPart *part)
{
    rows_blend(plate->rates, other->rates, share, part->array->height, plate->stride);
    if (plate->colour)
        rows_blend(plate->colour, other->colour, share, RGB_PLANES * part->array->effective.height,
                   plate->stride);
    else
        plate->deferred_colour = deferred_colour_blend(
            plate->deferred_colour, g_steal_pointer(&other->deferred_colour), share);
    for (int32_t row = 0; row < part->array->height; row++)
        plate->row_peaks[row] = MAX(plate->row_peaks[row], other->row_peaks[row]);
    plate->peak_rate = MAX(plate->peak_rate, other->peak_rate);
    column_sums_forget(&plate->sums);
}
