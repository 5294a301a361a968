/* Turns the levels of the vertical phases, the readout gates and SUB into what they do to charge.
 *
 * All stages have the same four electrodes, so one packet's well is followed for all of them. Its
 * place is in eighths of a stage, and grows towards the output:
 *
 *     phases that hold    341   41  412   12  123   23  234   34  341   41  412   12
 *     place                -3   -2   -1    0    1    2    3    4    5    6    7    8: a transfer
 *
 * Row 2s lies under phase 1 of stage s, and row 2s - 1 under its phase 3 (assumed). */
#pragma once

#include "core/drive/drive_line.h"
#include "core/drive/sensor_pins.h"

enum { V_PHASES = 4, ALL_V_PHASES = 0xF };

/* What one change of the pins does. */
typedef struct {
    Ticks time;
    float unread;
    uint8_t open_gates; /* those whose readout pulse ends */
    uint8_t pairing;
    int8_t packets_ahead;
    bool drains, transfers, merges, ran_backwards;
    /* These leave the charge as it is. */
    uint8_t opening_gates;
    bool reaches_output; /* phase 4 opens the way into the horizontal register */
    bool reverses;       /* a whole stage */
} VerticalEvent;

typedef struct {
    uint32_t pins;
    uint8_t phases; /* a bit for each whose own pins hold, from phase 1 */
    int32_t place;
    int32_t back; /* the well's last electrode; phase 1 of its stage is 0 */
    int32_t stages;
    int32_t stages_behind; /* by which the charge has run backwards since the readout */
    bool merged;           /* since the readout */
    Ticks opened[READOUT_GATES];
    Ticks whole_readout, tolerance;
} Vertical;

/* A readout that is shorter than `whole_readout` by more than `tolerance` is a partial one. */
void vertical_init(Vertical *vertical, uint32_t pins, int32_t stages, Ticks whole_readout,
                   Ticks tolerance);

/* Returns whether anything happens. If so, call vertical_time_event next. That is a step of its own
 * because most changes need no time in ticks, which is slow to work out. */
bool vertical_step(Vertical *vertical, uint32_t pins, VerticalEvent *event);
void vertical_time_event(Vertical *vertical, VerticalEvent *event, Ticks time);

static inline bool vertical_event_moves_charge(const VerticalEvent *event)
{
    return event->open_gates || event->drains || event->transfers;
}

void vertical_event_describe(const VerticalEvent *event, DriveLine *line, DriveError *error);
