/* One line of a board's pins, as changes of level. Places are in ticks from the line's start, and
 * may be fractions of one. */
#pragma once

#include "core/drive/drive_line.h"
#include "core/drive/input_queue.h"

typedef enum {
    WIRE_PIXEL_RATE = 1 << 0,
    WIRE_INPUT = 1 << 1,
    WIRE_PULLED_UP = 1 << 2,
    WIRE_PULLED_DOWN = 1 << 3,
} WireFlag;

typedef struct {
    const char *name;
    Pin pin; /* that drives it, or PIN_NONE if it is an output or is tied on the board */
    uint32_t flags;
} Wire;

#define CLOCK_WIRE(name)                                                                           \
    {                                                                                              \
        name, PIN_NONE, WIRE_PIXEL_RATE                                                            \
    }

typedef struct {
    double place;
    int32_t wire;
    bool high;
} Change;

typedef struct {
    GArray *changes; /* in the order in which they were drawn, which settles ties */
    const bool *wanted;
    int32_t first_wire; /* of the chip that is drawing, whose wires count from 0 */
    Ticks start;
    double from, until; /* the part of the line that is being drawn */
} Wave;

/* One chip's wires. */
typedef struct {
    const char *chip;
    const Wire *wires;
    int32_t count;
} WireSet;

void wave_set(const Wave *wave, int32_t wire, double place, bool high);

/* These also give the wire its level from the start of the part that is being drawn. */
void wave_level(const Wave *wave, int32_t wire, bool high);
void wave_pulse(const Wave *wave, int32_t wire, bool active, double from, double to);
void wave_drive_pulse(const Wave *wave, int32_t wire, bool active, Pulse pulse);

/* Active for `width` of each `period`, of which one starts at `origin`. */
typedef struct {
    double origin, period, width;
    bool active;
} Clock;

void wave_clock(const Wave *wave, int32_t wire, Clock clock);

/* The same wave, for drawing only between two places. */
Wave wave_part(const Wave *wave, double from, double until);

/* The wires of four vertical clocks. Phases 1 and 2 hold the charge
 * at rest. A transfer takes `span`, and ends at its time. */
typedef struct {
    int32_t phases[4];
    bool holding_level;
    double span;
} VerticalClocks;

void wave_vertical(const Wave *wave, const VerticalClocks *clocks, const DriveLine *line);
