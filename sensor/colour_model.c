#include "sensor/colour_model.h"

#include <string.h>

#include "scene/light.h"
#include "scene/spectral/tables.h"

/* Assumed: the filters for the lens have sharp edges, and pass all or nothing. */
static const int32_t PASSED_NM[][2] = {[PASS_ALL] = {0, 1000},
                                       [PASS_RED] = {590, 1000},
                                       [PASS_GREEN] = {490, 590},
                                       [PASS_BLUE] = {0, 490}};

static const Vector3 WHITE = {{1, 1, 1}};

static Vector3 behind_light_filter(Vector3 primaries, LightFilter light_filter)
{
    for (int32_t i = 0; i < 3; i++) {
        if (light_filter != PASS_ALL && (int32_t)light_filter != PASS_RED + i)
            primaries.v[i] = 0;
    }
    return primaries;
}

/* The filter's matrix row, applied to the scene's colours as they are adapted to the light. */
static Vector3 adapted_response(const ColourFilters *filters, int32_t filter, double kelvin,
                                LightFilter light_filter)
{
    const Matrix3 to_xyz = colour_to_xyz_under(kelvin);
    const Matrix3 primaries = filters->primaries ? *filters->primaries : matrix_invert(RGB_TO_XYZ);
    Vector3 to_primaries = filters->primaries
                               ? filters->responses[filter]
                               : vector_times_matrix(filters->responses[filter], RGB_TO_XYZ);
    to_primaries = behind_light_filter(to_primaries, light_filter);
    return vector_times_matrix(to_primaries, matrix_multiply(primaries, to_xyz));
}

/* A matrix that was measured under D65 gives a negative response to reds in warmer light, which
 * no filter has. So it sets only this filter's response to white, and the shares of R, G and B in
 * that stay as under D65 (assumed). */
static Vector3 scaled_d65_response(const ColourFilters *filters, int32_t filter, double kelvin,
                                   LightFilter light_filter)
{
    const Vector3 to_primaries = filters->responses[filter];
    Vector3 shares = vector_times_matrix(
        filters->primaries ? vector_times_matrix(to_primaries, *filters->primaries) : to_primaries,
        RGB_TO_XYZ);
    /* Even under D65, the ICX252AQ's matrix has its blue filter take 2 % of red away. */
    for (int32_t i = 0; i < 3; i++)
        shares.v[i] = MAX(shares.v[i], 0);

    const double level = vector_dot(adapted_response(filters, filter, kelvin, PASS_ALL), WHITE);
    const Vector3 response = vector_scale(shares, level / vector_dot(shares, WHITE));
    if (!filters->primaries)
        return behind_light_filter(response, light_filter);
    return vector_scale(response,
                        vector_dot(behind_light_filter(to_primaries, light_filter), WHITE) /
                            vector_dot(to_primaries, WHITE));
}

Observer colour_model_sensor(const ColourFilters *filters, LightFilter light_filter)
{
    const int32_t *passed = PASSED_NM[light_filter];
    Spectrum filter;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++) {
        /* A sample stands for the band around it, so one on an edge passes half. */
        const int32_t nm = spectrum_wavelength_nm(i);
        filter.v[i] =
            ((nm > passed[0] && nm <= passed[1]) + (nm >= passed[0] && nm < passed[1])) / 2.0;
    }
    Observer sensor = {.count = filters->mosaic.channel_count};
    for (int32_t i = 0; i < sensor.count; i++)
        sensor.curves[i] = spectrum_product(&filters->sensitivities[i], &filter);
    return sensor;
}

static void unscaled_responses(const ColourFilters *filters, const Lighting *lighting,
                               int32_t light, LightFilter light_filter, Vector3 *responses)
{
    if (illuminant_is_spectral(lighting)) {
        const Observer sensor = colour_model_sensor(filters, light_filter);
        const Spectrum spectrum = illuminant_spectrum(lighting, light);
        observer_responses(&sensor, &spectrum, responses);
        return;
    }
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        responses[i] = (filters->measured_under_d65 ? scaled_d65_response : adapted_response)(
            filters, i, lighting->kelvins[0], light_filter);
}

/* That kind of light if the model has spectra, and else the RGB model's at that temperature. */
static Lighting fixed_lighting(const Conditions *conditions, IlluminantKind kind, double kelvin)
{
    return (Lighting){
        .kinds = {illuminant_is_spectral(&conditions->lighting) ? kind : ILLUMINANT_NONE},
        .kelvins = {kelvin}};
}

void colour_model_responses(const Conditions *conditions, int32_t light,
                            Vector3 responses[MOST_FILTERS])
{
    const ColourFilters *filters = conditions->part->filters;
    const Lighting standard = fixed_lighting(conditions, ILLUMINANT_BLACKBODY, STANDARD_KELVIN);
    unscaled_responses(filters, &standard, 0, PASS_ALL, responses);
    double standard_signal = 0;
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        standard_signal += filters->signal_shares[i] * conditions->part->levels->quoted_rows *
                           vector_dot(responses[i], WHITE);

    const double standard_e_per_s = conditions->parameters.sensitivity_mv_per_s * 1000 /
                                    conditions->parameters.conversion_uv_per_e;
    unscaled_responses(filters, &conditions->lighting, light, conditions->light_filter, responses);
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        responses[i] = vector_scale(responses[i], standard_e_per_s / standard_signal);
}

static Matrix3 to_xyz_in(const Spectrum *light)
{
    const Observer eye = observer_eye();
    Matrix3 to_xyz;
    observer_responses(&eye, light, to_xyz.rows);
    return to_xyz;
}

/* From XYZ to the RGB that it looks like, to an eye that has adapted to this light. */
static Matrix3 adaptation_to(const Spectrum *light)
{
    return matrix_invert(colour_to_xyz_with_white(matrix_apply(to_xyz_in(light), WHITE)));
}

/* To keep white, each row must add up to 1. That leaves it two unknowns, for which this solves. */
static Matrix3 best_correction(const ColourFilters *filters, const Spectrum *light)
{
    const Observer eye = observer_eye();
    const Observer sensor = colour_model_sensor(filters, PASS_ALL);
    const Matching by_eye = observer_matching(&eye, light);
    const Matching by_sensor = observer_matching(&sensor, light);
    const Matrix3 to_truth = matrix_multiply(adaptation_to(light), to_xyz_in(light));

    Vector3 chromas[CHART_PATCHES];
    Matrix3 sums = {0};
    for (int32_t i = 0; i < CHART_PATCHES; i++) {
        const Vector3 seen = observer_match(&by_sensor, &CHART_REFLECTANCES[i]);
        const Vector3 truth =
            matrix_apply(to_truth, observer_match(&by_eye, &CHART_REFLECTANCES[i]));
        chromas[i] = (Vector3){{seen.v[0] - seen.v[1], 0, seen.v[2] - seen.v[1]}};
        for (int32_t row = 0; row < 3; row++)
            sums.rows[row] =
                vector_add(sums.rows[row], vector_scale(chromas[i], truth.v[row] - seen.v[row]));
    }
    Matrix3 correction = matrix_multiply(sums, matrix_damped_inverse_gram(chromas, CHART_PATCHES));
    for (int32_t row = 0; row < 3; row++) {
        correction.rows[row].v[1] = -vector_dot(correction.rows[row], WHITE);
        correction.rows[row].v[row] += 1;
    }
    return correction;
}

static Calibration calibration_in(const Conditions *given, Lighting lighting)
{
    Conditions conditions = *given;
    conditions.lighting = lighting;
    conditions.light_filter = PASS_ALL;
    Calibration calibration = {.correction = IDENTITY_MATRIX};
    if (!illuminant_is_spectral(&lighting)) {
        colour_model_responses(&conditions, 0, calibration.responses);
        return calibration;
    }
    const ColourFilters *filters = given->part->filters;
    const Spectrum light = illuminant_adapted_to(&lighting);
    conditions.lighting = (Lighting){.kinds = {ILLUMINANT_MEASURED}, .measured = light};
    colour_model_responses(&conditions, 0, calibration.responses);
    if (filters->mosaic.channel_count > 1)
        calibration.correction = best_correction(filters, &light);
    return calibration;
}

Calibration colour_model_black_body(const Conditions *conditions, double kelvin)
{
    return calibration_in(conditions, fixed_lighting(conditions, ILLUMINANT_BLACKBODY, kelvin));
}

ColourModel colour_model_of(const Conditions *conditions)
{
    const Lighting *lighting = &conditions->lighting;
    ColourModel model = {
        .own = calibration_in(conditions, *lighting),
        .fixed = {calibration_in(conditions, fixed_lighting(conditions, ILLUMINANT_A, 2856)),
                  calibration_in(conditions, fixed_lighting(conditions, ILLUMINANT_D65, 6504))},
        .kelvin = lighting->kelvins[0],
    };
    for (int32_t light = 0; light < LIGHTS; light++) {
        colour_model_responses(conditions, light, model.filtered_responses[light]);
        model.to_truth[light] = IDENTITY_MATRIX;
        if (!illuminant_is_spectral(lighting))
            continue;
        /* The eye adapts to the main light alone, so the second keeps its tint. */
        const Spectrum spectrum = illuminant_spectrum(lighting, light);
        const Spectrum adapted = illuminant_adapted_to(lighting);
        const Matrix3 to_xyz = to_xyz_in(&spectrum);
        model.white_xyz[light] = matrix_apply(to_xyz, WHITE);
        model.to_truth[light] = matrix_multiply(adaptation_to(&adapted), to_xyz);
    }
    if (lighting->kinds[0] > ILLUMINANT_DAYLIGHT)
        model.kelvin = illuminant_correlated_kelvin(model.white_xyz[0]);
    return model;
}

bool colour_model_is_same(const Conditions *a, const Conditions *b)
{
    return a->part == b->part && a->light_filter == b->light_filter &&
           /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): it has no padding. */
           memcmp(&a->lighting, &b->lighting, sizeof a->lighting) == 0 &&
           a->parameters.sensitivity_mv_per_s == b->parameters.sensitivity_mv_per_s &&
           a->parameters.conversion_uv_per_e == b->parameters.conversion_uv_per_e;
}
