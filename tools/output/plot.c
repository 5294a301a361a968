#include "tools/output/plot.h"

#include <math.h>

enum { WIDTH = 520, HEIGHT = 320, LEFT = 58, RIGHT = WIDTH - 16, TOP = 32, BOTTOM = HEIGHT - 46 };

typedef struct {
    double low, high, step;
} Axis;

typedef struct {
    GString *svg;
    Axis x, y;
} Plot;

static void widen(Axis axes[2], const Findings *findings)
{
    for (int32_t i = 0; findings && i < findings->curve_count; i++) {
        const Curve *curve = &findings->curves[i];
        for (guint j = 0; j < curve->points->len; j++) {
            const CurvePoint *point = &g_array_index(curve->points, CurvePoint, j);
            const double reach = curve->style == CURVE_BARS ? 0.5 : 0;
            axes[0] = (Axis){fmin(axes[0].low, point->x - reach),
                             fmax(axes[0].high, point->x + reach), 0};
            axes[1] = (Axis){fmin(axes[1].low, point->y), fmax(axes[1].high, point->y), 0};
        }
    }
}

/* Its ends and its ticks become round numbers. It starts at 0, unless the values lie far from it.
 */
static Axis rounded(Axis axis)
{
    if (axis.low > axis.high)
        return (Axis){0, 1, 0.2};
    axis.low = axis.low > 0 && axis.low < axis.high / 2 ? 0 : axis.low;
    const double least_step = fmax(axis.high - axis.low, 0.05) / 7;
    const double decade = pow(10, floor(log10(least_step)));
    const double step = decade * (least_step <= 2 * decade ? 2 : least_step <= 5 * decade ? 5 : 10);
    const double low = floor(axis.low / step + 0.02) * step;
    return (Axis){low, fmax(ceil(axis.high / step - 0.02) * step, low + step), step};
}

static double across(const Plot *plot, double x)
{
    return LEFT + (x - plot->x.low) / (plot->x.high - plot->x.low) * (RIGHT - LEFT);
}

static double down(const Plot *plot, double y)
{
    return BOTTOM - (y - plot->y.low) / (plot->y.high - plot->y.low) * (BOTTOM - TOP);
}

static void draw_axes(const Plot *plot, const Kind *kind)
{
    for (long i = lround(plot->x.low / plot->x.step); i <= lround(plot->x.high / plot->x.step);
         i++) {
        const double x = across(plot, (double)i * plot->x.step);
        g_string_append_printf(plot->svg,
                               "<path d='M%.1f %dV%d' stroke='#e5e7eb'/>"
                               "<text x='%.1f' y='%d' text-anchor='middle'>%g</text>\n",
                               x, TOP, BOTTOM, x, BOTTOM + 16, (double)i * plot->x.step);
    }
    for (long i = lround(plot->y.low / plot->y.step); i <= lround(plot->y.high / plot->y.step);
         i++) {
        const double y = down(plot, (double)i * plot->y.step);
        g_string_append_printf(plot->svg,
                               "<path d='M%d %.1fH%d' stroke='%s'/>"
                               "<text x='%d' y='%.1f' text-anchor='end'>%g</text>\n",
                               LEFT, y, RIGHT, i ? "#e5e7eb" : "#9ca3af", LEFT - 6, y + 4,
                               (double)i * plot->y.step);
    }
    g_string_append_printf(plot->svg,
                           "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n"
                           "<text transform='translate(14 %d) rotate(-90)' text-anchor='middle'>"
                           "%s</text>\n",
                           (LEFT + RIGHT) / 2, HEIGHT - 10, kind->x_label, (TOP + BOTTOM) / 2,
                           kind->y_label);
}

static const char *colour_of(const Curve *curve, uint32_t index)
{
    static const char *const COLOURS[MOST_PLOTTED_CURVES] = {"#dc2626", "#16a34a", "#2563eb"};
    static const char *const PAIR[2] = {"#2563eb", "#ea580c"};
    const bool is_channel =
        g_strv_contains((const char *[]){"red", "green", "blue", NULL}, curve->name);
    return is_channel ? COLOURS[index % MOST_PLOTTED_CURVES] : PAIR[index % 2];
}

static void draw_point(const Plot *plot, CurveStyle style, const CurvePoint *point, bool is_other)
{
    const double x = across(plot, point->x);
    const double y = down(plot, point->y);
    const double reach = across(plot, point->x + 0.4) - x;
    if (style == CURVE_DOTS)
        g_string_append_printf(plot->svg, "<circle cx='%.1f' cy='%.1f' r='2' stroke='none'/>", x,
                               y);
    else if (is_other)
        g_string_append_printf(plot->svg, "<path d='M%.1f %.1fh%.1f' stroke='#000'/>", x - reach, y,
                               2 * reach);
    else
        g_string_append_printf(plot->svg,
                               "<path d='M%.1f %dV%.1fh%.1fV%dz' fill='#%06x' stroke='#6b7280' "
                               "stroke-width='0.5'/>",
                               x - reach, BOTTOM, y, 2 * reach, BOTTOM, point->colour);
}

static void draw_curves(const Plot *plot, const Findings *findings, bool is_other)
{
    for (int32_t i = 0; findings && i < findings->curve_count; i++) {
        const Curve *curve = &findings->curves[i];
        const bool is_line = curve->style == CURVE_LINE;
        g_string_append_printf(plot->svg, "<g stroke='%s' fill='%s' stroke-width='1.8'%s>%s",
                               colour_of(curve, i), is_line ? "none" : colour_of(curve, i),
                               is_other ? " opacity='0.5' stroke-dasharray='4 3'" : "",
                               is_line ? "<polyline points='" : "");
        for (guint j = 0; j < curve->points->len; j++) {
            const CurvePoint *point = &g_array_index(curve->points, CurvePoint, j);
            if (is_line)
                g_string_append_printf(plot->svg, "%.1f,%.1f ", across(plot, point->x),
                                       down(plot, point->y));
            else
                draw_point(plot, curve->style, point, is_other);
        }
        g_string_append_printf(plot->svg, "%s</g>\n", is_line ? "'/>" : "");
    }
}

char *plot_svg(const Kind *kind, const Findings *findings, const Findings *other)
{
    Axis axes[2] = {{INFINITY, -INFINITY, 0}, {INFINITY, -INFINITY, 0}};
    widen(axes, findings);
    widen(axes, other);
    if (findings->curves[0].style == CURVE_BARS)
        axes[1].low = 0;
    const Plot plot = {g_string_new(NULL), rounded(axes[0]), rounded(axes[1])};
    g_string_append_printf(plot.svg,
                           "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                           "viewBox='0 0 %d %d' font-family='sans-serif' font-size='12' "
                           "fill='#374151' role='img'><title>%s</title>\n"
                           "<rect width='%d' height='%d' fill='#fff'/>\n",
                           WIDTH, HEIGHT, WIDTH, HEIGHT, kind->name, WIDTH, HEIGHT);
    draw_axes(&plot, kind);
    draw_curves(&plot, findings, false);
    draw_curves(&plot, other, true);

    g_string_append_printf(plot.svg, "<text x='%d' y='20'>", LEFT);
    for (int32_t i = 0; findings->curve_count > 1 && i < findings->curve_count; i++)
        g_string_append_printf(plot.svg, "<tspan dx='%d' fill='%s'>● %s</tspan>", i ? 12 : 0,
                               colour_of(&findings->curves[i], i), findings->curves[i].name);
    g_string_append(plot.svg, "</text>\n");
    if (other)
        g_string_append_printf(
            plot.svg, "<text x='%d' y='20' text-anchor='end'>faint: reference ISP</text>\n", RIGHT);
    g_string_append(plot.svg, "</svg>\n");
    return g_string_free(plot.svg, FALSE);
}
