/* The chart in each light, as colour-science 0.4.7 (colour-science.org, BSD-3-Clause) works it out:
 * BabelColor's average reflectances, the CIE 1931 observer from 380 to 780 nm in steps of 5, and
 * Bradford's adaptation to D65. Colour temperatures are by Ohno's method (2013). */
#pragma once

#include "tests/support/lab.h"

typedef struct {
    const char *settings;
    double xy[2];
    double kelvin;
    Lab patches[CHART_PATCHES];
} LitChart;

/* Places in the table. */
enum { LIT_BY_D65 = 4, LIT_BY_F11 = 7, LIT_CHART_COUNT = 10 };

extern const LitChart LIT_CHARTS[LIT_CHART_COUNT];
