/* From the scene's RGB to photocurrent: the light's colour, the mosaic, shading and vignetting. */
#pragma once

#include "scene/draw/picture.h"
#include "sensor/conditions.h"
#include "sensor/kernels.h"

typedef struct {
    int32_t stride;
    float *weights;       /* of R, G and B at each effective column, for each row of the mosaic */
    float *leaky_weights; /* the same with crosstalk, where neighbours see the same colour */
    float *row_gains;     /* for each effective row */
} Response;

void response_init(Response *response, const Conditions *conditions);
void response_clear(Response *response);

/* The weights of R, G and B from a column on. `y` and `first` count effective pixels. */
void response_weights(const Response *response, bool leaky, int32_t y, int32_t first,
                      const float *weights[RGB_PLANES]);

/* How much of an effective column's light is the second. The two meet on the optical axis, where
 * distortion moves nothing. */
double response_second_share(const Conditions *conditions, int32_t x);
