/* From the scene's RGB to photocurrent: the light's colour, the mosaic and shading. */
#pragma once

#include "scene/draw/picture.h"
#include "sensor/conditions.h"
#include "sensor/kernels.h"

typedef struct {
    const SensorPart *part;
    int32_t stride;
    float *weights;   /* of R, G and B at each effective column, for each row of the mosaic */
    float *row_gains; /* for each effective row */
} Response;

/* Electrons a second behind each filter, for an R, G or B of 1 at the standard luminance. */
void response_of_filters(const Conditions *conditions, Vector3 responses[MOST_FILTERS]);

void response_init(Response *response, const Conditions *conditions);
void response_clear(Response *response);

/* The weights of R, G and B from a column on. `y` and `first` count effective pixels. */
void response_weights(const Response *response, int32_t y, int32_t first,
                      const float *weights[RGB_PLANES]);
