#include "composite/monitor.h"

#include <math.h>
#include <string.h>

#include "composite/interpolator.h"
#include "composite/sync_separator.h"
#include "image/pixels.h"

/* The history holds the comb's two lines, and a line that has begun. */
enum { HISTORY = 6 * 1136, MOST_SAMPLES = 1200, MOST_WIDTH = 768, MARGIN = 16, CYCLE = 4 };
/* With less burst than this share, the colour killer shows the signal as grey. */
static const float LEAST_BURST = 0.25F;

/* The subcarrier's two components: at samples 0 and 1 of each four. */
typedef struct {
    float x, y;
} Phasor;

/* The phasors of unit U and V in one line, over the square of their length. */
typedef struct {
    Phasor u, v;
    bool has_colour;
} Axes;

struct Monitor {
    const CompositeStandard *standard;
    SyncSeparator separator;
    Interpolator luma_filter, chroma_filter;
    float *samples; /* index 0 starts a cycle of the subcarrier's clock */
    int32_t count;
    Phasor last_burst;
    CcdtgImage screen;

    float chroma[2][MOST_SAMPLES], luma[MOST_SAMPLES];
    float u[MOST_SAMPLES / CYCLE], v[MOST_SAMPLES / CYCLE];
    float pixels[3][MOST_WIDTH], delayed[2][MOST_WIDTH]; /* Y, U and V; the last line's U and V */
};

Monitor *monitor_new(const CompositeStandard *standard)
{
    Monitor *monitor = g_new0(Monitor, 1);
    monitor->standard = standard;
    monitor->samples = g_new0(float, HISTORY);
    monitor->count = HISTORY;
    sync_separator_init(&monitor->separator, standard, HISTORY);
    interpolator_init_sharp(&monitor->luma_filter);
    interpolator_init_soft(&monitor->chroma_filter, 0.5);
    monitor->screen.planes[0] =
        g_malloc0(ccdtg_image_init(&monitor->screen, CCDTG_PIXELS_BGRX, standard->screen_width,
                                   standard->screen_height, NULL));
    return monitor;
}

void monitor_free(Monitor *monitor)
{
    g_free(monitor->samples);
    g_free(monitor->screen.planes[0]);
    g_free(monitor);
}

const CcdtgImage *monitor_screen(const Monitor *monitor)
{
    return &monitor->screen;
}

static Phasor phasor_at(const float *cycle)
{
    return (Phasor){(cycle[0] - cycle[2]) / 2, (cycle[1] - cycle[3]) / 2};
}

static float dot(Phasor a, Phasor b)
{
    return a.x * b.x + a.y * b.y;
}

/* From the burst's middle, which is clear of its rise and its fall. */
static Phasor measure_burst(const Monitor *monitor)
{
    const CompositeStandard *standard = monitor->standard;
    const int32_t cycles = (int32_t)standard->burst_cycles - 4;
    const int32_t first = (int32_t)lround((monitor->separator.start +
                                           composite_samples(standard, standard->burst_start_us)) /
                                          CYCLE) +
                          2;
    Phasor sum = {0};
    for (ptrdiff_t i = first; i < first + cycles; i++) {
        const Phasor cycle = phasor_at(monitor->samples + i * CYCLE);
        sum = (Phasor){sum.x + cycle.x / (float)cycles, sum.y + cycle.y / (float)cycles};
    }
    return sum;
}

/* The burst lies along -U. PAL's swings by 45 degrees to the side on which the line has V, so two
 * lines' bursts give U, and this one's tells the sign of V. Its size sets the saturation. */
static Axes lock_to_burst(Monitor *monitor)
{
    const CompositeStandard *standard = monitor->standard;
    const Phasor burst = measure_burst(monitor);
    const Phasor last = monitor->last_burst;
    monitor->last_burst = burst;
    const float swing = (float)M_SQRT1_2;
    const Phasor reference =
        standard->is_pal ? (Phasor){(burst.x + last.x) * swing, (burst.y + last.y) * swing} : burst;
    const float least = LEAST_BURST * monitor->separator.sync_depth / 2;
    if (dot(burst, burst) < least * least || dot(reference, reference) < least * least)
        return (Axes){.has_colour = false};
    const float scale =
        (float)(standard->burst / (standard->white - standard->black)) / dot(reference, reference);
    const Phasor u = {-reference.x * scale, -reference.y * scale};
    const Phasor ahead = {u.y, -u.x};
    const float sign = standard->is_pal && dot(burst, ahead) < 0 ? -1 : 1;
    return (Axes){u, {sign * ahead.x, sign * ahead.y}, true};
}

/* It passes the subcarrier whole, and nothing at 0 or at twice its frequency. */
static void band_pass(float *restrict to, const float *from, int32_t count)
{
    to[0] = to[1] = to[count - 2] = to[count - 1] = 0;
    for (int32_t i = 2; i < count - 2; i++)
        to[i] = from[i] / 2 - (from[i - 2] + from[i + 2]) / 4;
}

/* A notch takes all that lies near the subcarrier for colour. A comb takes only what has changed
 * its sign since the line above, or in PAL the second above. */
static const float *separate(Monitor *monitor, const float *signal, int32_t count,
                             MonitorFilter filter)
{
    float(*chroma)[MOST_SAMPLES] = monitor->chroma;
    if (filter == MONITOR_COMB) {
        const ptrdiff_t delay =
            (ptrdiff_t)monitor->standard->stored_width * (monitor->standard->is_pal ? 2 : 1);
        for (int32_t i = 0; i < count; i++)
            chroma[1][i] = (signal[i] - signal[i - delay]) / 2;
    } else {
        band_pass(chroma[0], signal, count);
        band_pass(chroma[1], chroma[0], count);
    }
    band_pass(chroma[0], chroma[1], count);
    return chroma[0];
}

static void demodulate(Monitor *monitor, const float *signal, int32_t count, Axes axes,
                       MonitorFilter filter)
{
    const CompositeStandard *standard = monitor->standard;
    const SyncSeparator *separator = &monitor->separator;
    const float gain = (float)(standard->blanking - standard->sync_tip) / separator->sync_depth;
    const float scale = gain / (float)(standard->white - standard->black);
    const float black = separator->blanking + (float)(standard->black - standard->blanking) / gain;
    const float *chroma = separate(monitor, signal, count, filter);
    const float removed = axes.has_colour ? 1 : 0;
    for (int32_t i = 0; i < count; i++)
        monitor->luma[i] = (signal[i] - removed * chroma[i] - black) * scale;
    for (ptrdiff_t i = 0; i < count / CYCLE; i++) {
        const Phasor cycle = phasor_at(chroma + i * CYCLE);
        monitor->u[i] = dot(cycle, axes.u);
        monitor->v[i] = dot(cycle, axes.v);
    }
}

static uint32_t byte_of(float level)
{
    return (uint32_t)(int32_t)simd_clamp(level * 255 + 0.5F, 0, 255);
}

/* PAL's delay line averages the colour of two lines, which cancels an error of phase. */
static void paint(Monitor *monitor, int32_t row, double left)
{
    const CompositeStandard *standard = monitor->standard;
    const int32_t width = standard->screen_width;
    const double pixel = composite_samples(standard, standard->active_us) / width;
    const int32_t step = interpolator_place(pixel);
    const int32_t cycle_centre = interpolator_place((CYCLE - 1) / 2.0);
    for (int32_t x = 0, place = interpolator_place(left + pixel / 2); x < width;
         x++, place += step) {
        const int32_t cycle = (place - cycle_centre) / CYCLE;
        const Quad terms[QUAD] = {interpolator_terms(&monitor->luma_filter, monitor->luma, place),
                                  interpolator_terms(&monitor->chroma_filter, monitor->u, cycle),
                                  interpolator_terms(&monitor->chroma_filter, monitor->v, cycle)};
        const Quad yuv = simd_sum_each(terms);
        for (int32_t i = 0; i < 3; i++)
            monitor->pixels[i][x] = yuv[i];
    }
    const float own = standard->is_pal ? 0.5F : 1;
    uint32_t *restrict out = (uint32_t *)(void *)pixels_row(&monitor->screen, 0, row);
    for (int32_t x = 0; x < width; x++) {
        const float luma = monitor->pixels[0][x];
        const float blue = (own * monitor->pixels[1][x] + (1 - own) * monitor->delayed[0][x]) *
                           (float)(1 / U_OF_BLUE);
        const float red = (own * monitor->pixels[2][x] + (1 - own) * monitor->delayed[1][x]) *
                          (float)(1 / V_OF_RED);
        const float green = ((float)LUMA_OF_RED * red + (float)LUMA_OF_BLUE * blue) *
                            (float)(-1 / (1 - LUMA_OF_RED - LUMA_OF_BLUE));
        out[x] = GUINT32_TO_LE(byte_of(luma + blue) | byte_of(luma + green) << 8 |
                               byte_of(luma + red) << 16 | 0xFF000000U);
    }
    memcpy(monitor->delayed, monitor->pixels[1], sizeof monitor->delayed);
}

static void show_line(Monitor *monitor, MonitorFilter filter)
{
    const CompositeStandard *standard = monitor->standard;
    const Axes axes = lock_to_burst(monitor);
    const int32_t field = monitor->separator.line >= standard->first_active_lines[1];
    const int32_t row = 2 * (monitor->separator.line - standard->first_active_lines[field]) + field;
    if (row < 0 || row >= standard->screen_height) {
        memset(monitor->delayed, 0, sizeof monitor->delayed);
        return;
    }
    const double left =
        monitor->separator.start + composite_samples(standard, standard->active_start_us);
    const int32_t first = ((int32_t)left - MARGIN) / CYCLE * CYCLE;
    const int32_t count =
        ((int32_t)composite_samples(standard, standard->active_us) + 2 * MARGIN + CYCLE) / CYCLE *
        CYCLE;
    demodulate(monitor, monitor->samples + first, count, axes, filter);
    paint(monitor, row, left - first);
}

static void take_samples(Monitor *monitor, const CcdtgImage *image)
{
    const CompositeStandard *standard = monitor->standard;
    const bool is_frame = image->height == standard->stored_height;
    const int32_t count = is_frame ? standard->frame_samples : image->width * image->height;
    /* A frame starts a cycle, so that its picture does not depend on how many came before. The last
     * burst turns with the clock. */
    const int32_t dropped = monitor->count - HISTORY - (is_frame ? 0 : monitor->count % CYCLE);
    for (int32_t i = 0; i < dropped % CYCLE; i++)
        monitor->last_burst = (Phasor){monitor->last_burst.y, -monitor->last_burst.x};
    monitor->count -= dropped;
    monitor->separator.start -= dropped;
    memmove(monitor->samples, monitor->samples + dropped, (size_t)monitor->count * sizeof(float));
    monitor->samples = g_renew(float, monitor->samples, HISTORY + CYCLE + (size_t)count);
    for (int32_t y = 0; y * image->width < count; y++) {
        const uint8_t *row = pixels_row(image, 0, y);
        float *to = monitor->samples + monitor->count + (ptrdiff_t)y * image->width;
        const ptrdiff_t length = MIN(image->width, count - y * image->width);
        for (ptrdiff_t x = 0; x < length; x++) {
            uint16_t sample = 0;
            memcpy(&sample, row + 2 * x, sizeof sample);
            to[x] = sample;
        }
    }
    monitor->count += count;
    sync_separator_measure(&monitor->separator, monitor->samples + monitor->count - count, count);
}

void monitor_feed(Monitor *monitor, const CcdtgImage *samples, MonitorFilter filter)
{
    /* A frame that finds it without lock is shown twice, so that the first picture is whole. */
    const bool is_frame = samples->height == monitor->standard->stored_height;
    const int32_t passes = is_frame && !sync_separator_is_locked(&monitor->separator) ? 2 : 1;
    for (int32_t pass = 0; pass < passes; pass++) {
        take_samples(monitor, samples);
        while (sync_separator_find_line(&monitor->separator, monitor->samples, monitor->count)) {
            show_line(monitor, filter);
            sync_separator_next_line(&monitor->separator);
        }
    }
}
