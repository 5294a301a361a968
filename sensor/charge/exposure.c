#include "sensor/charge/exposure.h"

static SceneExposure scene_exposure(const Exposures *exposures, const Light *light, Window window)
{
    const Imager *imager = exposures->imager;
    SceneExposure exposure = {.window = window, .maps = g_new(float, imager->maps->len)};
    for (guint i = 0; i < imager->maps->len; i++)
        exposure.maps[i] =
            (float)light_exposure(light, photocurrent_map_part_of(imager_map(imager, i), window));
    for (int32_t i = 0; i < imager->sprite_count; i++) {
        exposure.sprites[i] = sprite_motion_blur(&exposures->sprites[i], light, window);
        sprite_place(&exposures->sprites[i], &exposure.sprites[i]);
    }
    return exposure;
}

static void scene_exposure_clear(SceneExposure *exposure)
{
    g_free(exposure->maps);
    for (int32_t i = 0; i < MOST_SPRITES; i++)
        sprite_blur_clear(&exposure->sprites[i]);
}

static void expose_gates(const Exposures *exposures, const Light *light, const Readout *readout,
                         bool lags, GateExposure *gates)
{
    const SensorParameters parameters = conditions_parameters(&exposures->imager->conditions);
    int32_t last = -1;
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (!(readout->open_gates >> gate & 1))
            continue;
        const Window window = readout->exposure[gate];
        if (last >= 0 && clock_same_window(window, readout->exposure[last]) &&
            clock_same_window(readout->previous[gate], readout->previous[last]) &&
            readout->unread[gate] == readout->unread[last] &&
            readout->carried[gate] == readout->carried[last]) {
            gates[gate] = gates[last];
            gates[gate].borrowed = true;
            continue;
        }
        last = gate;
        gates[gate].seconds = clock_duration_s(light->timebase.rate, window.end - window.start);
        gates[gate].gain = (float)(1 - readout->pairing * parameters.field_imbalance);
        gates[gate].own = scene_exposure(exposures, light, window);
        gates[gate].unread = readout->unread[gate];
        gates[gate].carried = readout->carried[gate];
        if (lags && (parameters.lag > 0 || readout->carried[gate] > 0))
            gates[gate].earlier = scene_exposure(exposures, light, readout->previous[gate]);
    }
}

static void expose_readouts(Exposures *exposures, const Light *light, bool lags)
{
    const GArray *readouts = exposures->record->readouts;
    exposures->gates = g_new0(GateExposure, (gsize)readouts->len * READOUT_GATES);
    for (guint i = 0; i < readouts->len; i++)
        expose_gates(exposures, light, &g_array_index(readouts, Readout, i), lags,
                     ROW(exposures->gates, i, READOUT_GATES));
}

void exposures_init(Exposures *exposures, const Imager *imager, const Light *light,
                    const FieldRecord *record)
{
    *exposures = (Exposures){.imager = imager, .sprites = imager->sprites, .record = record};
    expose_readouts(exposures, light, true);
}

void exposures_init_truth(Exposures *exposures, const Imager *imager, const Light *light,
                          const FieldRecord *record)
{
    *exposures = (Exposures){.imager = imager, .sprites = imager->truth_sprites, .record = record};
    expose_readouts(exposures, light, false);
}

void exposures_clear(Exposures *exposures)
{
    for (guint i = 0; exposures->gates && i < exposures->record->readouts->len * READOUT_GATES;
         i++) {
        if (exposures->gates[i].borrowed)
            continue;
        scene_exposure_clear(&exposures->gates[i].own);
        scene_exposure_clear(&exposures->gates[i].earlier);
    }
    g_clear_pointer(&exposures->gates, g_free);
}
