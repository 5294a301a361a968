#include "sensor/afe/oscilloscope.h"

#include <math.h>
#include <string.h>

typedef struct {
    Oscilloscope *scope;
    const Conditions *conditions;
    const ScanLayout *layout;
    const ScopeLine *lines;
    double ck_per_ns, volts_per_code;
    bool is_resetting;
} Drawing;

typedef struct {
    const ScopeLine *line;
    int32_t index; /* in its arrays */
} Pixel;

static int32_t summed_pixels(const ScanLayout *layout)
{
    return MAX(layout->summed_pixels, 1);
}

static int32_t column_at(const ScanLayout *layout, double place)
{
    const double pixels = (place - layout->h_start_ck) / layout->pixel_ck - layout->dummy_pixels;
    return (int32_t)floor(pixels / summed_pixels(layout) + 1e-6);
}

void oscilloscope_columns(const ScanLayout *layout, int32_t *first, int32_t *count)
{
    *first = column_at(layout, layout->h_stop_ck);
    *count = column_at(layout, layout->h_stop_ck + layout->line_ck) + 1 - *first;
}

/* Where external sync makes a line too long, its last pixel goes on. */
static Pixel pixel_at(const Drawing *drawing, double place)
{
    const bool is_own = place + 1e-6 >= drawing->layout->h_stop_ck;
    const ScopeLine *line = &drawing->lines[is_own];
    const int32_t column =
        column_at(drawing->layout, place + (is_own ? 0 : drawing->layout->line_ck));
    return (Pixel){line, CLAMP(column - line->samples.first, 0, line->samples.count - 1)};
}

static double level_of(Pixel pixel, LevelKind kind)
{
    return pixel.line->samples.levels[kind][pixel.index];
}

static void report(const Drawing *drawing, Channel channel, int64_t time_ns)
{
    const Oscilloscope *scope = drawing->scope;
    ScopeCurve *curve = &drawing->scope->curves[channel];
    double codes = curve->target + curve->noise;
    int32_t kept = 0;
    for (int32_t i = 0; i < curve->step_count; i++) {
        const double share =
            sampling_settled((double)(time_ns - curve->steps[i].time_ns), curve->settling_ns);
        codes -= curve->steps[i].size * (1 - share);
        if (share < 1)
            curve->steps[kept++] = curve->steps[i];
    }
    curve->step_count = kept;
    curve->drawn_ns = time_ns;
    const double base_v = channel == CHANNEL_VOUT ? drawing->conditions->front_end.dc_level_v : 0;
    if (scope->wanted[channel])
        scope->report(scope->user, time_ns, channel, base_v + codes * drawing->volts_per_code);
}

/* A point for each nanosecond in which it moves, and one as it starts to. */
static void draw_until(const Drawing *drawing, Channel channel, int64_t time_ns)
{
    const ScopeCurve *curve = &drawing->scope->curves[channel];
    while (curve->step_count > 0 && curve->drawn_ns + 1 < time_ns)
        report(drawing, channel, curve->drawn_ns + 1);
    if (curve->drawn_ns < time_ns)
        report(drawing, channel, time_ns);
}

static void move(const Drawing *drawing, Channel channel, int64_t time_ns, double target)
{
    ScopeCurve *curve = &drawing->scope->curves[channel];
    draw_until(drawing, channel, time_ns);
    if (curve->step_count < MOST_STEPS) {
        curve->steps[curve->step_count].time_ns = time_ns;
        curve->steps[curve->step_count++].size = target - curve->target;
    }
    curve->target = target;
}

static double precharge_of(Pixel pixel)
{
    return level_of(pixel, LEVEL_RESET) + level_of(pixel, LEVEL_DRIFT);
}

static double feed_through_of(const Drawing *drawing, Pixel pixel)
{
    return drawing->conditions->front_end.feed_through_mv / 1000 / drawing->volts_per_code +
           level_of(pixel, LEVEL_DRIFT);
}

/* Returns the new level of CDS. */
static double take_sample(const Drawing *drawing, SampledLevel level, Pixel pixel)
{
    double *holds = drawing->scope->holds;
    holds[level] = pixel.line->samples.holds[level][pixel.index];
    return (drawing->conditions->front_end.cds ? holds[SAMPLE_PRECHARGE] : 0) - holds[SAMPLE_DATA] -
           pixel.line->clamp_codes;
}

static void take_edge(Drawing *drawing, const LoggedEdge *edge, int64_t time_ns)
{
    ScopeCurve *output = &drawing->scope->curves[CHANNEL_VOUT];
    Pixel pixel = pixel_at(drawing, edge->place);
    if (edge->pin == LOGGED_RG) {
        drawing->is_resetting = edge->active;
        move(drawing, CHANNEL_VOUT, time_ns,
             edge->active ? feed_through_of(drawing, pixel) : precharge_of(pixel));
    } else if (edge->pin == LOGGED_H1 && !edge->active && !drawing->is_resetting) {
        move(drawing, CHANNEL_VOUT, time_ns,
             output->target - level_of(pixel, LEVEL_SIGNAL) / summed_pixels(drawing->layout));
    } else if (edge->pin >= LOGGED_SHP && edge->active) {
        const SampledLevel level = edge->pin == LOGGED_SHP ? SAMPLE_PRECHARGE : SAMPLE_DATA;
        pixel = pixel_at(drawing, edge->place - drawing->conditions->front_end.delays_ns[level] *
                                                    drawing->ck_per_ns);
        move(drawing, CHANNEL_VOUT, time_ns, output->target);
        output->noise = pixel.line->samples.white[level][pixel.index];
        move(drawing, CHANNEL_CDS, time_ns, take_sample(drawing, level, pixel));
    }
}

/* The first line of a trace starts within a pixel, whose edges so far it makes up for. */
static void start_within_pixel(Drawing *drawing, const LoggedEdge *edges, guint count)
{
    bool active[LOGGED_PINS] = {false};
    for (guint i = 0; i < count && edges[i].place == 0; i++)
        active[edges[i].pin] = edges[i].active;
    const Pixel pixel = pixel_at(drawing, 0);
    ScopeCurve *curves = drawing->scope->curves;
    curves[CHANNEL_VOUT] = (ScopeCurve){
        .target = precharge_of(pixel) - (active[LOGGED_H1] ? 0 : level_of(pixel, LEVEL_SIGNAL)),
        .drawn_ns = INT64_MIN};
    curves[CHANNEL_CDS] = (ScopeCurve){.drawn_ns = INT64_MIN};
    take_sample(drawing, SAMPLE_PRECHARGE, pixel);
    curves[CHANNEL_CDS].target =
        take_sample(drawing, SAMPLE_DATA, pixel_at(drawing, -drawing->layout->pixel_ck));
}

void oscilloscope_draw(Oscilloscope *scope, const Conditions *conditions, const ScanLayout *layout,
                       const Timebase *timebase, const PinLog *log, guint index,
                       const ScopeLine lines[2])
{
    const LoggedLine *line = pin_log_line(log, index);
    const FrontEnd *front_end = &conditions->front_end;
    Drawing drawing = {.scope = scope,
                       .conditions = conditions,
                       .layout = layout,
                       .lines = lines,
                       .ck_per_ns = layout->pixel_ck / front_end->pixel_ns,
                       .volts_per_code = adc_mv_per_code(conditions) / 1000,
                       .is_resetting = line->active_at_start >> LOGGED_RG & 1};
    if (!scope->has_line || scope->end != line->start)
        start_within_pixel(&drawing, pin_log_edge(log, line->first_edge),
                           line->end_edge - line->first_edge);
    scope->has_line = true;
    scope->end = line->start + line->length;
    scope->curves[CHANNEL_VOUT].settling_ns = front_end->settling_ns;
    scope->curves[CHANNEL_CDS].settling_ns =
        sampling_hold_settling_ns(front_end, log->type->wiring->adc_phase != NULL);
    for (Channel channel = 0; channel < CHANNELS; channel++)
        draw_until(&drawing, channel, timebase_ns(timebase, line->start));
    const int64_t last_ns = timebase_ns(timebase, scope->end) - 1;
    for (guint i = line->first_edge; i < line->end_edge; i++) {
        const LoggedEdge *edge = pin_log_edge(log, i);
        take_edge(&drawing, edge, MIN(wave_place_ns(timebase, line->start, edge->place), last_ns));
    }
    for (Channel channel = 0; channel < CHANNELS; channel++)
        draw_until(&drawing, channel, last_ns);
}
