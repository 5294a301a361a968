#include "image/read/colour_space.h"

#include <math.h>

#include "support/portable_math.h"

#define D65 COLOUR_SPACE_D65
#define ILLUMINANT_C .x = 0.310, .y = 0.316

const Primaries COLOUR_SPACE_XYZ = {{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}};

/* By their code points in ITU-T H.273. */
static const Primaries CICP_PRIMARIES[] = {
    [1] = {{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}, {D65}},           /* BT.709 */
    [4] = {{0.670, 0.330}, {0.210, 0.710}, {0.140, 0.080}, {ILLUMINANT_C}},  /* NTSC of 1953 */
    [5] = {{0.640, 0.330}, {0.290, 0.600}, {0.150, 0.060}, {D65}},           /* PAL */
    [6] = {{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, {D65}},           /* SMPTE 170M */
    [7] = {{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, {D65}},           /* SMPTE 240M */
    [8] = {{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}, {ILLUMINANT_C}},  /* film */
    [9] = {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, {D65}},           /* BT.2020 */
    [11] = {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.314, 0.351}}, /* DCI-P3 */
    [12] = {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {D65}},          /* Display P3 */
    [22] = {{0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}, {D65}},          /* EBU 3213 */
};

/* ITU-R BT.2408 puts white at this luminance in PQ, and at this signal in HLG. */
static const double PQ_WHITE_CD_PER_M2 = 203;
static const double HLG_WHITE_SIGNAL = 0.75;

double colour_space_srgb_curve(double encoded, G_GNUC_UNUSED double unused)
{
    return colour_decode_srgb(encoded);
}

double colour_space_bt709_curve(double encoded, G_GNUC_UNUSED double unused)
{
    return encoded < 0.081 ? encoded / 4.5 : portable_pow((encoded + 0.099) / 1.099, 1 / 0.45);
}

double colour_space_pq_curve(double encoded, G_GNUC_UNUSED double unused)
{
    const double root = portable_pow(encoded, 1 / 78.84375);
    return 10000 / PQ_WHITE_CD_PER_M2 *
           portable_pow((root - 0.8359375) / (18.8515625 - 18.6875 * root), 1 / 0.1593017578125);
}

static double hlg_light(double encoded)
{
    return encoded <= 0.5
               ? encoded * encoded / 3
               : (portable_pow(G_E, (encoded - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

static double hlg_curve(double encoded, G_GNUC_UNUSED double unused)
{
    return hlg_light(encoded) / hlg_light(HLG_WHITE_SIGNAL);
}

typedef struct {
    TransferFunction function;
    double parameter;
    bool high_dynamic_range;
} Transfer;

static const Transfer CICP_TRANSFERS[] = {
    [1] = {.function = colour_space_bt709_curve},
    [4] = {.function = portable_pow, .parameter = 2.2},
    [5] = {.function = portable_pow, .parameter = 2.8},
    [6] = {.function = colour_space_bt709_curve},
    [8] = {.function = portable_pow, .parameter = 1},
    [13] = {.function = colour_space_srgb_curve},
    [14] = {.function = colour_space_bt709_curve},
    [15] = {.function = colour_space_bt709_curve},
    [16] = {.function = colour_space_pq_curve, .high_dynamic_range = true},
    [18] = {.function = hlg_curve, .high_dynamic_range = true},
};

/* Fills the raster's lookup table. `black` and `white` are the codes that stand for 0 and 1. */
static void tabulate(Raster *raster, Transfer transfer, double black, double white)
{
    raster->to_linear = g_renew(float, raster->to_linear, raster_levels(raster->type));
    for (int32_t i = 0; i < raster_levels(raster->type); i++)
        raster->to_linear[i] = (float)transfer.function(CLAMP((i - black) / (white - black), 0, 1),
                                                        transfer.parameter);
}

void colour_space_set_transfer(Raster *raster, TransferFunction function, double parameter)
{
    if (raster->type != SAMPLES_FLOAT) {
        tabulate(raster, (Transfer){function, parameter, false}, 0,
                 raster_levels(raster->type) - 1);
        return;
    }
    float *samples = raster->samples;
    for (size_t i = 0; i < raster_sample_count(raster); i += (size_t)raster->channels) {
        for (size_t j = i; j < i + raster->model; j++)
            samples[j] = isfinite(samples[j]) ? (float)function(samples[j], parameter) : samples[j];
    }
}

bool colour_space_gamma_means_srgb(double gamma)
{
    return fabs(gamma * 2.2 - 1) <= 0.02;
}

bool colour_space_is_identity(Matrix3 to_srgb)
{
    for (int32_t i = 0; i < 9; i++) {
        if (!(fabs(to_srgb.rows[i / 3].v[i % 3] - (i / 3 == i % 3)) <= 0.004))
            return false;
    }
    return true;
}

static Vector3 xyz_of(Chromaticity colour)
{
    return (Vector3){{colour.x, colour.y, 1 - colour.x - colour.y}};
}

void colour_space_set_adapted_primaries(Raster *raster, const Primaries *primaries,
                                        Chromaticity neutral)
{
    if (raster->model != MODEL_RGB || !(primaries->white.y > 0 && neutral.y > 0))
        return;
    const Vector3 columns[] = {xyz_of(primaries->red), xyz_of(primaries->green),
                               xyz_of(primaries->blue)};
    Matrix3 to_xyz;
    for (int32_t i = 0; i < 9; i++)
        to_xyz.rows[i / 3].v[i % 3] = columns[i % 3].v[i / 3];
    /* How much of each primary makes white. */
    const Vector3 weights = matrix_apply(
        matrix_invert(to_xyz), vector_scale(xyz_of(primaries->white), 1 / primaries->white.y));
    for (int32_t i = 0; i < 9; i++)
        to_xyz.rows[i / 3].v[i % 3] *= weights.v[i % 3];
    const Matrix3 to_srgb = matrix_multiply(
        matrix_invert(colour_to_xyz_with_white(vector_scale(xyz_of(neutral), 1 / neutral.y))),
        to_xyz);
    for (int32_t i = 0; i < 3; i++) {
        if (!(weights.v[i] > 0 && isfinite(vector_dot(to_srgb.rows[i], to_srgb.rows[i]))))
            return;
    }
    g_free(raster->to_srgb);
    raster->to_srgb =
        colour_space_is_identity(to_srgb) ? NULL : g_memdup2(&to_srgb, sizeof to_srgb);
}

void colour_space_set_primaries(Raster *raster, const Primaries *primaries)
{
    colour_space_set_adapted_primaries(raster, primaries, primaries->white);
}

bool colour_space_set_cicp(Raster *raster, uint8_t primaries, uint8_t transfer, bool full_range)
{
    if (primaries >= G_N_ELEMENTS(CICP_PRIMARIES) || CICP_PRIMARIES[primaries].white.y == 0 ||
        transfer >= G_N_ELEMENTS(CICP_TRANSFERS) || !CICP_TRANSFERS[transfer].function)
        return false;
    const Transfer curve = CICP_TRANSFERS[transfer];
    const double levels = raster_levels(raster->type);
    if (!full_range)
        tabulate(raster, curve, levels * 16 / 256, levels * 235 / 256);
    else if (curve.function != colour_space_srgb_curve)
        tabulate(raster, curve, 0, levels - 1);
    raster->high_dynamic_range = curve.high_dynamic_range;
    colour_space_set_primaries(raster, &CICP_PRIMARIES[primaries]);
    return true;
}

void colour_space_set_adobe_rgb(Raster *raster)
{
    colour_space_set_transfer(raster, portable_pow, 563.0 / 256);
    colour_space_set_primaries(raster,
                               &(Primaries){{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}, {D65}});
}
