#include "composite/sync_separator.h"

#include <glib.h>
#include <math.h>

/* A pulse is on time within WINDOW samples. After MOST_MISSES lines with none, any is taken. */
enum { WINDOW = 16, MOST_MISSES = 3, CYCLE = 4, LEAST_SYNC_CODES = 256 };

void sync_separator_init(SyncSeparator *separator, const CompositeStandard *standard, double start)
{
    *separator = (SyncSeparator){.standard = standard,
                                 .start = start,
                                 .misses = MOST_MISSES,
                                 .blanking = (float)standard->blanking,
                                 .sync_depth = (float)(standard->blanking - standard->sync_tip)};
}

/* Over one cycle of the subcarrier, which leaves no chroma. */
static float luma_at(const float *samples, int32_t i)
{
    return (samples[i - 1] + samples[i] + samples[i + 1] + samples[i + 2]) / CYCLE;
}

/* A quarter of the way from the sync's tip to the mean lies within sync, be the picture white or
 * black. */
void sync_separator_measure(SyncSeparator *separator, const float *samples, int32_t count)
{
    const int32_t step = 29;
    float least = INFINITY;
    double sum = 0;
    int32_t terms = 0;
    for (int32_t i = 1; i + CYCLE < count; i += step, terms++) {
        least = MIN(least, luma_at(samples, i));
        sum += luma_at(samples, i);
    }
    const float span = (float)(sum / MAX(terms, 1)) - least;
    separator->slice = span < LEAST_SYNC_CODES ? -1 : least + span / 4;
}

bool sync_separator_is_locked(const SyncSeparator *separator)
{
    return separator->misses < MOST_MISSES;
}

static bool is_low(const SyncSeparator *separator, const float *samples, double place,
                   double later_us)
{
    return luma_at(samples, (int32_t)(place + composite_samples(separator->standard, later_us))) <
           separator->slice;
}

/* The first sample in a pulse that starts in that range, or -1. */
static int32_t find_fall(const SyncSeparator *separator, const float *samples, int32_t from,
                         int32_t end)
{
    for (int32_t i = from; i < end; i++) {
        if (luma_at(samples, i) < separator->slice && luma_at(samples, i - 1) >= separator->slice &&
            is_low(separator, samples, i, 1))
            return i;
    }
    return -1;
}

static bool is_line_sync(const SyncSeparator *separator, const float *samples, double place)
{
    return is_low(separator, samples, place, 3.5) && !is_low(separator, samples, place, 6);
}

static float mean_between(const SyncSeparator *separator, const float *samples, int32_t fall,
                          double from_us, double until_us)
{
    const int32_t first = fall + (int32_t)composite_samples(separator->standard, from_us);
    const int32_t count =
        (int32_t)composite_samples(separator->standard, until_us - from_us) / CYCLE * CYCLE;
    float sum = 0;
    for (int32_t i = 0; i < count; i++)
        sum += samples[first + i];
    return sum / (float)count;
}

/* Clamps on the back porch, and finds where the pulse is half way down. */
static void take_pulse(SyncSeparator *separator, const float *samples, int32_t fall)
{
    if (is_line_sync(separator, samples, fall)) {
        separator->blanking = mean_between(separator, samples, fall, 5.9, 7.5);
        separator->sync_depth = MAX(
            separator->blanking - mean_between(separator, samples, fall, 1, 3.5), LEAST_SYNC_CODES);
    }
    const float half = separator->blanking - separator->sync_depth / 2;
    int32_t i = fall + CYCLE;
    while (i > fall - 2 * CYCLE && samples[i] < half)
        i--;
    const float drop = samples[i] - samples[i + 1];
    separator->start = i + (drop > 0 ? (double)CLAMP((samples[i] - half) / drop, 0, 1) : 0);
    separator->misses = 0;
}

/* The broad pulses start with a line in the first field, and in mid-line in the second. */
static void follow_fields(SyncSeparator *separator, const float *samples)
{
    const CompositeStandard *standard = separator->standard;
    for (int32_t half = 0; half < 2; half++) {
        const double place = separator->start + half * composite_line_samples(standard) / 2;
        const bool is_broad =
            is_low(separator, samples, place, 12) && is_low(separator, samples, place, 22);
        if (is_broad && !separator->was_broad)
            separator->line = standard->first_broad_line + half * (standard->lines / 2);
        separator->was_broad = is_broad;
    }
}

bool sync_separator_find_line(SyncSeparator *separator, const float *samples, int32_t count)
{
    const int32_t length = (int32_t)composite_line_samples(separator->standard);
    const int32_t expected = (int32_t)separator->start;
    const bool searches = !sync_separator_is_locked(separator);
    if (expected + (searches ? 2 : 1) * length + SYNC_REACH > count)
        return false;
    int32_t fall = find_fall(separator, samples, expected - WINDOW,
                             expected + (searches ? length - WINDOW : WINDOW));
    while (searches && fall >= 0 && !is_line_sync(separator, samples, fall))
        fall = find_fall(separator, samples, fall + 1, expected + length - WINDOW);
    if (fall >= 0)
        take_pulse(separator, samples, fall);
    else
        separator->misses = MIN(separator->misses + 1, MOST_MISSES);
    follow_fields(separator, samples);
    return true;
}

void sync_separator_next_line(SyncSeparator *separator)
{
    separator->start += composite_line_samples(separator->standard);
    separator->line = (separator->line + 1) % separator->standard->lines;
}
