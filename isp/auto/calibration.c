#include "isp/auto/calibration.h"

#include <math.h>
#include <string.h>

#include "support/colour.h"

ColourCorrection calibration_of_facts(const CcdtgFacts *facts)
{
    ColourCorrection correction;
    memcpy(correction.gains, facts->white_balance, sizeof correction.gains);
    memcpy(correction.matrix, facts->color_matrix, sizeof correction.matrix);
    return correction;
}

void calibration_to_facts(const ColourCorrection *correction, CcdtgFacts *facts)
{
    memcpy(facts->white_balance, correction->gains, sizeof correction->gains);
    memcpy(facts->color_matrix, correction->matrix, sizeof correction->matrix);
}

ColourCorrection calibration_at(const Locus *locus, double mired)
{
    const double place = (CLAMP(mired, LEAST_MIRED, MOST_MIRED) - LEAST_MIRED) / MIRED_STEP;
    const int32_t below = MIN((int32_t)place, LOCUS_POINTS - 2);
    const double share = place - below;
    const ColourCorrection *above = &locus->points[below + 1];
    ColourCorrection mixed = locus->points[below];
    for (int32_t i = 0; i < locus->channels; i++) {
        mixed.gains[i] += share * (above->gains[i] - mixed.gains[i]);
        for (int32_t row = 0; row < 3; row++)
            mixed.matrix[row][i] += share * (above->matrix[row][i] - mixed.matrix[row][i]);
    }
    return mixed;
}

double calibration_mired_of(const Locus *locus, const double *gains)
{
    int32_t best = LEAST_MIRED;
    double least_spread = INFINITY;
    for (int32_t mired = LEAST_MIRED; mired <= MOST_MIRED; mired++) {
        const ColourCorrection place = calibration_at(locus, mired);
        double sum = 0;
        double squares = 0;
        for (int32_t i = 0; i < locus->channels; i++) {
            const double ratio = gains[i] / place.gains[i];
            sum += ratio;
            squares += ratio * ratio;
        }
        if (squares / (sum * sum) < least_spread) {
            least_spread = squares / (sum * sum);
            best = mired;
        }
    }
    return best;
}

static Vector3 column_of(const ColourCorrection *correction, int32_t channel)
{
    return (Vector3){{correction->matrix[0][channel], correction->matrix[1][channel],
                      correction->matrix[2][channel]}};
}

ColourCorrection calibration_conform(const ColourCorrection *wanted,
                                     const ColourCorrection *calibrated, int32_t channels)
{
    ColourCorrection conformed = *wanted;
    if (channels <= 3)
        return conformed;

    /* Each channel's response to R, G and B, after the wanted gain. */
    Vector3 responses[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < channels; i++)
        responses[i] = column_of(calibrated, i);
    const Matrix3 to_response = matrix_inverse_gram(responses, channels);
    Matrix3 effect = {0}; /* of the wanted gains and matrix, on R, G and B */
    for (int32_t i = 0; i < channels; i++) {
        responses[i] = vector_scale(matrix_apply(to_response, responses[i]),
                                    wanted->gains[i] / calibrated->gains[i]);
        for (int32_t row = 0; row < 3; row++)
            effect.rows[row] =
                vector_add(effect.rows[row], vector_scale(responses[i], wanted->matrix[row][i]));
    }
    const Matrix3 to_column = matrix_multiply(effect, matrix_inverse_gram(responses, channels));
    for (int32_t i = 0; i < channels; i++) {
        const Vector3 column = matrix_apply(to_column, responses[i]);
        for (int32_t row = 0; row < 3; row++)
            conformed.matrix[row][i] = column.v[row];
    }
    return conformed;
}
