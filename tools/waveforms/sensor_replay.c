#include "tools/waveforms/sensor_replay.h"

#include <math.h>

#include "support/error.h"
#include "tools/cli/interrupt.h"

enum {
    FIRST_EVENTS = 4096,
    FEWEST_TIMES = 64,
    FINEST_HINTED_GRID_NS = 5,
    EVENTS_BETWEEN_CHECKS = 1 << 16
};

typedef struct {
    const SensorReplay *replay;
    CcdtgDrive *drive;
    gint64 fields, frames;
    GError **error;
} Run;

static bool read_event(const Run *run, Event *event, GError **error)
{
    Stimulus *capture = run->replay->capture;
    if (capture->next(capture, event, error))
        return true;
    g_prefix_error(error, "%s: ", run->replay->name);
    return false;
}

/* The coarsest grid, in whole samples, on which all times lie. 0 if they are too few, or off the
 * samples. */
static int64_t grid_samples(const GArray *events, double period_ns)
{
    int64_t divisor = 0;
    int32_t times = 0;
    for (guint i = 1; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);
        const int64_t since_ns = event->time_ns - g_array_index(events, Event, 0).time_ns;
        int64_t samples = llround((double)since_ns / period_ns);
        if (event->kind == EVENT_NONE || event->time_ns == event[-1].time_ns)
            continue;
        if (fabs((double)since_ns - (double)samples * period_ns) > 1)
            return 0;
        times++;
        while (samples != 0) {
            const int64_t rest = divisor % samples;
            divisor = samples;
            samples = rest;
        }
    }
    return times >= FEWEST_TIMES ? divisor : 0;
}

/* A rate that is too low would excuse every breach. */
static bool check_sample_period(const Run *run, const GArray *events)
{
    const double period_ns = run->replay->sample_period_ns;
    const double unit_ns = MAX(run->replay->capture->channels->time_unit_ns, 1);
    for (guint i = 1; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);
        const int64_t apart_ns = event->time_ns - event[-1].time_ns;
        if (event->kind != EVENT_NONE && apart_ns > 0 &&
            (double)apart_ns + unit_ns < period_ns * 0.9)
            return error_value(
                run->error,
                "--sample-rate gives a sample each %.0f ns, but %s has edges %" G_GINT64_FORMAT
                " ns apart; is its unit missing?",
                period_ns, run->replay->name, apart_ns);
    }
    return true;
}

/* Few files state their sample rate. These are logic analysers' usual ones whose grids are not
 * those of round figures, which a simulation or a script could have by chance. */
static double find_sample_period_ns(const SensorReplay *replay, const GArray *events)
{
    static const double USUAL_MHZ[] = {6, 12, 16, 24, 25, 48};
    const ChannelReport *channels = replay->capture->channels;
    if (replay->sample_period_ns > 0)
        return replay->sample_period_ns;
    if (channels->sample_period_ns > 0) {
        replay_log_sampling(replay->log, channels->sample_period_ns, "as the file says");
        return channels->sample_period_ns;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(USUAL_MHZ); i++) {
        if (grid_samples(events, 1e3 / USUAL_MHZ[i]) != 1)
            continue;
        replay_log_sampling(replay->log, 1e3 / USUAL_MHZ[i],
                            "by its edges' times; if not, give --sample-rate");
        return 1e3 / USUAL_MHZ[i];
    }
    const int64_t grid_ns = grid_samples(events, 1);
    if (grid_ns >= FINEST_HINTED_GRID_NS && (double)grid_ns > channels->time_unit_ns)
        replay->log->possible_sample_period_ns = grid_ns;
    return CLAMP(channels->time_unit_ns, 1, 1e9);
}

static bool is_done(const Run *run)
{
    return run->replay->fields > 0 && run->fields >= run->replay->fields;
}

static void take_breach(void *run, const CcdtgBreach *breach)
{
    replay_log_breach(((const Run *)run)->replay->log, breach);
}

static void take_warning(void *run, int64_t time_ns, const char *text)
{
    replay_log_warning(((const Run *)run)->replay->log, time_ns, text);
}

static void take_field(void *user, const CcdtgFieldSummary *summary)
{
    Run *run = user;
    if (!is_done(run))
        replay_log_summary(run->replay->log, summary);
    run->fields++;
}

static bool save_frames(Run *run)
{
    FrameFiles *files = run->replay->frames;
    for (const CcdtgFrame *frame = NULL; (frame = ccdtg_drive_next_frame(run->drive));) {
        run->frames += !frame->gap;
        if (frame->gap)
            replay_log_gap(run->replay->log, frame);
        else if (files &&
                 !frame_files_save(files, ccdtg_drive_camera(run->drive), frame, run->error))
            return false;
    }
    return interrupt_check(run->error);
}

static bool feed(Run *run, const GArray *first_events)
{
    /* A capture that is damaged or cut off still gives the frames before that place. */
    g_autoptr(GError) damage = NULL;
    Event event = {0};
    for (guint64 i = 0; !is_done(run); i++) {
        if (i < first_events->len)
            event = g_array_index(first_events, Event, i);
        else
            read_event(run, &event, &damage);
        if (event.kind == EVENT_NONE || damage)
            break;
        const bool has_frame =
            ccdtg_drive_set_pin(run->drive, event.mapped_index, event.value, event.time_ns);
        if ((has_frame || i % EVENTS_BETWEEN_CHECKS == 0) && !save_frames(run))
            return false;
    }
    ccdtg_drive_end(run->drive, event.time_ns);
    if (!save_frames(run))
        return false;
    if (damage) {
        g_propagate_error(run->error, g_steal_pointer(&damage));
        return false;
    }
    if (run->frames == 0 && run->replay->frames)
        replay_log_warning(run->replay->log, event.time_ns,
                           "no frame is complete; an interlaced one starts with an odd field, and "
                           "ends some lines after its second");
    return true;
}

bool sensor_replay_run(const SensorReplay *replay, const CcdtgSettings *settings, GError **error)
{
    Run run = {.replay = replay, .error = error};
    g_autoptr(GArray) first_events = g_array_new(FALSE, FALSE, sizeof(Event));
    for (Event event = {.kind = EVENT_LEVEL};
         event.kind != EVENT_NONE && first_events->len < FIRST_EVENTS;) {
        if (!read_event(&run, &event, error))
            return false;
        g_array_append_val(first_events, event);
    }

    if (!check_sample_period(&run, first_events))
        return false;

    const GArray *mapped = replay->capture->channels->mapped;
    g_autofree const char **pins = g_new0(const char *, mapped->len + 1);
    for (guint i = 0; i < mapped->len; i++)
        pins[i] = g_array_index(mapped, MappedPin, i).pin;
    const CcdtgDriveListener listener = {
        .user = &run, .breach = take_breach, .field = take_field, .warning = take_warning};
    g_autoptr(CcdtgDrive) drive = run.drive = ccdtg_drive_new(
        settings, pins, find_sample_period_ns(replay, first_events), &listener, error);
    if (!drive || !feed(&run, first_events))
        return false;
    const CcdtgBreach *breach = NULL;
    for (size_t i = 0; (breach = ccdtg_drive_breach_at(drive, i)); i++)
        replay_log_repeats(replay->log, breach);
    return true;
}
