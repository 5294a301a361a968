#include <errno.h>
#include <string.h>

#include "tools/output/frame_files.h"
#include "tools/output/replay_log.h"
#include "tools/waveforms/sensor_replay.h"
#include "tools/waveforms/stimulus_file.h"
#include "tools/waveforms/tracer.h"

/* How many frames run after the input ends. A write takes two frames at most to show. */
enum { FRAMES_AFTER = 3 };
/* Fewer serial clocks than a byte needs may only be the firmware setting up its pins. */
enum { FEWEST_WORD_CLOCKS = 8 };

typedef struct {
    const char *name;
    Stimulus *stimulus;
    Event next;
    CcdtgControls *controls;
    CcdtgCamera *camera;
    Tracer *tracer; /* NULL without a trace */
    FrameFiles frames;
    gint64 fields_wanted, fields;
    double sample_period_ns; /* as given, or 0 */
    ReplayLog log;
    bool d2_should_be_low;
    bool parallel;         /* PS is high */
    guint64 serial_clocks; /* rises of ED1 or SCK */
    GError **error;
} Replay;

static void watch_level(Replay *replay, const Event *event)
{
    if (strcmp(event->pin, "PS") == 0)
        replay->parallel = event->value;
    if (!event->value)
        return;
    replay->serial_clocks +=
        !replay->parallel && (strcmp(event->pin, "ED1") == 0 || strcmp(event->pin, "SCK") == 0);
    if (replay->d2_should_be_low && strcmp(event->pin, "D2") == 0) {
        replay->d2_should_be_low = false;
        replay_log_warning(&replay->log, event->time_ns,
                           "D2 is high, which the CXD1257AR's data sheet does not allow, and acts "
                           "as frame readout; "
                           "hold it low, or give --mode frame with this --sensor");
    }
}

static void take_report(void *user, const CcdtgControlReport *report)
{
    const Replay *replay = user;
    if (report->outcome == CCDTG_CONTROL_REFUSED)
        stimulus_fail(replay->stimulus, replay->error, "%s", report->reason);
}

static void feed(void *user, int64_t until_ns)
{
    Replay *replay = user;
    const Event *event = &replay->next;
    while (event->kind != EVENT_NONE && event->time_ns < until_ns && !*replay->error) {
        if (event->kind == EVENT_LEVEL) {
            watch_level(replay, event);
            ccdtg_controls_set_pin(replay->controls, event->pin, event->value, event->time_ns);
        } else {
            ccdtg_controls_write_word(replay->controls, event->value, event->time_ns);
        }
        ccdtg_controls_flush(replay->controls);
        if (*replay->error ||
            !replay->stimulus->next(replay->stimulus, &replay->next, replay->error))
            g_prefix_error(replay->error, "%s: ", replay->name);
    }
}

static bool take_line(void *user, int64_t start_ns, int64_t end_ns)
{
    const Replay *replay = user;
    return replay->tracer && tracer_line(replay->tracer, start_ns, end_ns);
}

static void take_edge(void *user, int64_t time_ns, size_t wire, bool high)
{
    tracer_edge(((const Replay *)user)->tracer, time_ns, wire, high);
}

static void take_level(void *user, int64_t time_ns, size_t signal, double volts)
{
    tracer_level(((const Replay *)user)->tracer, time_ns, signal, volts);
}

static void finish_trace(const Replay *replay)
{
    if (replay->tracer)
        tracer_finish_frame(replay->tracer, replay->camera);
}

static void take_field(void *user, const CcdtgFieldReport *report)
{
    Replay *replay = user;
    if (!*replay->error && (replay->fields_wanted <= 0 || replay->fields < replay->fields_wanted))
        replay_log_field(&replay->log, replay->fields++, report);
}

static void take_word(void *user, int64_t time_ns, const CcdtgRegisters *decoded,
                      const char *meaning)
{
    replay_log_word(&((Replay *)user)->log, time_ns, decoded, meaning);
}

static void take_fault(void *user, int64_t time_ns, const char *text)
{
    replay_log_violation(&((Replay *)user)->log, time_ns, text);
}

static void take_warning(void *user, int64_t time_ns, const char *text)
{
    replay_log_warning(&((Replay *)user)->log, time_ns, text);
}

/* Warns if the serial clock ran but nothing came of it, as when the strobe is mapped to the wrong
 * channel. A chip cannot report that, as it looks like traffic for another chip on the same bus. */
static void warn_of_lost_clocks(Replay *replay)
{
    ReplayLog *log = &replay->log;
    if (replay->next.kind != EVENT_NONE || replay->serial_clocks < FEWEST_WORD_CLOCKS ||
        log->words > 0 || log->violations > 0 || log->warnings > 0)
        return;
    g_autofree char *text = g_strdup_printf("the serial clock rose %" G_GUINT64_FORMAT
                                            " times, but no word reached a register",
                                            replay->serial_clocks);
    replay_log_warning(log, replay->next.time_ns, text);
}

static bool run_frames(void *user)
{
    Replay *replay = user;
    const CcdtgProbe probe = {.user = replay,
                              .feed = feed,
                              .line = take_line,
                              .edge = replay->tracer ? take_edge : NULL,
                              .wires = replay->tracer ? replay->tracer->wanted : NULL,
                              .field = take_field,
                              .fault = take_fault};
    ccdtg_camera_on_word(replay->camera, take_word);
    ccdtg_camera_on_warning(replay->camera, take_warning);
    ccdtg_camera_on_level(replay->camera, take_level, replay->tracer ? replay->tracer->signals : 0);
    ccdtg_camera_start_probe(replay->camera, &probe);
    finish_trace(replay);
    for (int32_t after = 0; replay->fields_wanted > 0 ? replay->fields < replay->fields_wanted
                                                      : after < FRAMES_AFTER;) {
        const CcdtgFrame *frame = ccdtg_controls_advance(replay->controls);
        finish_trace(replay);
        if (*replay->error || !interrupt_check(replay->error))
            return false;
        if (frame->gap) {
            replay_log_gap(&replay->log, frame);
            replay->fields += frame->format.fields;
        } else if (replay->frames.folder &&
                   !frame_files_save(&replay->frames, replay->camera, frame, replay->error)) {
            return false;
        }
        if (replay->next.kind == EVENT_NONE &&
            frame->time_ns + frame->duration_ns > replay->next.time_ns)
            after++;
        /* Words that were written close together can take many frames to go through the port. */
        if (frame->time_ns > replay->next.time_ns && ccdtg_camera_has_waiting_words(replay->camera))
            after = 0;
    }
    warn_of_lost_clocks(replay);
    return true;
}

static bool drive_chips(Replay *replay, const CcdtgSettings *settings, Tracer *tracer)
{
    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(
        settings, &(CcdtgControlListener){.user = replay, .report = take_report});
    replay->camera = ccdtg_controls_start(controls, NULL, replay->error);
    replay->controls = controls;
    replay->tracer = tracer;
    const bool good =
        replay->camera && (tracer ? tracer_save(tracer, run_frames, replay) : run_frames(replay));
    replay->tracer = NULL;
    return good;
}

static bool drive_sensor(Replay *replay, const CcdtgSettings *settings)
{
    const SensorReplay sensor_replay = {.capture = replay->stimulus,
                                        .name = replay->name,
                                        .sample_period_ns = replay->sample_period_ns,
                                        .fields = replay->fields_wanted,
                                        .frames = replay->frames.folder ? &replay->frames : NULL,
                                        .log = &replay->log};
    return sensor_replay_run(&sensor_replay, settings, replay->error);
}

static bool replay_file(Replay *replay, FILE *file, const CcdtgSettings *settings,
                        const CaptureOptions *capture, const TracerOptions *trace)
{
    CcdtgPlan plan;
    CcdtgRegisters registers;
    g_auto(Tracer) tracer = {0};
    GError **error = replay->error;
    if (!command_plan(settings, &plan, &registers, error) ||
        (trace->path && !tracer_init(&tracer, trace, &plan.format, error)))
        return false;

    Stimulus *stimulus = replay->stimulus =
        stimulus_file_open(file, plan.format.sensor, capture, error);
    if (!stimulus || (!capture->drives_sensor && !stimulus->next(stimulus, &replay->next, error))) {
        g_prefix_error(error, "%s: ", replay->name);
        return false;
    }
    replay->d2_should_be_low =
        strcmp(registers.chip, "CXD1257AR") == 0 && strcmp(plan.format.mode, "frame") != 0;
    replay_log_begin(&replay->log, &plan.format, stimulus->channels);
    bool good = capture->drives_sensor
                    ? drive_sensor(replay, settings)
                    : drive_chips(replay, settings, trace->path ? &tracer : NULL);
    /* The readers take a failed read for the end of the file. */
    if (good && ferror(file))
        good = error_value(error, "cannot read \"%s\" to its end", replay->name);
    replay_log_end(&replay->log, *error);
    return good;
}

static bool take_drive_options(Replay *replay, const CcdtgSettings *settings, bool drives_sensor,
                               const char *sample_rate, const TracerOptions *trace)
{
    if (drives_sensor && trace->path)
        return error_value(
            replay->error,
            "--trace shows our chips' pins, and --drive-sensor leaves those chips out");
    if (drives_sensor && ccdtg_settings_get_number(settings, "output") == CCDTG_OUTPUT_COMPOSITE)
        return error_value(
            replay->error,
            "composite video takes its sync from our chips, and --drive-sensor leaves those out");
    if (!sample_rate)
        return true;
    if (!drives_sensor)
        return error_value(replay->error, "--sample-rate is for --drive-sensor");
    replay->sample_period_ns = stimulus_period_ns(sample_rate);
    return replay->sample_period_ns > 0 ||
           error_value(replay->error, "--sample-rate takes a rate such as 24MHz, not \"%s\"",
                       sample_rate);
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_auto(GStrv) maps = NULL;
    g_autofree char *timescale = NULL;
    gboolean drives_sensor = FALSE;
    g_autofree char *sample_rate = NULL;
    g_auto(TracerOptions) trace = {0};
    g_autofree char *folder = NULL;
    g_autofree char *format = NULL;
    Replay replay = {.error = error};
    const GOptionEntry entries[] = {
        {"drive-sensor", 0, 0, G_OPTION_ARG_NONE, &drives_sensor,
         "Leave our chips out: the capture's pins drive the sensor", NULL},
        {"sample-rate", 0, 0, G_OPTION_ARG_STRING, &sample_rate,
         "Of the logic analyser, for --drive-sensor, such as 24MHz [the file's]", "RATE"},
        {"map", 'm', 0, G_OPTION_ARG_STRING_ARRAY, &maps,
         "Which channel is which pin, such as SEN=D0,SCK=tb.bus[1],PS=high; !D0 inverts",
         "PIN=CHANNEL"},
        {"timescale", 0, 0, G_OPTION_ARG_STRING, &timescale,
         "The unit of a VCD's times, such as 10ns [its $timescale]", "TIME"},
        {"fields", 'n', 0, G_OPTION_ARG_INT64, &replay.fields_wanted,
         "How many fields [until the last write has shown]", "N"},
        {"trace", 'o', 0, G_OPTION_ARG_FILENAME, &trace.path, "Write the pins to this .vcd or .svg",
         "FILE"},
        TRACER_OPTION_ENTRIES(trace),
        {"frames", 0, 0, G_OPTION_ARG_FILENAME, &folder,
         "Write the frames to this folder, as capture does", "DIR"},
        {"format", 'f', 0, G_OPTION_ARG_STRING, &format, "Of the frames: png, pgm or dng [png]",
         "NAME"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &replay.log.json, "Print JSON", NULL},
        {0},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    if (!command_parse(command, words, entries, settings, 1, error) ||
        !take_drive_options(&replay, settings, drives_sensor, sample_rate, &trace) ||
        !output_file_setup(settings, (*words)[1], error) ||
        (folder && !frame_files_init(&replay.frames, settings, folder, format, error)))
        return STATUS_ERROR;

    g_autofree char *name = g_filename_display_name((*words)[1]);
    replay.name = name;
    FILE *file = strcmp((*words)[1], "-") == 0 ? stdin : fopen((*words)[1], "rbe");
    const bool done = file ? replay_file(&replay, file, settings,
                                         &(CaptureOptions){maps, timescale, drives_sensor}, &trace)
                           : error_value(error, "cannot read \"%s\": %s", name, g_strerror(errno));
    if (file)
        fclose(file);
    if (replay.stimulus)
        replay.stimulus->free(replay.stimulus);
    frame_files_clear(&replay.frames);
    if (!done)
        return STATUS_ERROR;
    return replay.log.violations > 0 ? STATUS_CHECK_FAILED : STATUS_OK;
}

const Command REPLAY_COMMAND = {
    .name = "replay",
    .arguments = "FILE",
    .summary = "Drive the chips or the sensor from a VCD capture or a script, and check the timing",
    .details = "The camera's settings choose the chips, and their registers at time 0, the start "
               "of a frame.\n"
               "A script has lines like \"2ms word 0x4E6\", \"+10us HTSG low\" and \"0.5s end\".\n",
    .run = run};
