/* CIELAB under D65, and the difference of two colours. */
#pragma once

#include "support/colour.h"

typedef struct {
    double l, a, b;
} Lab;

/* Of linear sRGB, with white at 1. */
Lab lab_of(Vector3 rgb);

/* By CIEDE2000. */
double lab_delta_e(Lab p, Lab q);
