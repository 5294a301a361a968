#include "core/decoder/vertical.h"

#include <glib.h>

#define NOT_SEEN INT64_MIN

enum { STAGE_PLACES = 8, OUTPUT_PLACE = 3 };

/* A phase with two halves changes once both have, so either half can jam it (assumed). */
static uint32_t phase_level(uint32_t pins, uint32_t halves, uint32_t before)
{
    return (uint32_t)((pins & halves) == halves) | ((uint32_t)((pins & halves) != 0) & before);
}

static uint8_t phases_of(uint32_t pins, uint8_t before)
{
    return (uint8_t)(phase_level(pins, SENSOR_V1, before) | (pins & SENSOR_V2 ? 1U << 1 : 0) |
                     phase_level(pins, SENSOR_V3, before >> 2U) << 2 |
                     (pins & SENSOR_V4 ? 1U << 3 : 0));
}

/* An open gate is its phase at a third, higher level, so that phase holds. */
static uint32_t holding_phases(const Vertical *vertical)
{
    return vertical->phases | (vertical->pins & 0x5 ? 1U << 0 : 0) |
           (vertical->pins & 0xA ? 1U << 2 : 0);
}

static bool holds(uint32_t phases, int32_t electrode)
{
    return phases >> ((uint32_t)electrode % V_PHASES) & 1;
}

/* Charge stays under those of its electrodes that still hold, or else flows to a neighbour that
 * does. With none it stays put. If it has two wells to go to it splits, and mixes with the next
 * packet's. */
static void follow_well(Vertical *vertical, uint32_t phases)
{
    vertical->merged |= phases == ALL_V_PHASES;
    if (phases == ALL_V_PHASES)
        return;
    for (int32_t reach = 0; reach <= 1; reach++) {
        int32_t last = vertical->place + 1 - vertical->back + reach;
        int32_t first = vertical->back - reach;
        while (last >= first && !holds(phases, last))
            last--;
        if (last < first)
            continue;
        while (!holds(phases, first))
            first++;
        int32_t back = last;
        while (holds(phases, back - 1))
            back--;
        while (holds(phases, last + 1))
            last++;
        vertical->merged |= first < back;
        vertical->back = back;
        vertical->place = back + last - 1;
        return;
    }
}

static void move_well(Vertical *vertical, int32_t stages)
{
    vertical->back += stages * V_PHASES;
    vertical->place += stages * STAGE_PLACES;
}

void vertical_init(Vertical *vertical, uint32_t pins, int32_t stages, Ticks whole_readout,
                   Ticks tolerance)
{
    *vertical = (Vertical){.pins = pins,
                           .phases = phases_of(pins, 0),
                           .stages = stages,
                           .whole_readout = whole_readout,
                           .tolerance = tolerance};
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        vertical->opened[gate] = NOT_SEEN;
    follow_well(vertical, holding_phases(vertical));
    if (vertical->place < 0)
        move_well(vertical, 1);
    vertical->merged = false;
}

static void read_out(Vertical *vertical, uint32_t gates, VerticalEvent *event)
{
    /* A gate that was open from the start is a generator in reset, not a readout. */
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        gates &= vertical->opened[gate] == NOT_SEEN ? ~(1U << gate) : ~0U;
    if (!gates)
        return;
    /* The well takes in the next even row from place 5 on, and the next odd row from place 1 on. */
    const int32_t place = vertical->place;
    event->packets_ahead = (int8_t)clock_floor_div(place + 3, STAGE_PLACES);
    event->pairing = (uint8_t)(clock_floor_div(place + 7, STAGE_PLACES) - event->packets_ahead);
    event->open_gates = (uint8_t)gates;
    event->drains |= (vertical->pins & SENSOR_SUB) != 0;
    event->ran_backwards = vertical->stages_behind > 0;
    vertical->stages_behind = 0;
    vertical->merged = holding_phases(vertical) == ALL_V_PHASES;
}

bool vertical_step(Vertical *vertical, uint32_t pins, VerticalEvent *event)
{
    const uint32_t ended = vertical->pins & ~pins;
    *event = (VerticalEvent){.drains = (ended & SENSOR_SUB) != 0,
                             .opening_gates = (uint8_t)(pins & ~vertical->pins & SENSOR_GATES)};
    if (ended & SENSOR_GATES)
        read_out(vertical, ended & SENSOR_GATES, event);

    const int32_t before = vertical->place;
    vertical->pins = pins;
    vertical->phases = phases_of(pins, vertical->phases);
    follow_well(vertical, holding_phases(vertical));
    const int32_t place = vertical->place;
    event->reaches_output = before < OUTPUT_PLACE && place >= OUTPUT_PLACE;
    if (place >= STAGE_PLACES) {
        move_well(vertical, -1);
        event->transfers = vertical->stages_behind == 0;
        event->merges = vertical->merged;
        vertical->stages_behind -= !event->transfers;
    } else if (place <= -STAGE_PLACES) {
        move_well(vertical, 1);
        event->reverses = true;
        vertical->stages_behind = MIN(vertical->stages_behind + 1, vertical->stages);
    }
    return vertical_event_moves_charge(event) || event->opening_gates;
}

void vertical_time_event(Vertical *vertical, VerticalEvent *event, Ticks time)
{
    event->time = time;
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (event->opening_gates >> gate & 1)
            vertical->opened[gate] = time;
        if (!(event->open_gates >> gate & 1))
            continue;
        /* The charge that is read grows in step with the pulse's width (assumed). */
        const Ticks lacking = vertical->whole_readout - (time - vertical->opened[gate]);
        if (lacking > vertical->tolerance)
            event->unread = MAX(event->unread, (float)lacking / (float)vertical->whole_readout);
    }
}

void vertical_event_describe(const VerticalEvent *event, DriveLine *line, DriveError *error)
{
    const Pulse pulse = {event->time - 1, event->time};
    *line = (DriveLine){.start = event->time,
                        .readout = event->open_gates ? pulse : (Pulse){0},
                        .open_gates = event->open_gates,
                        .pairing = event->pairing,
                        .sub = event->drains ? pulse : (Pulse){0},
                        .transfers = {.first = event->time, .count = event->transfers}};
    *error = (DriveError){.unread = event->unread,
                          .packets_ahead = event->packets_ahead,
                          .ran_backwards = event->ran_backwards,
                          .merges = event->merges};
}
