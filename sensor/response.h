/* From the scene's RGB to each photosite's charge rate: the light's colour, the mosaic, shading. */
#pragma once

#include "sensor/conditions.h"
#include "sensor/kernels.h"
#include "sensor/scene/picture.h"

typedef struct {
    const SensorPart *part;
    int32_t stride;
    float *weights;   /* of R, G and B at each effective column, for each row of the mosaic */
    float *row_gains; /* for each effective row */
} Response;

/* For each colour filter, electrons a second from R, G and B of 1 in the standard light's level. */
void filter_responses(const Conditions *conditions, Vector3 responses[MOST_FILTERS]);

void response_init(Response *response, const Conditions *conditions);
void response_clear(Response *response);

/* `y`, `first` and the indices of `rates` and `colour` count effective pixels. */
void response_apply(const Response *response, const SensorKernels *kernels, int32_t y,
                    const float *const colour[RGB_PLANES], int32_t first, int32_t count,
                    float *rates);
