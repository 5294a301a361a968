#include "tools/waveforms/timing_diagram.h"

#include <math.h>

enum {
    WIDTH = 1000,
    LEFT = 100,
    RIGHT = 24,
    TOP = 52,
    LANE = 28,
    SWING = 16,
    CURVE_LANE = 140,
    BOTTOM = 34,
    MOST_MARKS = 24
};
/* Edges that are nearer than this many pixels are drawn as one band. */
static const double CROWDED = 1.2;

static double x_of(const Waveform *waveform, int64_t time_ns)
{
    return LEFT + (double)(time_ns - waveform->first_ns) /
                      (double)(waveform->last_ns - waveform->first_ns) * (WIDTH - LEFT - RIGHT);
}

/* Rounds up to 1, 2 or 5 times a power of ten. */
static double round_step(double least)
{
    const double power = pow(10, floor(log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static void write_axes(const Waveform *waveform, FILE *file, int32_t bottom)
{
    const guint lines = waveform->line_starts_ns->len;
    const gint64 every = (gint64)round_step(fmax(1, (double)lines / MOST_MARKS));
    fprintf(file, "<text x='%d' y='%d' text-anchor='end' fill='#666'>line</text>\n", LEFT - 16,
            TOP - 10);
    for (guint i = 0; i < lines; i++) {
        const double x = x_of(waveform, g_array_index(waveform->line_starts_ns, int64_t, i));
        if ((waveform->first_line + i) % every == 0 && x >= LEFT && x < WIDTH - RIGHT)
            fprintf(file,
                    "<path d='M%.1f %dV%d' stroke='#ddd'/><text x='%.1f' y='%d' "
                    "text-anchor='middle' fill='#666'>%" G_GINT64_FORMAT "</text>\n",
                    x, TOP - 6, bottom, x, TOP - 10, waveform->first_line + i);
    }

    const int64_t span_ns = waveform->last_ns - waveform->first_ns;
    const int64_t step_ns = (int64_t)round_step(fmax(1, (double)span_ns / 10));
    const bool in_ms = step_ns >= 500000;
    for (int64_t ns = 0; ns <= span_ns; ns += step_ns) {
        const double x = x_of(waveform, waveform->first_ns + ns);
        fprintf(file,
                "<path d='M%.1f %dv5' stroke='#666'/><text x='%.1f' y='%d' text-anchor='middle' "
                "fill='#666'>%g %s</text>\n",
                x, bottom, x, bottom + 19, (double)ns / (in_ms ? 1e6 : 1e3),
                in_ms ? "ms" : "&#181;s");
    }
}

/* The names of wires and chips are our own, so they need no escaping. */
static void write_lane(const Waveform *waveform, FILE *file, const Lane *lane, int32_t top)
{
    const char *colour = lane->wire.settable ? "#b3541e" : "#14507a";
    const LevelPoint *edges = (const LevelPoint *)(void *)lane->points->data;
    const guint count = lane->points->len;
    g_autoptr(GString) trace = g_string_new(NULL);
    bool high = lane->first_level != 0;
    g_string_printf(trace, "M%d %d", LEFT, top + (high ? 0 : SWING));
    for (guint first = 0, end = 0; first < count; first = end) {
        const double from = x_of(waveform, edges[first].time_ns);
        double to = from;
        for (end = first + 1; end < count && x_of(waveform, edges[end].time_ns) - to < CROWDED;
             end++)
            to = x_of(waveform, edges[end].time_ns);
        if (end - first > 2)
            fprintf(file,
                    "<rect x='%.1f' y='%d' width='%.1f' height='%d' fill='%s' opacity='0.35'/>",
                    from, top, to - from, SWING, colour);
        g_string_append_printf(trace, "H%.1fV%d", from, top + (high ? SWING : 0));
        high = high == ((end - first) % 2 == 0);
        if (end - first > 1)
            g_string_append_printf(trace, "H%.1fV%d", to, top + (high ? 0 : SWING));
    }
    fprintf(file,
            "<text x='%d' y='%d' text-anchor='end'>%s</text><path d='%sH%d' fill='none' "
            "stroke='%s'/>\n",
            LEFT - 16, top + SWING - 3, lane->wire.name, trace->str, WIDTH - RIGHT, colour);
}

/* Of the points that share a tenth of a pixel, the first, the extremes and the last are drawn. */
static void write_curve(const Waveform *waveform, FILE *file, const Lane *lane, int32_t top)
{
    const LevelPoint *points = (const LevelPoint *)(void *)lane->points->data;
    const guint count = lane->points->len;
    double least = lane->first_level;
    double most = least + 1e-3;
    for (guint i = 0; i < count; i++) {
        least = fmin(least, points[i].level);
        most = fmax(most, points[i].level);
    }
    const int32_t swing = CURVE_LANE - (LANE - SWING);
    const double scale = swing / (most - least);
    fprintf(file,
            "<g text-anchor='end'><text x='%d' y='%d'>%s</text><g fill='#666' font-size='10'>"
            "<text x='%d' y='%d'>%.3f V</text><text x='%d' y='%d'>%.3f V</text></g></g>"
            "<path fill='none' stroke='#1a7040' stroke-linejoin='round' d='M%d %.1f",
            LEFT - 16, top + swing / 2 + 4, lane->wire.name, LEFT - 16, top + 8, most, LEFT - 16,
            top + swing, least, LEFT, top + (most - lane->first_level) * scale);
    for (guint first = 0, end = 0; first < count; first = end) {
        const double x = x_of(waveform, points[first].time_ns);
        double low = points[first].level;
        double high = low;
        for (end = first + 1; end < count && x_of(waveform, points[end].time_ns) - x < 0.1; end++) {
            low = fmin(low, points[end].level);
            high = fmax(high, points[end].level);
        }
        fprintf(file, "L%.1f %.1f", x, top + (most - points[first].level) * scale);
        if (end - first > 1)
            fprintf(file, "V%.1fV%.1fV%.1f", top + (most - low) * scale,
                    top + (most - high) * scale, top + (most - points[end - 1].level) * scale);
    }
    fprintf(file, "H%d'/>\n", WIDTH - RIGHT);
}

static int32_t top_of(const Waveform *waveform, guint index)
{
    int32_t top = TOP;
    for (guint i = 0; i < index; i++)
        top += ((const Lane *)waveform->lanes->pdata[i])->is_analogue ? CURVE_LANE : LANE;
    return top;
}

void timing_diagram_write(const Waveform *waveform, FILE *file)
{
    Lane *const *lanes = (Lane **)waveform->lanes->pdata;
    const int32_t bottom = top_of(waveform, waveform->lanes->len);
    fprintf(file,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
            "font-family='sans-serif' font-size='12'>\n"
            "<rect width='100%%' height='100%%' fill='white'/>\n<text x='%d' y='20' "
            "font-weight='bold'>%s: %s</text>\n",
            WIDTH, bottom + BOTTOM, LEFT, lanes[0]->wire.chip, waveform->title);
    write_axes(waveform, file, bottom);
    for (guint i = 0; i < waveform->lanes->len; i++)
        (lanes[i]->is_analogue ? write_curve : write_lane)(waveform, file, lanes[i],
                                                           top_of(waveform, i));
    fprintf(file, "</svg>\n");
}
