/* A chip's wires. Each chip lists them once, as WIRE(name, kind) in the order of ccdtg_wire_at().
 * Applied to that list, PINOUT_INDEX makes an enum of the names, and PINOUT_ROW a table of Wire. */
#pragma once

#include "ccdtg.h"
#include "core/drive/input_queue.h"

typedef struct {
    CcdtgWire info;
    Pin pin; /* PIN_NONE unless users can set it */
} Wire;

typedef struct {
    const Wire *wires;
    size_t count;
} Pinout;

#define PINOUT_INDEX(id, kind) id,
/* The chip's file defines CHIP_NAME. */
#define PINOUT_ROW(id, kind) {.info.name = #id, .info.chip = CHIP_NAME, PINOUT_##kind(id)},

/* The kinds. A clock runs at the pixel rate or near it, and a tied input is fixed on the board. */
#define PINOUT_OUTPUT(id) .pin = PIN_NONE
#define PINOUT_CLOCK_OUTPUT(id) .info.pixel_rate = true
#define PINOUT_CLOCK_INPUT(id) .info.pixel_rate = true, .info.input = true
#define PINOUT_TIED(id) .info.input = true
#define PINOUT_INPUT(id) .pin = PIN_##id, .info.input = true, .info.settable = true
#define PINOUT_PULLED_UP(id) PINOUT_INPUT(id), .info.pulled_up = true
#define PINOUT_PULLED_DOWN(id) PINOUT_INPUT(id), .info.pulled_down = true
