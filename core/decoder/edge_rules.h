/* Checks each edge on a sensor's pins: the pulses' widths, SUB's place and the phases' pattern. */
#pragma once

#include "core/decoder/breaches.h"
#include "core/decoder/vertical.h"

typedef struct {
    Breaches *breaches;
    DriveLimits limits;
    double sample_period_ns; /* a breach must exceed it */
    uint32_t connected;

    int64_t changed_ns[MOST_SENSOR_WIRES]; /* by a pin's bit; NO_TIME before its first edge */
    int64_t first_ns, v_step_ns, line_start_ns;
    int64_t line_ns; /* of the last line, or 0 */
    int64_t clocks_at_sub;
    uint8_t phases;
    int64_t h_alike_ns; /* when H1 and H2 last came to one level */
} EdgeRules;

#define NO_TIME INT64_MIN

void edge_rules_init(EdgeRules *rules, Breaches *breaches, const DriveLimits *limits,
                     double sample_period_ns, uint32_t connected, const Vertical *vertical,
                     int64_t time_ns);

/* After `vertical` has followed the change. `h_clocks` counts all so far. */
void edge_rules_check(EdgeRules *rules, int64_t time_ns, uint32_t pins, uint32_t changed,
                      const Vertical *vertical, int64_t h_clocks);
