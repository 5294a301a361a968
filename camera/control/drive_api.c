/* A camera whose sensor is driven by the pins of a user's timing generator. */
#include "camera/camera.h"
#include "support/error.h"

struct CcdtgDrive {
    CcdtgCamera *camera;
    Decoder decoder;
    Playback playback;
    size_t wire_count;
    SensorWire wires[MOST_SENSOR_WIRES]; /* in the user's order */

    /* Edges at one time are one change, so the decoder gets them when the time moves on. */
    bool has_edges;
    int64_t time_ns;
    uint32_t pins;
};

const char *ccdtg_drive_pin_at(const char *sensor, size_t index)
{
    const SensorPart *part = catalogue_find(sensor);
    const SensorWire *wire = part ? part->board->sensor_wires : NULL;
    for (; wire && wire->name && index > 0; index--)
        wire++;
    return wire ? wire->name : NULL;
}

static char *names_of(const SensorWire *wires, uint32_t pins)
{
    GString *names = g_string_new(NULL);
    for (; wires->name; wires++) {
        if (wires->pins & pins)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", wires->name);
    }
    return g_string_free(names, FALSE);
}

static bool find_wires(CcdtgDrive *drive, const SensorPart *part, const char *const *pins,
                       uint32_t *connected, GError **error)
{
    for (; *pins; pins++) {
        const SensorWire *wire = part->board->sensor_wires;
        while (wire->name && g_ascii_strcasecmp(wire->name, *pins) != 0)
            wire++;
        if (!wire->name) {
            g_autofree char *names = names_of(part->board->sensor_wires, UINT32_MAX);
            return error_value(error, "sensor %s has no pin \"%s\"; it has %s", part->name, *pins,
                               names);
        }
        if (*connected & wire->pins)
            return error_value(error, "the pin %s is named twice", wire->name);
        *connected |= wire->pins;
        drive->wires[drive->wire_count++] = *wire;
    }
    return true;
}

/* One half of a phase may stand for both, which saves a logic analyser's channels. */
static uint32_t join_halves(CcdtgDrive *drive, uint32_t connected)
{
    static const uint32_t PHASES[] = {SENSOR_V1, SENSOR_V3};
    uint32_t joined = connected;
    for (size_t i = 0; i < drive->wire_count; i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(PHASES); j++) {
            if (drive->wires[i].pins & PHASES[j])
                drive->wires[i].pins |= PHASES[j] & ~connected;
        }
        joined |= drive->wires[i].pins;
    }
    return joined;
}

static bool check_connected(const SensorPart *part, uint32_t *connected, GError **error)
{
    g_autofree char *phases = names_of(part->board->sensor_wires, SENSOR_PHASES & ~*connected);
    if (*phases)
        return error_combination(error,
                                 "sensor %s needs all its vertical phases, and nothing drives %s; "
                                 "if the pins are for another sensor, name that",
                                 part->name, phases);
    if (~*connected & (SENSOR_HD | SENSOR_VD))
        *connected &= ~(uint32_t)(SENSOR_HD | SENSOR_VD);
    return *connected & (SENSOR_HD | SENSOR_PBLK) ||
           error_combination(error, "nothing frames the picture: that needs HD and VD, or PBLK");
}

static bool check_settings(const CcdtgSettings *settings, double sample_period_ns, GError **error)
{
    const char *needs_chips = settings->auto_exposure ? "auto-exposure" : NULL;
    needs_chips = settings->drive_faults ? "drive-faults" : needs_chips;
    needs_chips = settings->mechanical_shutter ? "mechanical-shutter" : needs_chips;
    if (needs_chips)
        return error_combination(
            error, "%s acts through our chips, and so not while pins drive the sensor",
            needs_chips);
    return (sample_period_ns >= 0 && sample_period_ns <= NS_PER_SECOND) ||
           error_value(error, "a sample period of %g ns is not between 0 and a second",
                       sample_period_ns);
}

static void warn_of_idle_pins(const CcdtgDrive *drive)
{
    const DecoderSetup *setup = &drive->decoder.setup;
    const uint32_t due = setup->layout.open_gates[0] | setup->layout.open_gates[1] | SENSOR_SUB;
    g_autofree char *idle = names_of(setup->wires, due & ~setup->connected);
    if (*idle)
        breaches_warn(&drive->decoder.breaches, 0, "nothing drives %s, so there is no such pulse",
                      idle);
}

CcdtgDrive *ccdtg_drive_new(const CcdtgSettings *settings, const char *const *pins,
                            double sample_period_ns, const CcdtgDriveListener *listener,
                            GError **error)
{
    g_autofree CcdtgDrive *drive = g_new0(CcdtgDrive, 1);
    g_autoptr(CcdtgCamera) camera = check_settings(settings, sample_period_ns, error)
                                        ? ccdtg_camera_new(settings, error)
                                        : NULL;
    uint32_t connected = 0;
    if (!camera || !find_wires(drive, camera->sequencer.part, pins, &connected, error))
        return NULL;
    const SensorPart *part = camera->sequencer.part;
    connected = join_halves(drive, connected);
    if (!check_connected(part, &connected, error))
        return NULL;

    const Scan scan = camera->sequencer.scan;
    const DecoderSetup setup = {.wires = part->board->sensor_wires,
                                .connected = connected,
                                .layout = part->board->firmware->layout(part->board, scan),
                                .limits = *part->drive_limits,
                                .stages = catalogue_stages(part),
                                .timebase = camera->sequencer.light.timebase,
                                .sample_period_ns = sample_period_ns};
    decoder_init(&drive->decoder, &setup, listener);
    drive->playback =
        (Playback){.decoder = &drive->decoder, .frame_ticks = board_frame_ticks(part->board, scan)};
    drive->pins = SENSOR_AT_REST;
    drive->camera = g_steal_pointer(&camera);
    return g_steal_pointer(&drive);
}

void ccdtg_drive_free(CcdtgDrive *drive)
{
    if (!drive)
        return;
    ccdtg_camera_free(drive->camera);
    decoder_clear(&drive->decoder);
    g_free(drive);
}

static void pass_edges(CcdtgDrive *drive)
{
    if (!drive->decoder.has_begun)
        warn_of_idle_pins(drive);
    decoder_take(&drive->decoder, drive->time_ns, drive->pins);
}

bool ccdtg_drive_set_pin(CcdtgDrive *drive, size_t pin, bool high, int64_t time_ns)
{
    g_return_val_if_fail(pin < drive->wire_count && !drive->decoder.has_ended, false);
    if (time_ns > drive->time_ns) {
        if (drive->has_edges)
            pass_edges(drive);
        drive->time_ns = MIN(time_ns, LATEST_NS);
    }
    drive->has_edges = true;
    const SensorWire *wire = &drive->wires[pin];
    drive->pins =
        high == wire->acts_when_high ? drive->pins | wire->pins : drive->pins & ~wire->pins;
    return drive->decoder.cutter.frames > drive->playback.frames &&
           playback_has_frame(&drive->playback);
}

void ccdtg_drive_end(CcdtgDrive *drive, int64_t time_ns)
{
    g_return_if_fail(!drive->decoder.has_ended);
    pass_edges(drive);
    decoder_end(&drive->decoder, CLAMP(time_ns, drive->time_ns, LATEST_NS));
}

const CcdtgFrame *ccdtg_drive_next_frame(CcdtgDrive *drive)
{
    if (!playback_has_frame(&drive->playback))
        return NULL;
    if (drive->playback.frames == 0)
        frame_sequencer_start_playback(&drive->camera->sequencer, &drive->playback);
    return ccdtg_camera_advance(drive->camera);
}

CcdtgCamera *ccdtg_drive_camera(CcdtgDrive *drive)
{
    return drive->camera;
}

const CcdtgBreach *ccdtg_drive_breach_at(const CcdtgDrive *drive, size_t index)
{
    const GPtrArray *found = drive->decoder.breaches.found;
    return index < found->len ? found->pdata[index] : NULL;
}
