#include "isp/auto/auto_white_balance.h"

#include "support/colour.h"
#include "support/portable_math.h"

enum { LEAST_ZONES = ZONES / 16, SEARCH_STEP_MIRED = 4, REFINEMENTS = 16, BAYER_GREEN = 1 };
/* A tint is the distance from grey, in R, G and B as shares of their sum. A zone with the first
 * tint counts a quarter as much as a grey one. No light is taken to lie further from the locus than
 * the second. */
static const double TINT_SCALE = 0.07, MOST_LIGHT_TINT = 0.07;
static const FollowerTuning TUNING_STOPS = {.dead_band = 0.015, .rate = 0.6};

typedef struct {
    int32_t count, channels;
    const double *means[ZONES];
    double weights[ZONES];
} UsableZones;

static UsableZones find_usable(const Statistics *statistics, const CcdtgFacts *facts)
{
    const double darkest = (facts->white_level - facts->black_level) / 4096.0;
    UsableZones zones = {.channels = statistics->channels};
    for (int32_t zone = 0; zone < ZONES; zone++) {
        bool usable = statistics->clipped[zone] <= MOST_CLIPPED_SHARE;
        for (int32_t i = 0; i < statistics->channels; i++)
            usable &= statistics->means[zone][i] > darkest;
        if (usable)
            zones.means[zones.count++] = statistics->means[zone];
    }
    return zones;
}

static double squared_tint(const ColourCorrection *correction, const double *samples)
{
    Vector3 rgb = {{0}};
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++) {
        for (int32_t row = 0; row < 3; row++)
            rgb.v[row] += correction->matrix[row][i] * correction->gains[i] * samples[i];
    }
    const double sum = rgb.v[0] + rgb.v[1] + rgb.v[2];
    return sum > 0 ? fmax(vector_dot(rgb, rgb) / (sum * sum) - 1.0 / 3, 0) : 1;
}

static double greyness(const ColourCorrection *correction, const double *samples, double scale)
{
    const double spread = 1 + squared_tint(correction, samples) / (scale * scale);
    return 1 / (spread * spread);
}

/* What exposure is measured by: green, or the mean of complementary channels. */
static double signal_of(const double *samples, int32_t channels)
{
    double sum = 0;
    for (int32_t i = 0; i < channels; i++)
        sum += samples[i] / channels;
    return channels == 3 ? samples[BAYER_GREEN] : sum;
}

/* Bright zones count for more, since white reflects the most. Zones of one colour count for less,
 * or a wooden table would pass for grey in a warmer light. */
static void weigh(UsableZones *zones, const Locus *locus)
{
    ColourCorrection for_zone = locus->points[LOCUS_POINTS / 3];
    for (int32_t zone = 0; zone < zones->count; zone++) {
        for (int32_t i = 0; i < zones->channels; i++)
            for_zone.gains[i] = 1 / zones->means[zone][i];
        double alike = 0;
        for (int32_t other = 0; other < zones->count; other++)
            alike += greyness(&for_zone, zones->means[other], TINT_SCALE);
        const double signal = signal_of(zones->means[zone], zones->channels);
        zones->weights[zone] = signal * signal * signal * signal / sqrt(alike);
    }
}

/* The last answer gets a head start, so that noise cannot decide between two that are as good. */
static int32_t search_locus(const UsableZones *zones, const Locus *locus, int32_t last_mired)
{
    int32_t best = LEAST_MIRED;
    double best_score = 0;
    for (int32_t mired = LEAST_MIRED; mired <= MOST_MIRED; mired += SEARCH_STEP_MIRED) {
        const ColourCorrection place = calibration_at(locus, mired);
        double score = 0;
        for (int32_t zone = 0; zone < zones->count; zone++)
            score += zones->weights[zone] * greyness(&place, zones->means[zone], TINT_SCALE);
        score *= mired == last_mired ? 1.1 : 1;
        if (score > best_score) {
            best_score = score;
            best = mired;
        }
    }
    return best;
}

/* Moves the gains to the mean of the zones that they make greyest, again and again, and ever more
 * strictly. The signal of a grey stays as it is, so the picture keeps its brightness. */
static ColourCorrection refine(const UsableZones *zones, const ColourCorrection *on_locus)
{
    const int32_t channels = zones->channels;
    double start[CCDTG_MOST_CHANNELS] = {0};
    for (int32_t i = 0; i < channels; i++)
        start[i] = 1 / on_locus->gains[i];

    ColourCorrection refined = *on_locus;
    for (int32_t round = 0; round < REFINEMENTS; round++) {
        double grey[CCDTG_MOST_CHANNELS] = {0};
        for (int32_t zone = 0; zone < zones->count; zone++) {
            const double *means = zones->means[zone];
            const double weight =
                zones->weights[zone] *
                greyness(&refined, means, TINT_SCALE * (1 - 0.6 * round / REFINEMENTS)) /
                signal_of(means, channels);
            for (int32_t i = 0; i < channels; i++)
                grey[i] += weight * means[i];
        }
        const double scale = signal_of(start, channels) / signal_of(grey, channels);
        const double share =
            MOST_LIGHT_TINT / fmax(sqrt(squared_tint(on_locus, grey)), MOST_LIGHT_TINT);
        for (int32_t i = 0; i < channels; i++)
            refined.gains[i] = 1 / (start[i] + share * (grey[i] * scale - start[i]));
    }
    return refined;
}

bool auto_white_balance_step(AutoWhiteBalance *loop, const Statistics *statistics,
                             const CcdtgFacts *facts, const Locus *locus)
{
    UsableZones zones = find_usable(statistics, facts);
    if (zones.count < LEAST_ZONES || zones.channels < 3)
        return false;
    weigh(&zones, locus);
    loop->mired = search_locus(&zones, locus, loop->mired);
    const ColourCorrection on_locus = calibration_at(locus, loop->mired);
    const ColourCorrection goal = refine(&zones, &on_locus);

    bool changed = !loop->has_gains;
    for (int32_t i = 0; i < zones.channels; i++) {
        const double present = portable_log2(loop->has_gains ? loop->gains[i] : goal.gains[i]);
        const double next = follower_step(&loop->followers[i], &TUNING_STOPS, present,
                                          portable_log2(goal.gains[i]));
        if (next == present && loop->has_gains)
            continue;
        loop->gains[i] = round(portable_exp2(next) * 1e4) / 1e4;
        changed = true;
    }
    loop->has_gains = true;
    return changed;
}
