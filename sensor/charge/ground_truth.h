/* Ground truth: what a perfect three-colour camera would get through the same lens, from the same
 * rows and over the same exposure times. It has no mosaic, no noise and no smear. */
#pragma once

#include "sensor/charge/exposure.h"

enum { GROUND_TRUTH_SCRATCH_ROWS = RGB_PLANES + RGBA_PLANES };

/* Leaves a line's R, G and B in the first three rows of `scratch`: the scene's colour times the
 * exposure, summed over the rows that the line is made of. The imager must keep colour. */
void ground_truth_line(const Exposures *exposures, int32_t line, float *scratch);
