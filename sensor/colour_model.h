/* How the sensor sees colour in a given light, and how the eye does. Spectra are used only here and
 * while a scene is drawn. What comes out is, for each filter, its responses to R, G and B. */
#pragma once

#include "scene/spectral/observer.h"
#include "sensor/conditions.h"

/* What an ISP is told of one light. A filter before the lens is left out: a camera cannot know of
 * it. */
typedef struct {
    /* Electrons a second behind each filter, for an R, G or B of 1 at the standard luminance. */
    Vector3 responses[MOST_FILTERS];
    /* From the R, G and B that those responses imply to the truth's. It keeps white, and has the
     * least squared error on the chart. Without spectra it is the identity. */
    Matrix3 correction;
} Calibration;

enum { CALIBRATION_A, CALIBRATION_D65, FIXED_CALIBRATIONS };

typedef struct {
    Calibration own, fixed[FIXED_CALIBRATIONS];
    double kelvin; /* the main light's correlated colour temperature */
    /* For each light. */
    Vector3 filtered_responses[LIGHTS][MOST_FILTERS];
    Matrix3 to_truth[LIGHTS];  /* from the scene's RGB */
    Vector3 white_xyz[LIGHTS]; /* zero without spectra */
} ColourModel;

ColourModel colour_model_of(const Conditions *conditions);
bool colour_model_is_same(const Conditions *a, const Conditions *b);

/* Under a black body, whatever the conditions' own light is. */
Calibration colour_model_black_body(const Conditions *conditions, double kelvin);

/* As in a calibration, but behind the filter on the lens, and in either light. */
void colour_model_responses(const Conditions *conditions, int32_t light,
                            Vector3 responses[MOST_FILTERS]);

/* The sensor's spectral sensitivities behind that filter. */
Observer colour_model_sensor(const ColourFilters *filters, LightFilter light_filter);
