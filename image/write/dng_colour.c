#include "image/write/dng_colour.h"

#include <math.h>
#include <string.h>

#include "image/mosaic.h"
#include "support/colour.h"

static const Vector3 D50 = {{0.96422, 1, 0.82521}};

/* TIFF/EP's colour codes, in the order of the planes. dcraw and LibRaw use the matrix only if the
 * first plane adds to red. Mixed channels have no code, and borrow the nearest. */
static const struct {
    const char *channel;
    uint8_t code;
} PLANES[] = {{"R", 0},  {"Mg", 4},    {"Mg+Ye", 4}, {"G", 1},    {"G+Cy", 1}, {"B", 2},
              {"Cy", 3}, {"Mg+Cy", 3}, {"Ye", 5},    {"G+Ye", 5}, {"W", 6}};

/* The channels in DNG's order, which calls them planes, with their balance in one light. */
typedef struct {
    int32_t count;
    uint8_t codes[CCDTG_MOST_CHANNELS];
    double neutral[CCDTG_MOST_CHANNELS];
    Vector3 to_rgb[CCDTG_MOST_CHANNELS]; /* what each adds to RGB, once it is balanced */
} Planes;

bool dng_colour_has_code(const char *channel)
{
    bool found = false;
    for (size_t plane = 0; plane < G_N_ELEMENTS(PLANES); plane++)
        found |= strcmp(PLANES[plane].channel, channel) == 0;
    return found;
}

uint8_t dng_colour_code(const char *channel)
{
    size_t plane = 0;
    while (plane + 1 < G_N_ELEMENTS(PLANES) && strcmp(PLANES[plane].channel, channel) != 0)
        plane++;
    return PLANES[plane].code;
}

static Planes planes_of(const CcdtgFacts *facts)
{
    const Mosaic mosaic = mosaic_of(facts);
    Planes planes = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(PLANES); i++) {
        for (int32_t channel = 0; channel < mosaic.channel_count; channel++) {
            if (strcmp(PLANES[i].channel, mosaic.channels[channel]) != 0)
                continue;
            planes.codes[planes.count] = PLANES[i].code;
            planes.neutral[planes.count] = 1 / facts->white_balance[channel];
            planes.to_rgb[planes.count++] =
                (Vector3){{facts->color_matrix[0][channel], facts->color_matrix[1][channel],
                           facts->color_matrix[2][channel]}};
        }
    }
    return planes;
}

/* Finds each plane's response to XYZ, scaled so that the strongest gives 1 for D50. `rgb_to_xyz` is
 * the XYZ of the scene's RGB in this light. */
static void find_responses(const Planes *planes, Matrix3 rgb_to_xyz, Vector3 *responses)
{
    const Matrix3 gram = matrix_inverse_gram(planes->to_rgb, planes->count);
    double strongest = 0;
    for (int32_t i = 0; i < planes->count; i++) {
        const Vector3 to_rgb =
            vector_scale(matrix_apply(gram, planes->to_rgb[i]), planes->neutral[i]);
        responses[i] = vector_times_matrix(to_rgb, matrix_invert(rgb_to_xyz));
        strongest = MAX(strongest, vector_dot(responses[i], D50));
    }
    for (int32_t i = 0; i < planes->count; i++)
        responses[i] = vector_scale(responses[i], 1 / strongest);
}

static bool balance_alike(const Planes *a, const Planes *b)
{
    double difference = 0;
    for (int32_t i = 0; i < 3 * a->count; i++)
        difference += fabs(a->to_rgb[i / 3].v[i % 3] - b->to_rgb[i / 3].v[i % 3]);
    return difference < 1e-6;
}

/* dcraw and LibRaw do not adapt to the light as DNG prescribes: they scale the planes and apply the
 * D65 matrix, which for a video sensor in tungsten light is off by a mean dE76 of 15. They do
 * multiply that matrix by the camera calibration, so we choose a calibration that makes the product
 * right for their method. */
static void find_calibration(const Planes *shot, const Vector3 *fixed, float *calibration)
{
    Vector3 wanted[CCDTG_MOST_CHANNELS];
    find_responses(shot, RGB_TO_XYZ, wanted);
    const Matrix3 gram = matrix_inverse_gram(fixed, shot->count);
    /* This is the identity plus the change times the pseudo-inverse. Unlike the wanted matrix times
     * the pseudo-inverse, it can be inverted even with four planes. */
    for (int32_t row = 0; row < shot->count; row++) {
        const Vector3 change = vector_add(wanted[row], vector_scale(fixed[row], -1));
        for (int32_t column = 0; column < shot->count; column++)
            *calibration++ =
                (float)((row == column) + vector_dot(change, matrix_apply(gram, fixed[column])));
    }
}

DngColour dng_colour_of(const CcdtgFacts *facts, const DngCalibration *calibration)
{
    const Planes shot = planes_of(facts);
    Planes references[DNG_ILLUMINANTS];
    Vector3 responses[CCDTG_MOST_CHANNELS] = {0};
    DngColour colour = {.planes = shot.count};
    for (int32_t light = 0; light < DNG_ILLUMINANTS; light++) {
        references[light] = planes_of(&calibration->facts[light]);
        const bool is_d65 = light == 1 && calibration->has_daylight;
        find_responses(&references[light],
                       is_d65 ? RGB_TO_XYZ : colour_to_xyz_under(DNG_ILLUMINANT_KELVIN[light]),
                       responses);
        for (int32_t i = 0; i < 3 * shot.count; i++)
            colour.color_matrices[light][i] = (float)responses[i / 3].v[i % 3];
    }
    for (int32_t i = 0; i < shot.count; i++) {
        colour.plane_codes[i] = shot.codes[i];
        colour.neutral[i] = (float)shot.neutral[i];
        const Vector3 to_xyz = matrix_apply(colour_to_xyz_with_white(D50), references[1].to_rgb[i]);
        for (int32_t row = 0; row < 3; row++)
            colour.forward_matrix[row * shot.count + i] = (float)to_xyz.v[row];
    }
    colour.has_forward_matrix = balance_alike(&references[0], &references[1]);
    find_calibration(&shot, responses, colour.calibration);
    return colour;
}
