/* An observer is the eye, or a sensor: a few curves, each of which turns a spectrum into a signal.
 *
 * Pictures stay RGB in spectral light. Their R, G and B are then the weights of the three smooth
 * SRGB_REFLECTANCES, so each signal is a weighted sum of three responses, as it is without spectra.
 * A surface with a measured reflectance is painted with the weights that match it: those that give
 * this observer the same signals, in this light. */
#pragma once

#include "scene/spectral/spectrum.h"
#include "support/colour.h"

enum { MOST_CURVES = 4 };

/* Four curves must be mixes of three, or no three weights could match all four signals. */
typedef struct {
    int32_t count;
    Spectrum curves[MOST_CURVES];
} Observer;

/* What each wavelength of a reflectance adds to the weights that match it. */
typedef struct {
    Vector3 weights[SPECTRUM_SAMPLES];
} Matching;

/* Its signals are X, Y and Z. */
Observer observer_eye(void);

/* Each curve's signals for a pure R, G and B. */
void observer_responses(const Observer *observer, const Spectrum *light, Vector3 *responses);

Matching observer_matching(const Observer *observer, const Spectrum *light);
Vector3 observer_match(const Matching *matching, const Spectrum *reflectance);

/* The part of a change of reflectance that this observer cannot see. */
Spectrum observer_unseen_part(const Matching *matching, const Spectrum *change);
