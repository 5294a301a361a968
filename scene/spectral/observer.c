#include "scene/spectral/observer.h"

#include "scene/spectral/tables.h"

/* Damping leaves a little of each answer out. Solving again for what is left takes that back. */
enum { REFINEMENTS = 3 };

Observer observer_eye(void)
{
    return (Observer){3, {CIE_OBSERVER[0], CIE_OBSERVER[1], CIE_OBSERVER[2]}};
}

void observer_responses(const Observer *observer, const Spectrum *light, Vector3 *responses)
{
    for (int32_t i = 0; i < observer->count; i++) {
        const Spectrum lit = spectrum_product(&observer->curves[i], light);
        for (int32_t primary = 0; primary < 3; primary++)
            responses[i].v[primary] = spectrum_dot(&lit, &SRGB_REFLECTANCES[primary]);
    }
}

Matching observer_matching(const Observer *observer, const Spectrum *light)
{
    Vector3 responses[MOST_CURVES];
    observer_responses(observer, light, responses);
    const Matrix3 inverse = matrix_damped_inverse_gram(responses, observer->count);
    Matching matching = {0};
    for (int32_t step = 0; step < REFINEMENTS * SPECTRUM_SAMPLES; step++) {
        const int32_t sample = step % SPECTRUM_SAMPLES;
        Vector3 *weights = &matching.weights[sample];
        Vector3 missing = {{0}};
        for (int32_t i = 0; i < observer->count; i++) {
            const double signal = observer->curves[i].v[sample] * light->v[sample];
            missing = vector_add(
                missing, vector_scale(responses[i], signal - vector_dot(responses[i], *weights)));
        }
        *weights = vector_add(*weights, matrix_apply(inverse, missing));
    }
    return matching;
}

Vector3 observer_match(const Matching *matching, const Spectrum *reflectance)
{
    Vector3 weights = {{0}};
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        weights = vector_add(weights, vector_scale(matching->weights[i], reflectance->v[i]));
    return weights;
}

Spectrum observer_unseen_part(const Matching *matching, const Spectrum *change)
{
    const Matrix3 inverse = matrix_damped_inverse_gram(matching->weights, SPECTRUM_SAMPLES);
    Spectrum unseen = *change;
    for (int32_t step = 0; step < REFINEMENTS; step++) {
        const Vector3 seen = matrix_apply(inverse, observer_match(matching, &unseen));
        for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
            unseen.v[i] -= vector_dot(matching->weights[i], seen);
    }
    return unseen;
}
