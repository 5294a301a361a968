/* Faults between a timing generator and its sensor, as changes to the drawn waveforms. */
#pragma once

#include "core/drive/framing.h"
#include "core/drive/sensor_pins.h"
#include "core/drive/wave.h"

typedef enum {
    FAULT_LOST_XSG1 = 1 << 0,
    FAULT_LOST_XSG2 = 1 << 1,
    FAULT_SHORT_XSG = 1 << 2,
    FAULT_LOST_XSUB = 1 << 3,
    FAULT_STUCK_XSUB = 1 << 4,
    FAULT_STUCK_V1 = 1 << 5,
    FAULT_HOLDING_V1 = 1 << 6,
    FAULT_SWAPPED_V = 1 << 7,
    FAULT_REVERSED_V = 1 << 8,
    FAULT_FEW_H = 1 << 9,
    FAULT_EXTRA_H = 1 << 10,
    FAULT_H_IN_TRANSFER = 1 << 11,
    FAULT_NO_RG = 1 << 12,
} DriveFault;

/* Changes a line's wave, in which all vertical phases have been drawn. Wires that the wave does not
 * want are then taken out. `wires` has, for each of the board's, where it goes, or NULL. */
void drive_faults_spoil(uint32_t faults, const Wave *wave, const SensorWire *const *wires,
                        const ScanLayout *layout, const DriveLine *line);

/* What those changes to H1, H2 and RG come to. It saves drawing and counting the pixel clocks. */
HorizontalError drive_faults_horizontal(uint32_t faults, const ScanLayout *layout);
