#include "sensor/charge/exposure.h"

static Gathered gather(const Sensor *sensor, const Light *light, Window window)
{
    Gathered gathered = {.amounts = g_new(float, sensor->maps->len)};
    for (guint i = 0; i < sensor->maps->len; i++)
        gathered.amounts[i] =
            (float)light_amount(light, photocurrent_map_part_of(sensor_map(sensor, i), window));
    for (int32_t i = 0; i < sensor->sprite_count; i++)
        gathered.poses[i] = sprite_pose(&sensor->sprites[i], light, window);
    return gathered;
}

static void gathered_clear(Gathered *gathered)
{
    g_free(gathered->amounts);
    for (int32_t i = 0; i < MOST_SPRITES; i++)
        pose_clear(&gathered->poses[i]);
}

void exposures_init(Exposures *exposures, const Sensor *sensor, const Light *light,
                    const FieldRecord *record)
{
    const SensorParameters parameters = active_parameters(&sensor->conditions);
    *exposures = (Exposures){sensor, record,
                             g_new0(GateExposure, (gsize)record->readouts->len * READOUT_GATES)};
    for (guint i = 0; i < record->readouts->len; i++) {
        const Readout *readout = &g_array_index(record->readouts, Readout, i);
        for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
            if (!(readout->open_gates >> gate & 1))
                continue;
            const Window window = readout->exposure[gate];
            GateExposure *exposure = &exposures->gates[i * READOUT_GATES + gate];
            exposure->seconds = clock_duration_s(light->timebase.rate, window.end - window.start);
            exposure->gain = (float)(1 - readout->pairing * parameters.field_imbalance);
            exposure->own = gather(sensor, light, window);
            if (parameters.lag > 0)
                exposure->earlier = gather(sensor, light, readout->previous[gate]);
        }
    }
}

void exposures_clear(Exposures *exposures)
{
    for (guint i = 0; exposures->gates && i < exposures->record->readouts->len * READOUT_GATES;
         i++) {
        gathered_clear(&exposures->gates[i].own);
        gathered_clear(&exposures->gates[i].earlier);
    }
    g_clear_pointer(&exposures->gates, g_free);
}

void exposures_visit_rows(const Exposures *exposures, int32_t line, guint first_readout,
                          RowVisitor visit, void *visitor)
{
    const SensorPart *part = exposures->sensor->conditions.part;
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
                visit(visitor, (int32_t)row, &exposures->gates[i * READOUT_GATES + gate]);
        }
    }
}
