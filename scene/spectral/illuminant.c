#include "scene/spectral/illuminant.h"

#include <math.h>

#include "scene/spectral/observer.h"
#include "scene/spectral/tables.h"
#include "support/portable_math.h"

/* Planck's second radiation constant. */
static const double C2_NM_K = 1.4388e7;
/* The CIE defined its standard lights before that constant was revised, hence these odd values. */
static const double A_KELVIN = 2848 * 1.4388 / 1.435;
static const double DAYLIGHT_REVISION = 1.4388 / 1.438;
static const double WARMEST_DAYLIGHT_KELVIN = 4000;
/* A light that tells colours apart less well than this, compared with an even spectrum, is too
 * narrow to adapt to (assumed). No built-in light is. */
static const double LEAST_GAMUT = 0.05;
/* Where two lights meet, they blend over this width of the canvas (assumed). */
static const double BLEND_WIDTH = 120;

static Spectrum black_body(double kelvin)
{
    Spectrum light;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++) {
        const double nm = spectrum_wavelength_nm(i);
        light.v[i] =
            1 / (nm * nm * nm * nm * nm * (portable_exp2(C2_NM_K / (nm * kelvin) / M_LN2) - 1));
    }
    return light;
}

/* By the method of CIE 15, with its rounding. */
static Spectrum daylight(double kelvin)
{
    if (kelvin < WARMEST_DAYLIGHT_KELVIN)
        return black_body(kelvin);
    const double t = 1000 / kelvin;
    const double x = kelvin <= 7000 ? ((-4.6070 * t + 2.9678) * t + 0.09911) * t + 0.244063
                                    : ((-2.0064 * t + 1.9018) * t + 0.24748) * t + 0.237040;
    const double y = (-3 * x + 2.87) * x - 0.275;
    const double divisor = 0.0241 + 0.2562 * x - 0.7341 * y;
    const double m1 = round(1000 * (-1.3515 - 1.7703 * x + 5.9114 * y) / divisor) / 1000;
    const double m2 = round(1000 * (0.0300 - 31.4424 * x + 30.0717 * y) / divisor) / 1000;
    Spectrum light;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        light.v[i] = CIE_DAYLIGHT[0].v[i] + m1 * CIE_DAYLIGHT[1].v[i] + m2 * CIE_DAYLIGHT[2].v[i];
    return light;
}

static Spectrum unscaled_spectrum(const Lighting *lighting, int32_t light)
{
    switch (lighting->kinds[light]) {
    case ILLUMINANT_NONE:
    case ILLUMINANT_BLACKBODY:
        return black_body(lighting->kelvins[light]);
    case ILLUMINANT_DAYLIGHT:
        return daylight(lighting->kelvins[light]);
    case ILLUMINANT_A:
        return black_body(A_KELVIN);
    case ILLUMINANT_D50:
        return daylight(5000 * DAYLIGHT_REVISION);
    case ILLUMINANT_D65:
        return daylight(6500 * DAYLIGHT_REVISION);
    case ILLUMINANT_MEASURED:
        return lighting->measured;
    default:
        return CIE_LAMPS[lighting->kinds[light] - ILLUMINANT_F2];
    }
}

static Spectrum of_unit_luminance(Spectrum spectrum)
{
    const double luminance = spectrum_dot(&spectrum, &CIE_OBSERVER[1]);
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        spectrum.v[i] /= luminance;
    return spectrum;
}

Spectrum illuminant_spectrum(const Lighting *lighting, int32_t light)
{
    return of_unit_luminance(unscaled_spectrum(lighting, lighting->kinds[light] ? light : 0));
}

static Vector3 white_of(const Spectrum *light)
{
    Vector3 xyz;
    for (int32_t i = 0; i < 3; i++)
        xyz.v[i] = spectrum_dot(light, &CIE_OBSERVER[i]);
    return xyz;
}

/* Whether adapting to `adapted` would blow a signal of the light that is below zero up into a false
 * hue. */
static bool turns_hue(Vector3 white_xyz, const Spectrum *adapted)
{
    const Vector3 margins =
        vector_add(colour_cones(white_xyz), vector_scale(colour_cones(white_of(adapted)), 0.1));
    return margins.v[0] <= 0 || margins.v[1] <= 0 || margins.v[2] <= 0;
}

/* The volume of the colours that surfaces can have in this light, for a white of unit size. */
static double gamut_of(const Spectrum *light)
{
    const Observer eye = observer_eye();
    Matrix3 to_xyz;
    observer_responses(&eye, light, to_xyz.rows);
    const Vector3 ones = {{1, 1, 1}};
    const double size = vector_dot(matrix_apply(to_xyz, ones), ones);
    return matrix_determinant(to_xyz) / (size * size * size);
}

Spectrum illuminant_adapted_to(const Lighting *lighting)
{
    Spectrum light = illuminant_spectrum(lighting, 0);
    const Vector3 white = white_of(&light);
    /* The even spectrum of one step is about a hundredth as strong as the light. */
    Spectrum step;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        step.v[i] = (white.v[0] + white.v[1] + white.v[2]) / SPECTRUM_SAMPLES / 100;
    const double least = LEAST_GAMUT * gamut_of(&step);
    while (gamut_of(&light) < least || turns_hue(white, &light)) {
        for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
            light.v[i] += step.v[i];
    }
    return of_unit_luminance(light);
}

static double distance_from_black_body(Vector3 white_xyz, double kelvin)
{
    const Spectrum light = black_body(kelvin);
    return colour_uv_distance(white_xyz, white_of(&light));
}

double illuminant_correlated_kelvin(Vector3 white_xyz)
{
    double low = 1667;
    double high = 25000;
    while (high - low > 0.05) {
        const double middle = (low + high) / 2;
        if (distance_from_black_body(white_xyz, middle - 0.5) <
            distance_from_black_body(white_xyz, middle + 0.5))
            high = middle;
        else
            low = middle;
    }
    return floor(low + 0.5);
}

double illuminant_second_share(const Lighting *lighting, double across_from_centre)
{
    const double way = fmin(fmax(0.5 + across_from_centre / BLEND_WIDTH, 0), 1);
    return lighting->kinds[1] ? way * way * (3 - 2 * way) : 0;
}
