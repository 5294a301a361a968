#include "sensor/afe/magnitudes.h"

#include <pthread.h>
#include <string.h>

#include "sensor/noise.h"
#include "support/portable_math.h"

/* These many trials leave correlations below 0.0001, where chance leaves 0.016. */
enum { SWAP_TRIALS = 6000, STEPS_PER_SIGMA = 1024, WIDEST_SIGMAS = 8 };

static _Alignas(64) float table[MAGNITUDES + MAGNITUDE_RUN];

/* Cuts the half normal into parts of equal chance, and gives each its mean square. So the variance
 * is exact. */
static void find_squares(double squares[MAGNITUDES])
{
    const double step = 1.0 / STEPS_PER_SIGMA;
    int32_t part = 0;
    double room = 1; /* left in that part */
    for (int32_t i = 0; i < WIDEST_SIGMAS * STEPS_PER_SIGMA; i++) {
        const double square = (i + 0.5) * step * (i + 0.5) * step;
        double parts = MAGNITUDES * step * sqrt(2 / PI) * portable_exp2(-square / 2 * M_LOG2E);
        while (parts > room && part < MAGNITUDES - 1) {
            squares[part++] += room * square;
            parts -= room;
            room = 1;
        }
        squares[part] += parts * square;
        room -= parts;
    }
}

static double around(const double squares[MAGNITUDES], uint32_t place, uint32_t lag)
{
    return squares[(place + lag) % MAGNITUDES] + squares[(place - lag) % MAGNITUDES] - 2;
}

static void swap(double squares[MAGNITUDES], uint32_t a, uint32_t b)
{
    const double kept = squares[a];
    squares[a] = squares[b];
    squares[b] = kept;
}

/* Swaps two entries if that brings the squares' covariances nearer to 0. */
static void try_swap(double squares[MAGNITUDES], double covariances[MAGNITUDE_RUN], uint32_t a,
                     uint32_t b)
{
    if ((a - b + MAGNITUDE_RUN) % MAGNITUDES <= 2 * MAGNITUDE_RUN)
        return;
    double after[MAGNITUDE_RUN] = {0};
    double worse = 0;
    for (uint32_t lag = 1; lag < MAGNITUDE_RUN; lag++) {
        after[lag] = covariances[lag] + (squares[b] - squares[a]) *
                                            (around(squares, a, lag) - around(squares, b, lag));
        worse += after[lag] * after[lag] - covariances[lag] * covariances[lag];
    }
    if (worse < 0) {
        swap(squares, a, b);
        memcpy(covariances, after, sizeof after);
    }
}

static void fill_table(void)
{
    const NoiseKey key = noise_key(0, NOISE_MAGNITUDES, 0, 0);
    double squares[MAGNITUDES] = {0};
    find_squares(squares);
    for (uint32_t i = 1; i < MAGNITUDES; i++)
        swap(squares, i, noise_second_bits(key, i) % (i + 1));

    double covariances[MAGNITUDE_RUN] = {0};
    for (uint32_t i = 0; i < MAGNITUDES; i++) {
        for (uint32_t lag = 1; lag < MAGNITUDE_RUN; lag++)
            covariances[lag] += (squares[i] - 1) * around(squares, i, lag) / 2;
    }
    for (uint32_t i = 0; i < SWAP_TRIALS; i++)
        try_swap(squares, covariances, noise_bits(key, i) % MAGNITUDES,
                 (noise_bits(key, i) >> 16) % MAGNITUDES);

    for (uint32_t i = 0; i < MAGNITUDES + MAGNITUDE_RUN; i++)
        table[i] = (float)sqrt(squares[i % MAGNITUDES] / MAGNITUDE_TERMS);
}

const float *magnitudes_table(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_table);
    return table;
}
