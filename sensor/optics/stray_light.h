/* Light that ends up in the wrong photosite: the lens's flare, and the sensor's crosstalk. Both
 * need more than one row, so they are applied to a map once all its rows are there. */
#pragma once

#include "sensor/optics/photocurrent_map.h"
#include "sensor/optics/response.h"

/* The map keeps the share 1 - flare of its own light, and gains `veil` all over. Then each
 * photosite gives the share `crosstalk` to each neighbour. At the edges, the opposite one stands
 * in. */
void stray_light_apply(PhotocurrentMap *map, const Conditions *conditions, const Response *response,
                       Vector3 veil, const SensorKernels *kernels);
