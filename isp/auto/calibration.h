/* An ISP's colour calibration: the gains and the matrix that are right under black bodies of many
 * temperatures. Their line is the locus, and a place on it is in mired, a million over kelvin. */
#pragma once

#include "ccdtg.h"

enum { LEAST_MIRED = 40, MOST_MIRED = 500, MIRED_STEP = 20 };
enum { LOCUS_POINTS = (MOST_MIRED - LEAST_MIRED) / MIRED_STEP + 1 };

/* As the facts hold them. */
typedef struct {
    double gains[CCDTG_MOST_CHANNELS];
    double matrix[3][CCDTG_MOST_CHANNELS];
} ColourCorrection;

typedef struct {
    int32_t channels;
    ColourCorrection points[LOCUS_POINTS];
} Locus;

ColourCorrection calibration_of_facts(const CcdtgFacts *facts);
void calibration_to_facts(const ColourCorrection *correction, CcdtgFacts *facts);

ColourCorrection calibration_at(const Locus *locus, double mired);
/* The place whose gains are most like these, whatever their scale. */
double calibration_mired_of(const Locus *locus, const double *gains);

/* Returns `wanted`, in a form that the ISP can apply to the sensor that `calibrated` is right for.
 *
 * Four filters that are mixes of three primaries cannot give every set of four signals, so many
 * matrices act alike on those that they can give. The ISP demosaics from three signals in each
 * line, and learns from the matrix how the fourth follows. So it needs the one matrix of those that
 * is a pseudo-inverse of the balanced responses. Any other would make alternate lines differ. */
ColourCorrection calibration_conform(const ColourCorrection *wanted,
                                     const ColourCorrection *calibrated, int32_t channels);
