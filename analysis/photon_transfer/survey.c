#include "analysis/photon_transfer/survey.h"

#include <math.h>

enum { LARGEST_CELL = 4, SMALLEST_EVEN_SIDE = 64 };
/* Signals that differ by more than this factor are of different colours, or of uneven light. */
static const double CONTRAST = 1.06;
/* Places that agree within this factor are measured together. */
static const double TWIN_CONTRAST = 1.01;
/* A border with less than this share of the middle's signal is covered. */
static const double COVERED_SHARE = 0.1;

typedef struct {
    const Codes *dark, *bright;
} Pair;

static double signal_in(Pair pair, Phase phase)
{
    return codes_mean(pair.bright, phase) - codes_mean(pair.dark, phase);
}

/* Half as wide and high, with the same phase. */
static CcdtgRectangle middle_of(CcdtgRectangle area)
{
    return (CcdtgRectangle){area.x + area.width / 4 / LARGEST_CELL * LARGEST_CELL,
                            area.y + area.height / 4 / LARGEST_CELL * LARGEST_CELL, area.width / 2,
                            area.height / 2};
}

/* How many lines like `edge` are covered, going by these steps. */
static int32_t covered_lines(Pair pair, CcdtgRectangle edge, int32_t x_step, int32_t y_step,
                             double least)
{
    const int32_t most = (x_step ? pair.dark->width : pair.dark->height) / 4;
    int32_t count = 0;
    for (; count < most && signal_in(pair, codes_every_pixel(edge)) < least; count++) {
        edge.x += x_step;
        edge.y += y_step;
    }
    return count < most ? count : 0;
}

static CcdtgRectangle lit_area(Pair pair)
{
    const int32_t width = pair.dark->width;
    const int32_t height = pair.dark->height;
    const double least =
        COVERED_SHARE *
        signal_in(pair, codes_every_pixel(middle_of((CcdtgRectangle){0, 0, width, height})));
    const int32_t left = covered_lines(pair, (CcdtgRectangle){0, 0, 1, height}, 1, 0, least);
    const int32_t right =
        covered_lines(pair, (CcdtgRectangle){width - 1, 0, 1, height}, -1, 0, least);
    const int32_t top = covered_lines(pair, (CcdtgRectangle){0, 0, width, 1}, 0, 1, least);
    const int32_t bottom =
        covered_lines(pair, (CcdtgRectangle){0, height - 1, width, 1}, 0, -1, least);
    return (CcdtgRectangle){left, top, width - left - right, height - top - bottom};
}

static bool are_alike(double a, double b)
{
    return fmax(a, b) <= CONTRAST * fmin(a, b);
}

/* Whether each place is like the one that is left once these bits of its column and row are
 * cleared. */
static bool ignores_bits(const double signals[LARGEST_CELL * LARGEST_CELL], int32_t bits)
{
    bool alike = true;
    for (int32_t i = 0; i < LARGEST_CELL * LARGEST_CELL; i++)
        alike &= are_alike(signals[i], signals[i & ~(bits * LARGEST_CELL + bits)]);
    return alike;
}

/* Bayer's greens lie on a diagonal and agree. Which of the others is red, an image cannot tell. */
static const char *guess_mosaic(const double signals[LARGEST_CELL * LARGEST_CELL], int32_t cell)
{
    static const char *const NAMES[2][2] = {
        {"G R/B G", "R G/G B"},
        {"G G R R/G G R R/B B G G/B B G G", "R R G G/R R G G/G G B B/G G B B"}};
    const ptrdiff_t step = cell / 2;
    const bool falls = are_alike(signals[0], signals[step * (LARGEST_CELL + 1)]);
    const bool rises = are_alike(signals[step], signals[step * LARGEST_CELL]);
    if (cell == 1)
        return "none";
    return (falls || rises) && (cell == 2 || ignores_bits(signals, 1)) ? NAMES[cell > 2][rises]
                                                                       : NULL;
}

/* In the dark, a pixel is no brighter for being more sensitive than its neighbour. Each dark is
 * used for one side of that, so that their noise cannot agree. */
static bool shows_sensitivity(const Codes *const darks[2], const Codes *bright, Phase phase)
{
    double agreement = 0;
    int64_t count = 0;
    for (int32_t y = phase.y; y < phase.area.height; y += phase.cell) {
        const ptrdiff_t line = (ptrdiff_t)(phase.area.y + y) * bright->width + phase.area.x;
        for (ptrdiff_t i = line + phase.x, j = 0; (j = i + phase.cell) < line + phase.area.width;
             i = j, count++) {
            const double product = (double)(darks[1]->samples[i] - darks[1]->samples[j]) *
                                   (bright->samples[i] - bright->samples[j] - darks[0]->samples[i] +
                                    darks[0]->samples[j]);
            agreement += (product > 0) - (product < 0);
        }
    }
    return agreement > 0.02 * (double)count + 5 * sqrt((double)count);
}

Survey survey_images(const Codes *const darks[2], const Codes *bright)
{
    const Pair pair = {darks[0], bright};
    const CcdtgRectangle area = lit_area(pair);
    double signals[LARGEST_CELL * LARGEST_CELL];
    int32_t most = 0;
    for (int32_t i = 0; i < LARGEST_CELL * LARGEST_CELL; i++) {
        signals[i] =
            signal_in(pair, (Phase){i % LARGEST_CELL, i / LARGEST_CELL, LARGEST_CELL, area, 0});
        most = signals[i] > signals[most] ? i : most;
    }
    const int32_t cell = ignores_bits(signals, 3) ? 1 : ignores_bits(signals, 2) ? 2 : LARGEST_CELL;
    Phase lit = {most % cell, most / LARGEST_CELL % cell, cell, area, 0};
    for (int32_t i = 0; i < cell * cell; i++) {
        const bool is_twin =
            i != lit.y * cell + lit.x &&
            signals[i / cell * LARGEST_CELL + i % cell] * TWIN_CONTRAST > signals[most];
        lit.twins |= (uint32_t)is_twin << i;
    }

    Phase even = lit;
    for (Phase inner = lit; MIN(even.area.width, even.area.height) >= 2 * SMALLEST_EVEN_SIDE;
         even = inner) {
        inner.area = middle_of(even.area);
        if (are_alike(signal_in(pair, inner), signal_in(pair, even)))
            break;
    }
    return (Survey){lit, even, guess_mosaic(signals, cell), shows_sensitivity(darks, bright, lit)};
}
