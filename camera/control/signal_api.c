/* The analogue signals, as the library's users reach them. */
#include <math.h>
#include <string.h>

#include "camera/geometry.h"
#include "camera/read.h"
#include "camera/scene_input.h"

/* The lines of the last frame's images. */
typedef struct {
    ScanLayout layout;
    int32_t fields, columns, lines; /* no lines in a gap */
    TappedLine *taps;
    guint first_indexes[MOST_FIELDS]; /* in the pin log */
} Images;

const char *ccdtg_signal_at(const char *sensor, size_t index)
{
    static const char *const NAMES[] = {
        [CHANNEL_VOUT] = "VOUT", [CHANNEL_CDS] = "CDS", [SIGNAL_CVBS] = "CVBS"};
    const SensorPart *part = catalogue_find(sensor);
    return part && index < (part->board->wiring->interlaced ? SIGNAL_CVBS + 1U : SIGNAL_CVBS)
               ? NAMES[index]
               : NULL;
}

void ccdtg_camera_on_level(CcdtgCamera *camera, CcdtgLevelFunction function, uint32_t signals)
{
    camera->levels.function = function;
    camera->levels.signals = signals;
}

static void report_point(void *user, int64_t time_ns, Channel channel, double volts)
{
    const CcdtgCamera *camera = user;
    camera->levels.function(camera->sequencer.probe->calls.user, time_ns, channel, volts);
}

static bool is_due(const CcdtgCamera *camera, const LoggedLine *line)
{
    return line->is_traced && line->start >= camera->levels.reported_until;
}

/* A line outside the images has no signal, and noise of its own. */
static ScopeLine scope_line_of(const CcdtgCamera *camera, const Images *images, int64_t index)
{
    const Conditions *conditions = &camera->active->resolved.conditions;
    const PinLog *log = &camera->sequencer.pin_log;
    const LoggedLine *line = pin_log_line(log, (guint)MAX(index, 0));
    TappedLine tap = {.identity = {.field = line->start, .line = -1}};
    int32_t columns = 0;
    if (line->start + line->length == camera->levels.reported_until &&
        camera->levels.last_line_columns > 0) {
        tap = camera->levels.last_line;
        columns = camera->levels.last_line_columns;
    }
    for (int32_t field = 0; field < images->fields; field++) {
        const int64_t y = (index - images->first_indexes[field]) * images->fields + field;
        if (y >= 0 && y < images->lines) {
            tap = images->taps[y];
            columns = images->columns;
        }
    }

    int32_t first = 0;
    int32_t count = 0;
    oscilloscope_columns(&images->layout, &first, &count);
    const AdcParameters adc = adc_parameters(conditions, false);
    const SampledLine samples = sampling_line_new(conditions, &adc, &tap.identity, first, count);
    if (columns > 0)
        memcpy(samples.levels[LEVEL_SIGNAL] - first, tap.signal,
               (size_t)MIN(columns, first + count) * sizeof(float));
    const SamplingPlan plan =
        sampling_plan(&conditions->front_end, images->layout.summed_pixels, NAN);
    sampling_hold(&samples, &plan);
    return (ScopeLine){samples, tap.clamp_codes};
}

static void keep_last_line(Levels *levels, const Images *images, const FrameSequencer *sequencer)
{
    levels->last_line_columns = images->lines > 0 ? images->columns : 0;
    if (images->lines <= 0)
        return;
    const bool is_swapped = images->fields > 1 && sequencer->fields[0].first_line_start >
                                                      sequencer->fields[1].first_line_start;
    const TappedLine *last = &images->taps[images->lines - 1 - is_swapped];
    g_free(levels->last_line.signal);
    levels->last_line = *last;
    levels->last_line.signal = g_memdup2(last->signal, (size_t)images->columns * sizeof(float));
}

static void report_output(CcdtgCamera *camera)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    const PinLog *log = &sequencer->pin_log;
    const Timebase *timebase = &sequencer->light.timebase;
    const CcdtgRectangle size =
        geometry_format(sequencer->part, sequencer->scan, timebase->rate).total;
    Images images = {.layout = log->type->firmware->layout(log->type, sequencer->scan),
                     .fields = scan_fields(sequencer->scan),
                     .columns = size.width,
                     .lines = sequencer->gap ? 0 : size.height};
    g_autofree float *signals = g_new(float, (size_t)images.columns *(size_t)images.lines);
    g_autofree TappedLine *taps = images.taps = g_new(TappedLine, images.lines);
    for (int32_t y = 0; y < images.lines; y++)
        taps[y].signal = signals + (ptrdiff_t)y * images.columns;
    if (images.lines > 0 && !read_taps(camera, taps, images.columns, images.lines))
        return;
    for (int32_t field = 0; field < images.fields; field++)
        images.first_indexes[field] =
            pin_log_find_line(log, sequencer->fields[field].first_line_start);

    Oscilloscope *scope = &camera->levels.scope;
    scope->report = report_point;
    scope->user = camera;
    for (Channel channel = 0; channel < CHANNELS; channel++)
        scope->wanted[channel] = camera->levels.signals >> channel & 1;
    /* A line's first points still settle from the line before. */
    ScopeLine lines[2] = {0};
    for (guint i = 0; i < log->lines->len; i++) {
        if (!is_due(camera, pin_log_line(log, i)))
            continue;
        if (i == 0 || !is_due(camera, pin_log_line(log, i - 1))) {
            sampling_line_clear(&lines[0].samples);
            lines[0] = scope_line_of(camera, &images, (int64_t)i - 1);
        }
        lines[1] = scope_line_of(camera, &images, i);
        oscilloscope_draw(scope, &camera->active->resolved.conditions, &images.layout, timebase,
                          log, i, lines);
        sampling_line_clear(&lines[0].samples);
        lines[0] = lines[1];
    }
    sampling_line_clear(&lines[0].samples);
    keep_last_line(&camera->levels, &images, sequencer);
}

/* Blanking is 0 V. */
static void report_composite(const CompositeSource *source, void *user)
{
    const CcdtgCamera *camera = user;
    const CompositeStandard *standard = source->standard;
    for (guint i = 0; i < source->pins->lines->len; i++) {
        const LoggedLine *line = pin_log_line(source->pins, i);
        if (!is_due(camera, line))
            continue;
        const double start = encoder_sample_at(source, line->start);
        const int32_t first = (int32_t)ceil(start);
        const int32_t count =
            (int32_t)ceil(encoder_sample_at(source, line->start + line->length)) - first;
        g_autofree uint16_t *samples = g_new(uint16_t, count);
        encoder_encode(source, first, count, samples);
        const int64_t start_ns = timebase_ns(&camera->sequencer.light.timebase, line->start);
        for (int32_t k = 0; k < count; k++)
            camera->levels.function(
                camera->sequencer.probe->calls.user,
                start_ns + (int64_t)((first + k - start) * 1e9 / standard->sample_hz), SIGNAL_CVBS,
                (samples[k] - standard->blanking) / standard->codes_per_volt);
    }
}

void ccdtg_camera_report_levels(CcdtgCamera *camera)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    if (!sequencer->probe || !camera->levels.function ||
        camera->levels.reported_until == sequencer->board.now)
        return;
    if (sequencer->pin_log.logs_pixels)
        report_output(camera);
    if (camera->levels.signals >> SIGNAL_CVBS & 1 &&
        ccdtg_signal_at(sequencer->part->name, SIGNAL_CVBS) &&
        (!camera->has_frame || camera->frame.gap || scene_input_prepare(camera)))
        read_composite(camera, report_composite, camera, NULL);
    camera->levels.reported_until = sequencer->board.now;
}
