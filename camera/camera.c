#include "camera/camera.h"

#include <math.h>
#include <string.h>

#include "camera/automatic.h"
#include "camera/geometry.h"
#include "camera/read.h"
#include "camera/settings/settings.h"
#include "isp/isp.h"

static LightState light_of(const Setup *setup)
{
    return (LightState){setup->settings->luminance, setup->resolved.conditions.f_number, false};
}

static bool same_scene(const Setup *a, const Setup *b)
{
    return a->scene_file == b->scene_file && settings_place_scene_alike(a->settings, b->settings);
}

/* Makes `*setup` the active one, if there is one. */
static void activate(CcdtgCamera *camera, Setup **setup)
{
    if (!*setup)
        return;
    if (camera->active && !same_scene(camera->active, *setup))
        camera->sensor.scene_current = false;
    g_clear_pointer(&camera->active, setup_free);
    camera->active = g_steal_pointer(setup);
}

static bool is_composite(const Setup *setup)
{
    return setup && setup->settings->output == CCDTG_OUTPUT_COMPOSITE;
}

/* Logging takes time, so it is on only for what needs it. */
static void choose_logged_pins(CcdtgCamera *camera, bool has_probe)
{
    const uint32_t signals = has_probe && camera->levels.function ? camera->levels.signals : 0;
    PinLog *log = &camera->sequencer.pin_log;
    const bool logged = log->logs_sync || log->logs_pixels;
    log->logs_pixels = signals & ~(1U << SIGNAL_CVBS);
    log->logs_sync = signals >> SIGNAL_CVBS & 1 || is_composite(camera->active) ||
                     is_composite(camera->written) || is_composite(camera->requested);
    if (logged && !log->logs_sync && !log->logs_pixels)
        pin_log_restart(log, log->type);
}

static void restart(CcdtgCamera *camera, int64_t origin_ns, int64_t origin_sequence,
                    int64_t sequence, const CcdtgProbe *probe)
{
    activate(camera, &camera->written);
    activate(camera, &camera->requested);
    const Resolved *resolved = &camera->active->resolved;
    const SequencerStart start = {resolved->conditions.part,
                                  &resolved->drive,
                                  light_of(camera->active),
                                  origin_ns,
                                  origin_sequence,
                                  probe,
                                  camera->active->settings->drive_faults,
                                  resolved->conditions.front_end.delays_ns};
    choose_logged_pins(camera, probe != NULL);
    camera->levels.reported_until = INT64_MIN;
    camera->levels.last_line_columns = 0;
    camera->levels.scope.has_line = false;
    camera->driven = *camera->active->settings;
    frame_sequencer_start(&camera->sequencer, &start, sequence);
    if (camera->video.photo || camera->clip.is_shown)
        imager_drop_maps(&camera->sensor);
    read_forget_fields(camera);
    camera->has_frame = camera->has_run_up = false;
}

static const Setup *latest_setup(const CcdtgCamera *camera)
{
    if (camera->requested)
        return camera->requested;
    return camera->written ? camera->written : camera->active;
}

/* Requests these settings, with the script's and then the loops' choices on top. */
static bool request(CcdtgCamera *camera, const CcdtgSettings *settings, const Timeline *timeline,
                    GError **error)
{
    g_autoptr(CcdtgSettings) in_force = ccdtg_settings_copy(settings);
    timeline_overlay(timeline, in_force);
    automatic_overlay(&camera->loops, in_force);
    Setup *setup = setup_new(in_force, latest_setup(camera), &camera->refused, error);
    if (!setup)
        return false;
    g_clear_pointer(&camera->requested, setup_free);
    camera->requested = setup;
    return true;
}

static bool check_script(const CcdtgCamera *camera, const CcdtgSettings *settings, GError **error)
{
    if (!settings->files.script)
        return true;
    CcdtgSettings with_family = *settings;
    if (camera->active && !settings->family && !camera->sequencer.part->file)
        with_family.family = latest_setup(camera)->resolved.conditions.part;
    Resolved resolved;
    const bool was_checked =
        camera->active && settings->files.script == camera->timeline.cues &&
        resolve_settings(&with_family, &resolved, NULL) &&
        ccdtg_format_equal(&resolved.format, &latest_setup(camera)->resolved.format);
    return was_checked || timeline_check(&with_family, error);
}

bool ccdtg_camera_configure(CcdtgCamera *camera, const CcdtgSettings *settings, GError **error)
{
    Timeline timeline = camera->timeline;
    timeline_follow(&timeline, camera->asked, settings,
                    camera->active ? ccdtg_camera_next_time_ns(camera) : 0);
    if (!check_script(camera, settings, error) || !request(camera, settings, &timeline, error))
        return false;
    camera->timeline = timeline;
    ccdtg_settings_free(camera->asked);
    camera->asked = ccdtg_settings_copy(settings);
    return true;
}

static int64_t usual_time_ns(const CcdtgCamera *camera, int64_t frames)
{
    const CcdtgFraction rate = latest_setup(camera)->resolved.format.frame_rate;
    return timebase_ns(&(Timebase){{rate.numerator, rate.denominator}, 0}, frames);
}

static void run_frame(CcdtgCamera *camera);

/* What follows a seek must not depend on how far the camera had run before it. A script is played
 * from its start, which costs little, as no picture is made. Long after its end, a run-up will do.
 */
static void start_afresh(CcdtgCamera *camera, int64_t sequence, const CcdtgProbe *probe)
{
    const int64_t run_up = 4 * (int64_t)SCRIPT_MOST_FRAMES;
    const GArray *script = camera->asked->files.script;
    int64_t first = script ? MAX(sequence - run_up, 0) : sequence;
    if (script && usual_time_ns(camera, first) <= timeline_end_ns(script))
        first = 0;
    camera->loops = (Loops){0};
    timeline_start(&camera->timeline, camera->asked);
    timeline_reach(&camera->timeline, camera->asked, usual_time_ns(camera, first));
    if (script || automatic_is_on(camera->asked))
        request(camera, camera->asked, &camera->timeline, NULL);
    restart(camera, 0, 0, first, probe);
    for (; first < sequence; first++) {
        /* Only the last pictures of a slow shutter can still be shown. */
        camera->has_frame &=
            sequence - first <= 2 * (int64_t)camera->active->resolved.drive.cycle_frames;
        run_frame(camera);
    }
    camera->has_run_up = camera->has_frame;
    camera->has_frame = false;
}

CcdtgCamera *ccdtg_camera_new(const CcdtgSettings *settings, GError **error)
{
    return camera_new_at(settings, 0, error);
}

CcdtgCamera *camera_new_at(const CcdtgSettings *settings, int64_t sequence, GError **error)
{
    CcdtgCamera *camera = g_new0(CcdtgCamera, 1);
    if (!ccdtg_camera_configure(camera, settings, error)) {
        setup_forget_refusal(&camera->refused);
        g_free(camera);
        return NULL;
    }
    camera->workers = workers_new();
    camera->isp = isp_new_sharing(camera->workers);
    imager_init(&camera->sensor, instruction_set_best(), camera->workers);
    camera->still_charge = g_new0(StillCharge, MOST_FIELDS);
    frame_sequencer_init(&camera->sequencer);
    restart(camera, 0, 0, sequence, NULL);
    return camera;
}

void ccdtg_camera_free(CcdtgCamera *camera)
{
    if (!camera)
        return;
    g_clear_pointer(&camera->active, setup_free);
    g_clear_pointer(&camera->written, setup_free);
    g_clear_pointer(&camera->requested, setup_free);
    ccdtg_settings_free(camera->asked);
    g_free(camera->levels.last_line.signal);
    g_clear_pointer(&camera->video.photo, photo_free);
    g_clear_pointer(&camera->picture, photo_free);
    g_clear_pointer(&camera->clip.input.photo, photo_free);
    setup_forget_refusal(&camera->refused);
    frame_sequencer_clear(&camera->sequencer);
    imager_clear(&camera->sensor);
    for (int32_t i = 0; i < MOST_FIELDS; i++)
        still_charge_clear(&camera->still_charge[i]);
    g_free(camera->still_charge);
    ccdtg_isp_free(camera->isp);
    workers_free(camera->workers);
    g_free(camera);
}

bool ccdtg_camera_seek(CcdtgCamera *camera, uint64_t sequence)
{
    const CcdtgFraction rate = latest_setup(camera)->resolved.format.frame_rate;
    if ((double)sequence * 1e9 * rate.denominator / rate.numerator > (double)LATEST_NS)
        return false;
    start_afresh(camera, (int64_t)sequence, NULL);
    return true;
}

void ccdtg_camera_start_probe(CcdtgCamera *camera, const CcdtgProbe *probe)
{
    start_afresh(camera, 0, probe);
}

int64_t ccdtg_camera_next_time_ns(const CcdtgCamera *camera)
{
    return timebase_ns(&camera->sequencer.light.timebase, camera->sequencer.time.end);
}

static void request_drive(CcdtgCamera *camera, const Setup *setup)
{
    const CcdtgSettings *was = &camera->driven;
    const CcdtgSettings *is = setup->settings;
    const bool scan = is->scan_writes != was->scan_writes || is->mode != was->mode ||
                      is->standard != was->standard || is->af_shift != was->af_shift ||
                      is->mechanical_shutter != was->mechanical_shutter ||
                      is->binning != was->binning ||
                      is->partial_scan_height != was->partial_scan_height ||
                      is->partial_scan_start != was->partial_scan_start;
    const bool exposure =
        is->exposure_writes != was->exposure_writes || is->exposure_ns != was->exposure_ns;
    firmware_request(&camera->sequencer.board, &setup->resolved.request, scan, exposure);
    camera->driven = *is;
}

/* The chips cannot change their sensor or their clock while they run. So they are built again, and
 * start where the last frame ended. */
static void rebuild_if_requested(CcdtgCamera *camera)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    const Resolved *wanted = camera->requested ? &camera->requested->resolved : NULL;
    if (wanted && (wanted->conditions.part != sequencer->part ||
                   wanted->drive.rate.hz_numerator != sequencer->light.timebase.rate.hz_numerator))
        restart(camera, ccdtg_camera_next_time_ns(camera), sequencer->sequence + 1,
                sequencer->sequence + 1, NULL);
}

Board *camera_settle_requests(CcdtgCamera *camera, bool write_now)
{
    rebuild_if_requested(camera);
    if (write_now && camera->requested)
        request_drive(camera, camera->requested);
    if (write_now)
        firmware_flush_request(&camera->sequencer.board);
    return &camera->sequencer.board;
}

static CcdtgFrame describe_frame(const FrameSequencer *sequencer)
{
    const Timebase *timebase = &sequencer->light.timebase;
    const int64_t time_ns = timebase_ns(timebase, sequencer->time.start);
    return (CcdtgFrame){
        .sequence = (uint64_t)sequencer->sequence,
        .time_ns = time_ns,
        .duration_ns = timebase_ns(timebase, sequencer->time.end) - time_ns,
        .gap = sequencer->gap,
        .format = geometry_format(sequencer->part, sequencer->scan, timebase->rate),
    };
}

/* What is written during this frame shows in the next, so it is the script's state at that one's
 * start. */
static void play_script(CcdtgCamera *camera)
{
    const int64_t end_ns = ccdtg_camera_next_time_ns(camera) + usual_time_ns(camera, 1);
    if (timeline_reach(&camera->timeline, camera->asked, end_ns + 1))
        request(camera, camera->asked, &camera->timeline, NULL);
    rebuild_if_requested(camera);
    timeline_write(&camera->timeline, &camera->sequencer, end_ns);
}

static void run_frame(CcdtgCamera *camera)
{
    FrameSequencer *sequencer = &camera->sequencer;
    if (camera->timeline.cues)
        play_script(camera);
    camera->is_measured = camera->was_read = camera->loops.have_seen_frame = false;
    rebuild_if_requested(camera);
    choose_logged_pins(camera, sequencer->probe != NULL);
    /* Registers written in one frame act in the next, so each setup moves up a place. */
    Setup *next = g_steal_pointer(&camera->written);
    camera->written = g_steal_pointer(&camera->requested);
    if (camera->written)
        request_drive(camera, camera->written);

    frame_sequencer_set_faults(sequencer, (next ? next : camera->active)->settings->drive_faults);
    memcpy(sequencer->board.sampling_delays_ns,
           (next ? next : camera->active)->settings->front_end.delays_ns,
           sizeof sequencer->board.sampling_delays_ns);
    const Scan scan_before = sequencer->scan;
    frame_sequencer_run_frame(sequencer);
    if (!scan_equal(scan_before, sequencer->scan))
        ccdtg_isp_forget(camera->isp);
    camera->frame = describe_frame(sequencer);

    /* A picture that is held through a slow shutter must not depend on whether its own frame was
     * read. So it is made now, if the settings or the video that it had are about to go. */
    if ((camera->has_frame || camera->has_run_up) &&
        (next || camera->video.photo || camera->clip.is_shown))
        read_held_fields(camera);
    activate(camera, &next);

    /* The light and the iris change as this frame's exposures end, so the next has all of it. */
    if (camera->written) {
        LightState state = light_of(camera->written);
        state.blocked = light_latest_state(&sequencer->light).blocked;
        light_change(&sequencer->light, frame_sequencer_exposures_end(sequencer), state);
    }
    sequencer->light.mains_millihertz = llround(camera->active->settings->mains_hz * 1000);
    sequencer->light.flicker_depth = camera->active->settings->flicker_depth / 100;
    camera->has_frame = true;
    timeline_start_frame(&camera->timeline, camera->frame.time_ns);
}

const CcdtgFrame *ccdtg_camera_advance(CcdtgCamera *camera)
{
    /* A control queue takes this step first, and hands the choices over itself. */
    if (automatic_step(camera))
        request(camera, camera->asked, &camera->timeline, NULL);
    run_frame(camera);
    return &camera->frame;
}

void camera_set_picture(CcdtgCamera *camera, Raster *raster)
{
    read_held_fields(camera);
    g_clear_pointer(&camera->picture, photo_free);
    camera->picture = raster ? photo_from_raster(raster) : NULL;
    camera->sensor.scene_current = false;
}

void ccdtg_camera_flash(CcdtgCamera *camera, int64_t time_ns, double luminance_seconds)
{
    light_flash_at_ns(&camera->sequencer.light, time_ns, luminance_seconds);
}

CcdtgFault ccdtg_camera_fault(const CcdtgCamera *camera)
{
    return camera->timeline.fault;
}

bool ccdtg_camera_fire(CcdtgCamera *camera, const char *fault, GError **error)
{
    Cue cue;
    if (!script_parse_fault(fault, &cue, error))
        return false;
    timeline_fire(&camera->timeline, &cue, ccdtg_camera_next_time_ns(camera));
    return true;
}

const char *ccdtg_version(void)
{
    return CCDTG_VERSION;
}
