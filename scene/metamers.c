#include "scene/metamers.h"

#include <math.h>

#include "scene/spectral/tables.h"

enum { PAIRS = 3 };

static const Vector3 MIDDLE_COLOURS[PAIRS] = {
    {{0.55, 0.4, 0.3}}, {{0.45, 0.45, 0.45}}, {{0.3, 0.42, 0.55}}};
/* No real surface is quite black or quite white. */
static const double LEAST_REFLECTANCE = 0.03;

/* The two surfaces lie to either side of a smooth reflectance. They differ by what the other
 * observer sees of one primary and the blind one does not, and as much as a reflectance can. */
static void draw_pair(Scene *scene, Point centre, int32_t primary, bool eye_is_blind)
{
    const Matching blind = scene_matching(scene, eye_is_blind, centre.x);
    const Matching other = scene_matching(scene, !eye_is_blind, centre.x);
    Spectrum middle = {{0}};
    Spectrum seen;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++) {
        for (int32_t j = 0; j < 3; j++)
            middle.v[i] += MIDDLE_COLOURS[primary].v[j] * SRGB_REFLECTANCES[j].v[i];
        seen.v[i] = other.weights[i].v[primary];
    }
    const Spectrum change = observer_unseen_part(&blind, &seen);
    double strain = 1e-9;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        strain = fmax(strain,
                      fabs(change.v[i]) / (fmin(middle.v[i], 1 - middle.v[i]) - LEAST_REFLECTANCE));

    /* The right half covers part of the left, so that no seam shows between them. */
    for (int32_t half = 0; half < 2; half++) {
        Spectrum reflectance;
        for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
            reflectance.v[i] = middle.v[i] + (2 * half - 1) * change.v[i] / strain;
        scene_fill_measured(scene,
                            shape_box(half ? centre.x : centre.x - 200, centre.y - 200,
                                      centre.x + 200, centre.y + 200),
                            &reflectance);
    }
}

void metamers_draw(Scene *scene)
{
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.1F));
    for (int32_t pair = 0; pair < PAIRS; pair++) {
        const float x = 300 + 500 * (float)pair;
        draw_pair(scene, (Point){x, 350}, pair, true);
        draw_pair(scene, (Point){x, 850}, pair, false);
    }
}
