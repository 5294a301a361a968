#include "camera/scene_input.h"

#include <string.h>

#include "camera/geometry.h"
#include "camera/truth.h"
#include "scene/charts.h"
#include "scene/resample.h"
#include "sensor/optics/scene_history.h"
#include "support/error.h"

/* Sensors that are never emptied could need any number. */
enum { MOST_CLIP_MAPS = 24 };

#define NO_FIELD INT64_MIN

static void prepare_conditions(CcdtgCamera *camera)
{
    const Setup *setup = camera->active;
    workers_set_threads(camera->workers, setup->settings->threads);
    imager_set_conditions(&camera->sensor, &setup->resolved.conditions);
    if (setup->settings->output == CCDTG_OUTPUT_TRUTH ||
        setup->settings->output == CCDTG_OUTPUT_TRUTH_LINEAR)
        imager_keep_colour(&camera->sensor);
}

Photo scene_input_place(const Photo *photo, const Setup *setup)
{
    const CcdtgSettings *settings = setup->settings;
    const SensorPart *part = setup->resolved.conditions.part;
    const SensorArray *array = part->array;
    const CcdtgRectangle picture = geometry_picture_photosites(array);
    Photo placed = *photo;
    placed.highlight_boost = (float)settings->highlight_boost;
    placed.placement =
        (Placement){imager_view(part), settings->scene_fit == FIT_PIXEL,
                    picture.x - array->effective.x + (picture.width - photo->width) / 2 +
                        settings->scene_shift_x,
                    picture.y - array->effective.y + (picture.height - photo->height) / 2 +
                        settings->scene_shift_y};
    return placed;
}

bool scene_input_begin_work(CcdtgCamera *camera, bool may_lose_frame)
{
    const RedrawGuard *guard = &camera->redraw_guard;
    if (guard->user && !guard->begin(guard->user, may_lose_frame))
        return false;
    workers_watch(camera->workers, guard->is_moot, guard->user);
    return true;
}

bool scene_input_end_work(CcdtgCamera *camera)
{
    const bool finished = workers_end_watch(camera->workers);
    camera->sensor.scene_current &= finished;
    if (camera->redraw_guard.user)
        camera->redraw_guard.end(camera->redraw_guard.user, finished);
    return finished;
}

static void expose_video(CcdtgCamera *camera, Ticks time)
{
    const Photo placed = scene_input_place(camera->video.photo, camera->active);
    scene_history_add(&camera->sensor, &placed, time);
}

static Scene scene_of(const CcdtgCamera *camera, const Viewing *viewing)
{
    const Setup *setup = camera->active;
    Scene scene;
    const View view = imager_view(setup->resolved.conditions.part);
    scene_init(&scene, &view, viewing, camera->sensor.instructions);
    charts_draw(&scene, (SceneName)setup->settings->scene, rgb_hex(setup->settings->flat_color));
    return scene;
}

/* Both ends of an exposure are instants across which two pictures must not be blended. */
static void add_boundaries(HistoryNeeds *needs, GArray *boundaries, Window window)
{
    g_array_append_val(boundaries, window.start);
    g_array_append_val(boundaries, window.end);
    needs->oldest = MIN(needs->oldest, window.start);
}

static void add_record(HistoryNeeds *needs, GArray *boundaries, const FieldRecord *record)
{
    if (record->transfer_times->len > 0)
        needs->oldest =
            MIN(needs->oldest, field_record_transfer_time(record, record->first_transfer));
    for (guint i = 0; i < record->readouts->len * READOUT_GATES; i++) {
        const Readout *readout = &g_array_index(record->readouts, Readout, i / READOUT_GATES);
        if (readout->open_gates >> i % READOUT_GATES & 1) {
            add_boundaries(needs, boundaries, readout->exposure[i % READOUT_GATES]);
            add_boundaries(needs, boundaries, readout->previous[i % READOUT_GATES]);
        }
    }
}

/* What the fields that can still be rendered need of a video. It fills `boundaries`. */
static HistoryNeeds needs_of(const FrameSequencer *sequencer, GArray *boundaries)
{
    HistoryNeeds needs = {.oldest = sequencer->board.now,
                          .known_until = sequencer->board.now,
                          .boundaries = boundaries};
    add_record(&needs, boundaries, &sequencer->transfer_log.record);
    for (int32_t i = 0; i < scan_fields(sequencer->scan); i++) {
        add_record(&needs, boundaries, &sequencer->fields[i].record);
        if (sequencer->held[i].valid)
            add_record(&needs, boundaries, &sequencer->held[i].record);
    }
    return needs;
}

/* Drops the pictures that no exposure can reach any more. Unlike a clip's, they cannot be read
 * again, so the exposures that are still going on count too. */
static void trim(CcdtgCamera *camera)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    g_autoptr(GArray) boundaries = g_array_new(FALSE, FALSE, sizeof(Ticks));
    HistoryNeeds needs = needs_of(sequencer, boundaries);
    for (int32_t row = 0; row < GATE_PATTERN_ROWS; row++) {
        const int32_t gate = catalogue_gate_of_row(sequencer->part, row);
        add_boundaries(&needs, boundaries, sequencer->transfer_log.last_read[gate]);
        add_boundaries(&needs, boundaries,
                       (Window){sequencer->transfer_log.emptied[gate], needs.known_until});
    }
    scene_history_trim(&camera->sensor, &sequencer->light, &needs);
}

static Clip *active_clip(const CcdtgCamera *camera)
{
    const SceneFile *file = camera->active->scene_file;
    return file && !camera->picture && !camera->video.photo ? file->clip : NULL;
}

static Timebase clip_timebase(const Clip *clip)
{
    return (Timebase){{clip_rate(clip).numerator, clip_rate(clip).denominator}, 0};
}

bool scene_input_is_dense(const CcdtgCamera *camera)
{
    enum { MOST_KEPT_PICTURES = 16 };
    const Clip *clip = active_clip(camera);
    if (!clip)
        return false;
    const Timebase frames = clip_timebase(clip);
    const int32_t cycle = camera->active->resolved.drive.cycle_frames;
    const CcdtgFraction rate = camera->active->resolved.format.frame_rate;
    const int64_t reach_ns =
        timebase_ns(&(Timebase){{rate.numerator, rate.denominator}, 0}, cycle > 1 ? 3 * cycle : 2);
    return timebase_ticks(&frames, reach_ns) >= MOST_KEPT_PICTURES;
}

static int64_t clip_frame_at(const CcdtgCamera *camera, Ticks time)
{
    const Timebase frames = clip_timebase(active_clip(camera));
    const int64_t time_ns = timebase_ns(&camera->sequencer.light.timebase, time);
    return timebase_ticks(&frames, MAX(time_ns, 0) + 1) - 1;
}

static Ticks clip_frame_start(const CcdtgCamera *camera, int64_t index)
{
    const Timebase frames = clip_timebase(active_clip(camera));
    return timebase_ticks(&camera->sequencer.light.timebase, timebase_ns(&frames, index));
}

static void show_clip_frame(CcdtgCamera *camera, int64_t index, Ticks from)
{
    const CcdtgFootage footage = clip_read(active_clip(camera), index);
    if (!video_input_take(&camera->clip.input, &footage, camera->sensor.instructions, NULL))
        g_error("there is not enough memory for the scene's video");
    const Photo placed = scene_input_place(camera->clip.input.photo, camera->active);
    scene_history_add(&camera->sensor, &placed, from);
    camera->sensor.map_count_varies = true;
    camera->scene_has_matches = false;
    camera->clip.last = index;
}

/* Shows the sensor those of the clip's frames that it needs now, and has not seen. */
static void expose_clip(CcdtgCamera *camera)
{
    g_autoptr(GArray) boundaries = g_array_new(FALSE, FALSE, sizeof(Ticks));
    const HistoryNeeds needs = needs_of(&camera->sequencer, boundaries);
    const int64_t last = clip_frame_at(camera, needs.known_until);
    const int64_t first = MAX(clip_frame_at(camera, needs.oldest), last - MOST_CLIP_MAPS);
    ShownClip *shown = &camera->clip;
    if (!shown->is_shown || !camera->sensor.scene_current || first < shown->first ||
        first > shown->last) {
        imager_drop_maps(&camera->sensor);
        *shown = (ShownClip){shown->input, true, first, first - 1, {NO_FIELD, NO_FIELD}};
    }
    for (; shown->first < first; shown->first++)
        scene_history_drop_oldest(&camera->sensor);
    while (shown->last < last)
        show_clip_frame(camera, shown->last + 1, clip_frame_start(camera, shown->last + 1));
}

/* Shows each of the span's pictures, or else those at the middles of `most` equal parts of it. */
static void expose_span(CcdtgCamera *camera, Window span, int64_t most, const HistoryNeeds *needs)
{
    const int64_t first = clip_frame_at(camera, span.start);
    const int64_t count = clip_frame_at(camera, span.end - 1) - first + 1;
    const Ticks part = (span.end - span.start) / most;
    for (int64_t i = 0; i < MIN(count, most); i++) {
        const Ticks from = count > most ? span.start + i * part
                                        : MAX(span.start, clip_frame_start(camera, first + i));
        const int64_t index = count > most ? clip_frame_at(camera, from + part / 2) : first + i;
        if (workers_are_cancelled(camera->workers))
            return;
        if (index != camera->clip.last)
            show_clip_frame(camera, index, from);
        scene_history_trim(&camera->sensor, &camera->sequencer.light, needs);
    }
}

static bool is_exposed_at(const FieldRecord *record, Ticks time)
{
    const Readout *readout = field_record_readout(record);
    for (int32_t gate = 0; readout && gate < READOUT_GATES; gate++) {
        const Window window = readout->exposure[gate];
        if (readout->open_gates >> gate & 1 && time >= window.start && time < window.end)
            return true;
    }
    return false;
}

static gint compare_times(gconstpointer a, gconstpointer b)
{
    return (*(const Ticks *)a > *(const Ticks *)b) - (*(const Ticks *)a < *(const Ticks *)b);
}

bool scene_input_expose_fields(CcdtgCamera *camera, const Fields *fields)
{
    /* Outside the exposures, pictures give only smear and lag. */
    enum { MOST_EXPOSED_PICTURES = 64, MOST_OTHER_PICTURES = 4 };
    /* With such a first frame, expose_clip builds on none of these maps. */
    ShownClip wanted = {camera->clip.input, true, INT64_MAX, -1, {NO_FIELD, NO_FIELD}};
    for (int32_t i = 0; i < fields->count; i++)
        wanted.fields[i] = fields->records[i] ? fields->numbers[i] : NO_FIELD;
    if (camera->clip.is_shown && camera->sensor.scene_current &&
        memcmp(wanted.fields, camera->clip.fields, sizeof wanted.fields) == 0)
        return true;

    g_autoptr(GArray) boundaries = g_array_new(FALSE, FALSE, sizeof(Ticks));
    HistoryNeeds needs = {.oldest = INT64_MAX, .boundaries = boundaries};
    for (int32_t i = 0; i < fields->count; i++) {
        const FieldRecord *record = fields->records[i];
        if (!record)
            continue;
        const GArray *transfers = record->transfer_times;
        add_record(&needs, boundaries, record);
        add_boundaries(&needs, boundaries,
                       (Window){g_array_index(transfers, Ticks, 0),
                                g_array_index(transfers, Ticks, transfers->len - 1)});
    }
    g_array_sort(boundaries, compare_times);
    needs.known_until = g_array_index(boundaries, Ticks, boundaries->len - 1);

    imager_drop_maps(&camera->sensor);
    camera->clip = wanted;
    for (guint i = 1; i < boundaries->len; i++) {
        const Window span = {g_array_index(boundaries, Ticks, i - 1),
                             g_array_index(boundaries, Ticks, i)};
        bool is_exposed = false;
        for (int32_t j = 0; j < fields->count; j++)
            is_exposed |= fields->records[j] && is_exposed_at(fields->records[j], span.start);
        if (span.end > span.start)
            expose_span(camera, span, is_exposed ? MOST_EXPOSED_PICTURES : MOST_OTHER_PICTURES,
                        &needs);
    }
    return !workers_are_cancelled(camera->workers);
}

static void draw_scene(CcdtgCamera *camera)
{
    const Setup *setup = camera->active;
    if (camera->video.photo) {
        expose_video(camera, INT64_MIN);
        return;
    }
    if (camera->picture || setup->scene_file) {
        const Photo placed =
            scene_input_place(camera->picture ? camera->picture : setup->scene_file->photo, setup);
        camera->scene_has_matches = false;
        imager_set_scene(&camera->sensor, &(Scene){.still = resample_picture(&placed)}, NULL);
        return;
    }

    const Conditions *conditions = &setup->resolved.conditions;
    const Observer sensor =
        colour_model_sensor(conditions->part->filters, conditions->light_filter);
    const Viewing by_sensor = {&conditions->lighting, sensor, false};
    const Viewing by_eye = {&conditions->lighting, sensor, true};
    Scene scene =
        scene_of(camera, illuminant_is_spectral(&conditions->lighting) ? &by_sensor : NULL);
    camera->scene_has_matches = scene.has_matches;
    const bool differs =
        scene.has_matches && camera->sensor.keeps_colour && !camera->truth_is_sensors;
    Scene truth = differs ? scene_of(camera, &by_eye) : (Scene){0};
    imager_set_scene(&camera->sensor, &scene, differs ? &truth.still : NULL);
    scene_clear(&truth);
    scene_clear(&scene);
}

bool scene_input_prepare(CcdtgCamera *camera)
{
    prepare_conditions(camera);
    const Clip *clip = active_clip(camera);
    if (!clip && camera->clip.is_shown && !camera->video.photo)
        imager_drop_maps(&camera->sensor);
    camera->clip.is_shown &= clip != NULL;
    if (clip ? scene_input_is_dense(camera) : camera->sensor.scene_current)
        return true;

    /* A frame is not given up once a part of it has gone out, nor if input was given for it. */
    if (!scene_input_begin_work(camera, !camera->was_read && !camera->video.photo))
        return false;
    if (clip)
        expose_clip(camera);
    else
        draw_scene(camera);
    return scene_input_end_work(camera);
}

bool scene_input_report_cancel(GError **error)
{
    return error_set(error, CCDTG_ERROR_CANCELLED,
                     "a stop or a change cancelled the drawing of the scene");
}

void scene_input_want_truth(CcdtgCamera *camera, CcdtgOutput output)
{
    const bool is_sensors =
        truth_has_sensor_colours(camera->active->resolved.conditions.part, output);
    if (camera->scene_has_matches && !camera->video.photo && is_sensors != camera->truth_is_sensors)
        camera->sensor.scene_current = false;
    camera->truth_is_sensors = is_sensors;
    imager_keep_colour(&camera->sensor);
}

bool ccdtg_camera_show(CcdtgCamera *camera, const CcdtgFootage *footage, int64_t time_ns,
                       GError **error)
{
    /* A seek or a new setting may have dropped the last picture, which lasts until this one. */
    if (camera->video.photo)
        scene_input_prepare(camera);
    else
        imager_drop_maps(&camera->sensor);
    if (!video_input_take(&camera->video, footage, camera->sensor.instructions, error))
        return false;
    prepare_conditions(camera);
    trim(camera);
    scene_input_begin_work(camera, false);
    expose_video(camera, timebase_ticks(&camera->sequencer.light.timebase, time_ns));
    return scene_input_end_work(camera) || scene_input_report_cancel(error);
}
