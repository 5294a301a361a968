#include "camera/scene_input.h"

#include "scene/charts.h"
#include "scene/resample.h"
#include "sensor/optics/scene_history.h"

static void prepare_conditions(CcdtgCamera *camera)
{
    const Setup *setup = camera->active;
    workers_set_threads(camera->workers, setup->settings->threads);
    imager_set_conditions(&camera->sensor, &setup->resolved.conditions);
    if (setup->settings->output == CCDTG_OUTPUT_TRUTH ||
        setup->settings->output == CCDTG_OUTPUT_TRUTH_LINEAR)
        imager_keep_colour(&camera->sensor);
}

static void expose_video(CcdtgCamera *camera, Ticks time)
{
    camera->video.photo->highlight_boost = (float)camera->active->settings->highlight_boost;
    scene_history_add(&camera->sensor, camera->video.photo, time);
}

void scene_input_prepare(CcdtgCamera *camera)
{
    const Setup *setup = camera->active;
    prepare_conditions(camera);
    if (camera->sensor.scene_current)
        return;
    if (camera->video.photo) {
        expose_video(camera, INT64_MIN);
        return;
    }

    Scene scene;
    const View view = imager_view(setup->resolved.conditions.part);
    scene_init(&scene, &view);
    if (setup->photo) {
        (*setup->photo)->highlight_boost = (float)setup->settings->highlight_boost;
        scene.still = resample_picture(*setup->photo);
    } else {
        charts_draw(&scene, (SceneName)setup->settings->scene,
                    rgb_hex(setup->settings->flat_color));
    }
    imager_set_scene(&camera->sensor, &scene);
    scene_clear(&scene);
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

/* Drops the pictures that no exposure can reach any more. */
static void trim(CcdtgCamera *camera)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    g_autoptr(GArray) boundaries = g_array_new(FALSE, FALSE, sizeof(Ticks));
    HistoryNeeds needs = {.oldest = sequencer->board.now,
                          .known_until = sequencer->board.now,
                          .boundaries = boundaries};
    add_record(&needs, boundaries, &sequencer->transfer_log.record);
    for (int32_t i = 0; i < scan_fields(sequencer->scan); i++) {
        add_record(&needs, boundaries, &sequencer->fields[i].record);
        if (sequencer->held[i].valid)
            add_record(&needs, boundaries, &sequencer->held[i].record);
    }
    for (int32_t row = 0; row < GATE_PATTERN_ROWS; row++) {
        const int32_t gate = catalogue_gate_of_row(sequencer->part, row);
        add_boundaries(&needs, boundaries, sequencer->transfer_log.last_read[gate]);
        add_boundaries(&needs, boundaries,
                       (Window){sequencer->transfer_log.emptied[gate], needs.known_until});
    }
    scene_history_trim(&camera->sensor, &sequencer->light, &needs);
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
    expose_video(camera, timebase_ticks(&camera->sequencer.light.timebase, time_ns));
    return true;
}
