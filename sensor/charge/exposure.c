#include "sensor/charge/exposure.h"

static SceneExposure scene_exposure(const Imager *imager, const Light *light, Window window)
{
    SceneExposure exposure = {.maps = g_new(float, imager->maps->len)};
    for (guint i = 0; i < imager->maps->len; i++)
        exposure.maps[i] =
            (float)light_exposure(light, photocurrent_map_part_of(imager_map(imager, i), window));
    for (int32_t i = 0; i < imager->sprite_count; i++)
        exposure.sprites[i] = sprite_motion_blur(&imager->sprites[i], light, window);
    return exposure;
}

static void scene_exposure_clear(SceneExposure *exposure)
{
    g_free(exposure->maps);
    for (int32_t i = 0; i < MOST_SPRITES; i++)
        sprite_blur_clear(&exposure->sprites[i]);
}

void exposures_init(Exposures *exposures, const Imager *imager, const Light *light,
                    const FieldRecord *record)
{
    const SensorParameters parameters = conditions_parameters(&imager->conditions);
    *exposures = (Exposures){.imager = imager, .record = record};
    exposures->gates = g_new0(GateExposure, (gsize)record->readouts->len * READOUT_GATES);
    for (guint i = 0; i < record->readouts->len; i++) {
        const Readout *readout = &g_array_index(record->readouts, Readout, i);
        for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
            if (!(readout->open_gates >> gate & 1))
                continue;
            const Window window = readout->exposure[gate];
            GateExposure *exposure = &exposures->gates[i * READOUT_GATES + gate];
            exposure->seconds = clock_duration_s(light->timebase.rate, window.end - window.start);
            exposure->gain = (float)(1 - readout->pairing * parameters.field_imbalance);
            exposure->own = scene_exposure(imager, light, window);
            if (parameters.lag > 0)
                exposure->earlier = scene_exposure(imager, light, readout->previous[gate]);
        }
    }
}

void exposures_clear(Exposures *exposures)
{
    for (guint i = 0; exposures->gates && i < exposures->record->readouts->len * READOUT_GATES;
         i++) {
        scene_exposure_clear(&exposures->gates[i].own);
        scene_exposure_clear(&exposures->gates[i].earlier);
    }
    g_clear_pointer(&exposures->gates, g_free);
}

void exposures_visit_rows(const Exposures *exposures, int32_t line, guint first_readout,
                          RowVisitor visit, void *context)
{
    const SensorPart *part = exposures->imager->conditions.part;
    const FieldRecord *record = exposures->record;
    const OutputLine output = g_array_index(record->lines, OutputLine, line);
    for (guint i = first_readout; i < record->readouts->len; i++) {
        const Readout *readout = &g_array_index(record->readouts, Readout, i);
        const int64_t first_stage = output.first_packet - readout->first_packet;
        const int64_t end_stage = MIN(first_stage + output.packets, catalogue_stages(part));
        const int64_t end_row = MIN(2 * end_stage - readout->pairing, part->array->height);
        for (int64_t row = MAX(2 * first_stage - readout->pairing, 0); row < end_row; row++) {
            const int32_t gate = catalogue_gate_of_row(part, (int32_t)row);
            if (readout->open_gates >> gate & 1)
                visit(exposures->imager, (int32_t)row, &exposures->gates[i * READOUT_GATES + gate],
                      context);
        }
    }
}
