#include "core/drive/drive_faults.h"

/* The sizes of the faults are our choice: each is just enough to be seen in the picture. */
enum { LOST_H_CLOCKS = 64, CLOCKS_IN_TRANSFER = 20, SHORT_XSG_CK = 20 };
enum { PHASE_1_GATES = 0x5, PHASE_3_GATES = 0xA };

static uint32_t pins_if(uint32_t faults, DriveFault fault, uint32_t pins)
{
    return faults & fault ? pins : 0;
}

/* The pins that get the pulses of these. */
static uint32_t swapped(uint32_t faults, uint32_t pins)
{
    const uint32_t other = faults & FAULT_SWAPPED_V ? SENSOR_V2 : 0;
    if (faults & FAULT_REVERSED_V && pins & (SENSOR_V1 | SENSOR_V3))
        pins = pins & SENSOR_V1 ? SENSOR_V3 : SENSOR_V1;
    if (other && pins & (SENSOR_V1 | other))
        pins = pins & SENSOR_V1 ? other : SENSOR_V1;
    return pins;
}

static bool is_in_lost_clocks(const ScanLayout *layout, double place)
{
    const double from = layout->h_stop_ck - LOST_H_CLOCKS * layout->pixel_ck;
    return (place >= from && place <= layout->h_stop_ck) || place >= from + layout->line_ck;
}

typedef struct {
    uint32_t faults;
    const Wave *wave;
    const SensorWire *const *wires;
    const ScanLayout *layout;
    const DriveLine *line;
} Spoiler;

/* Gives each wire that reaches one of `pins` this change. */
static void act(const Spoiler *spoiler, uint32_t pins, double place, bool acts)
{
    const uint32_t faults = spoiler->faults;
    const uint32_t idle = pins_if(faults, FAULT_LOST_XSG1, PHASE_1_GATES) |
                          pins_if(faults, FAULT_LOST_XSG2, PHASE_3_GATES) |
                          pins_if(faults, FAULT_LOST_XSUB, SENSOR_SUB) |
                          pins_if(faults, FAULT_STUCK_V1, SENSOR_V1) |
                          pins_if(faults, FAULT_NO_RG, SENSOR_RG);
    const uint32_t acting = pins_if(faults, FAULT_STUCK_XSUB, SENSOR_SUB) |
                            pins_if(faults, FAULT_HOLDING_V1, SENSOR_V1);
    for (int32_t i = 0; pins; i++) {
        const SensorWire *wire = spoiler->wires[i];
        if (!wire || !(wire->pins & pins))
            continue;
        const bool level = wire->pins & acting || (acts && !(wire->pins & idle));
        wave_set(spoiler->wave, i, place, level == wire->acts_when_high);
        pins &= ~wire->pins;
    }
}

static void redraw(const Spoiler *spoiler, Change change)
{
    const SensorWire *wire = spoiler->wires[change.wire];
    if (!wire) {
        wave_set(spoiler->wave, change.wire, change.place, change.high);
        return;
    }
    bool acts = change.high == wire->acts_when_high;
    if (spoiler->faults & FAULT_SHORT_XSG && wire->pins & SENSOR_GATES && acts)
        change.place = MAX(change.place, (double)(spoiler->line->readout.end -
                                                  spoiler->wave->start - SHORT_XSG_CK));
    if (spoiler->faults & FAULT_FEW_H && wire->pins & (SENSOR_H1 | SENSOR_H2) &&
        is_in_lost_clocks(spoiler->layout, change.place))
        acts = (wire->pins & SENSOR_AT_REST) != 0;
    act(spoiler, swapped(spoiler->faults, wire->pins), change.place, acts);
}

static void add_clocks(const Spoiler *spoiler, double end, int32_t count)
{
    const double pixel = spoiler->layout->pixel_ck;
    for (int32_t i = count; i > 0; i--) {
        const double start = end - i * pixel;
        act(spoiler, SENSOR_RG, start, true);
        act(spoiler, SENSOR_RG, start + pixel / 4, false);
        act(spoiler, SENSOR_H1, start + pixel / 2, false);
        act(spoiler, SENSOR_H2, start + pixel / 2, true);
        act(spoiler, SENSOR_H1, start + pixel, true);
        act(spoiler, SENSOR_H2, start + pixel, false);
    }
}

void drive_faults_spoil(uint32_t faults, const Wave *wave, const SensorWire *const *wires,
                        const ScanLayout *layout, const DriveLine *line)
{
    const Spoiler spoiler = {faults, wave, wires, layout, line};
    const guint drawn = wave->changes->len;
    for (guint i = 0; i < drawn; i++)
        redraw(&spoiler, g_array_index(wave->changes, Change, i));
    g_array_remove_range(wave->changes, 0, drawn);

    if (faults & FAULT_EXTRA_H)
        add_clocks(&spoiler, layout->h_start_ck - 2 * layout->pixel_ck, 1);
    const double before_drop = (double)(line->transfers.first - wave->start - 2);
    if (faults & FAULT_H_IN_TRANSFER && line->transfers.count > 0 &&
        before_drop - CLOCKS_IN_TRANSFER * layout->pixel_ck > layout->h_stop_ck &&
        before_drop < layout->h_start_ck)
        add_clocks(&spoiler, before_drop, CLOCKS_IN_TRANSFER);
}

HorizontalError drive_faults_horizontal(uint32_t faults, const ScanLayout *layout)
{
    const int32_t lead =
        (faults & FAULT_EXTRA_H ? 1 : 0) + (faults & FAULT_H_IN_TRANSFER ? CLOCKS_IN_TRANSFER : 0);
    const int32_t surplus = lead - (faults & FAULT_FEW_H ? LOST_H_CLOCKS : 0);
    return (HorizontalError){
        .lead = lead,
        .surplus = surplus,
        .unreset = faults & FAULT_NO_RG ? scan_layout_line_pixels(layout) + surplus : 0,
        .dummy_pixels = layout->dummy_pixels,
    };
}
