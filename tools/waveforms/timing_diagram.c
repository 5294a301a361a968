#include "tools/waveforms/timing_diagram.h"

#include <math.h>

enum {
    WIDTH = 1000,
    LEFT = 100,
    RIGHT = 24,
    TOP = 52,
    LANE = 28,
    SWING = 16,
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
        if ((waveform->first_line + i) % every == 0)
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
    const int64_t *edges = (const int64_t *)lane->edges_ns->data;
    const guint count = lane->edges_ns->len;
    g_autoptr(GString) trace = g_string_new(NULL);
    bool high = lane->first_high;
    g_string_printf(trace, "M%d %d", LEFT, top + (high ? 0 : SWING));
    for (guint first = 0, end = 0; first < count; first = end) {
        const double from = x_of(waveform, edges[first]);
        double to = from;
        for (end = first + 1; end < count && x_of(waveform, edges[end]) - to < CROWDED; end++)
            to = x_of(waveform, edges[end]);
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

void timing_diagram_write(const Waveform *waveform, FILE *file)
{
    Lane *const *lanes = (Lane **)waveform->lanes->pdata;
    const int32_t bottom = TOP + LANE * (int32_t)waveform->lanes->len;
    fprintf(file,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
            "font-family='sans-serif' font-size='12'>\n"
            "<rect width='100%%' height='100%%' fill='white'/>\n<text x='%d' y='20' "
            "font-weight='bold'>%s: %s</text>\n",
            WIDTH, bottom + BOTTOM, LEFT, lanes[0]->wire.chip, waveform->title);
    write_axes(waveform, file, bottom);
    for (guint i = 0; i < waveform->lanes->len; i++)
        write_lane(waveform, file, lanes[i], TOP + LANE * (int32_t)i);
    fprintf(file, "</svg>\n");
}
