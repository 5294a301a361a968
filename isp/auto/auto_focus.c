#include "isp/auto/auto_focus.h"

#include <math.h>

static const struct {
    int32_t places;
    double step; /* as a share of the reach */
} STAGES[FOCUS_STAGES] = {{MOST_FOCUS_PLACES, 0.5}, {3, 0.14}, {3, 0.04}};

/* A blank wall's sharpness scatters by less than this. */
static const double LEAST_SHARPNESS = 3e-5;
/* Over the lens's travel, a clue that is worth following changes by this factor. */
static const double LEAST_PEAK = 1.3;
/* It looks again once the sharpness has been off by this share, and steady, for so many frames. */
static const double ODD_CHANGE = 0.15;
enum { ODD_FRAMES = 3 };
/* Fewer clipped samples than this may be hot pixels. */
enum { LEAST_LAMP = 200 };

static double place_um(const AutoFocus *loop, double index, double reach_um)
{
    const double steps = index - (STAGES[loop->stage].places - 1) / 2.0;
    return round(loop->centre_um + steps * STAGES[loop->stage].step * reach_um);
}

/* A texture's sharpness falls as one over its blur squared, and the squares of blurs add. So one
 * over the sharpness is a parabola. This finds its lowest point, as an index of the places. */
static double find_peak(const AutoFocus *loop, int32_t best)
{
    const int32_t last = STAGES[loop->stage].places - 1;
    const int32_t middle = CLAMP(best, 1, last - 1);
    double blurs[3];
    for (int32_t i = 0; i < 3; i++)
        blurs[i] = 1 / (loop->clues[loop->clue][middle - 1 + i] + LEAST_SHARPNESS);
    const double bend = blurs[0] - 2 * blurs[1] + blurs[2];
    const double peak = bend > 0 ? middle + (blurs[0] - blurs[2]) / (2 * bend) : best;
    return CLAMP(peak, best - (best == 0 ? 1 : 0.5), best + (best == last ? 1 : 0.5));
}

static void rest_at(AutoFocus *loop, double lens_um)
{
    *loop = (AutoFocus){.lens_um = lens_um, .stage = FOCUS_STAGES, .usual_sharpness = -1};
}

static int32_t find_best(const AutoFocus *loop, FocusClue clue)
{
    int32_t best = 0;
    for (int32_t i = 1; i < STAGES[loop->stage].places; i++)
        best = loop->clues[clue][i] > loop->clues[clue][best] ? i : best;
    return best;
}

static bool follows_lens(const AutoFocus *loop, FocusClue clue)
{
    double least = INFINITY;
    for (int32_t i = 0; i < MOST_FOCUS_PLACES; i++)
        least = fmin(least, loop->clues[clue][i]);
    return (least > 0 || clue == CLUE_SHARPNESS) &&
           loop->clues[clue][find_best(loop, clue)] > LEAST_PEAK * least + LEAST_SHARPNESS;
}

static void end_stage(AutoFocus *loop, double reach_um)
{
    if (loop->stage == 0)
        loop->clue = follows_lens(loop, CLUE_SHARPNESS) ? CLUE_SHARPNESS : CLUE_LAMP;
    const double peak_um = place_um(loop, find_peak(loop, find_best(loop, loop->clue)), reach_um);
    if (loop->stage == 0 && !follows_lens(loop, loop->clue)) {
        rest_at(loop, loop->start_um);
    } else if (loop->stage == FOCUS_STAGES - 1) {
        rest_at(loop, CLAMP(peak_um, -reach_um, reach_um));
    } else {
        const double room_um = reach_um * (1 - STAGES[loop->stage + 1].step);
        *loop = (AutoFocus){.stage = loop->stage + 1,
                            .clue = loop->clue,
                            .centre_um = CLAMP(peak_um, -room_um, room_um)};
    }
}

static void search(AutoFocus *loop, const Statistics *statistics, double frame_um, double reach_um)
{
    const double clipped = statistics->histogram[HISTOGRAM_BINS - 1];
    if (loop->stage == 0 && loop->asked == 0)
        loop->start_um = loop->lens_um;
    for (int32_t i = 0; i < STAGES[loop->stage].places; i++) {
        if (place_um(loop, i, reach_um) == frame_um) {
            loop->clues[CLUE_SHARPNESS][i] = statistics->sharpness;
            loop->clues[CLUE_LAMP][i] = clipped > LEAST_LAMP ? 1e6 / clipped : 0;
            loop->measured |= 1U << i;
        }
    }
    if (loop->measured + 1 == 1U << STAGES[loop->stage].places)
        end_stage(loop, reach_um);
    if (auto_focus_rests(loop))
        return;
    /* It goes round again for a place whose frame had no picture. */
    const int32_t places = STAGES[loop->stage].places;
    while (loop->measured >> loop->asked % places & 1)
        loop->asked++;
    loop->lens_um = place_um(loop, loop->asked++ % places, reach_um);
}

static bool differ(double a, double b, double share)
{
    return fabs(a - b) > share * fmax(a, b) + LEAST_SHARPNESS;
}

static void watch(AutoFocus *loop, double sharpness)
{
    if (loop->usual_sharpness < 0)
        loop->usual_sharpness = sharpness;
    const bool odd = differ(sharpness, loop->usual_sharpness, ODD_CHANGE);
    const bool steady = !differ(sharpness, loop->last_sharpness, ODD_CHANGE / 3);
    loop->odd_frames = odd && steady ? loop->odd_frames + 1 : 0;
    loop->last_sharpness = sharpness;
    /* Things that move slowly through the picture are no reason to look again. */
    if (!odd)
        loop->usual_sharpness += (sharpness - loop->usual_sharpness) / 32;
    if (loop->odd_frames == ODD_FRAMES)
        *loop = (AutoFocus){.lens_um = loop->lens_um};
}

bool auto_focus_step(AutoFocus *loop, const Statistics *statistics, double frame_um,
                     double reach_um)
{
    const double lens_um = loop->lens_um;
    if (!auto_focus_rests(loop))
        search(loop, statistics, frame_um, reach_um);
    else if (frame_um == lens_um)
        watch(loop, statistics->sharpness);
    return loop->lens_um != lens_um;
}
