/* A still picture as the sensor has it: through the lens and the colour filters, once. */
#pragma once

#include "sensor/optics/deferred_colour.h"
#include "sensor/optics/lens.h"
#include "sensor/optics/response.h"
#include "sensor/smear/column_sums.h"
#include "sensor/transfer_log.h"

typedef struct {
    Window shown;
    int32_t stride;
    /* Electrons a second in the standard light's level, for every row of every stage. */
    float *rates;
    float *row_peaks;
    float peak_rate;
    float *colour; /* RGB planes of each effective row, for truth; NULL unless asked for */
    DeferredColour *deferred_colour; /* in its place, for video */
    ColumnSums sums;
} Plate;

Plate *plate_new(const SensorPart *part, bool with_colour);
void plate_free(Plate *plate);

void plate_expose(Plate *plate, Picture picture, const View *view, Blur blur,
                  const Response *response, const SensorKernels *kernels, Workers *workers);

/* Moves `plate` by that share towards `other`, which is of no use afterwards. */
void plate_blend(Plate *plate, Plate *other, float share, const SensorPart *part);

const float *plate_colour_row(const Plate *plate, int32_t y, int32_t plane);

/* The part of `window` in which the plate is shown. It may be empty. */
static inline Window plate_part_of(const Plate *plate, Window window)
{
    const Ticks start = CLAMP(plate->shown.start, window.start, window.end);
    return (Window){start, CLAMP(plate->shown.end, start, window.end)};
}
