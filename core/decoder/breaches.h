/* The rules of a sensor's drive, and the count of their breaches. */
#pragma once

#include "ccdtg.h"
#include "core/drive/sensor_pins.h"
#include "support/clock.h"

typedef enum {
    RULE_READOUT_WIDTH,
    RULE_READOUT_LONG,
    RULE_READOUT_MISSING,
    RULE_READOUT_EXTRA,
    RULE_READOUT_IN_IMAGE,
    RULE_NO_READOUT,
    RULE_INTERLACE,
    RULE_ROW_PAIRS,
    RULE_SUB_WIDTH,
    RULE_SUB_CLOCKS,
    RULE_SUB_PLACE,
    RULE_SUB_AT_READOUT,
    RULE_V_STEP,
    RULE_V_FEW,
    RULE_V_MANY,
    RULE_V_SPLIT,
    RULE_V_ORDER,
    RULE_V_COUNT,
    RULE_STUCK,
    RULE_FIELD_LINES,
    RULE_NO_SYNC,
    RULE_H_HIGH,
    RULE_H_LOW,
    RULE_H_REST,
    RULE_H_IN_TRANSFER,
    RULE_H_LEAD,
    RULE_H_FEW,
    RULE_H_MANY,
    RULE_RG_HIGH,
    RULE_RG_LOW,
    RULE_RG_MISSING,
    RULE_RG_PHASE,
    RULE_H_OVERLAP,
    RULES
} Rule;

typedef struct {
    CcdtgDriveListener listener;
    const SensorWire *wires;
    Timebase timebase;
    GPtrArray *found; /* of CcdtgBreach, in the order in which they were first found */
    CcdtgBreach *by_rule[RULES][MOST_SENSOR_WIRES];
} Breaches;

void breaches_init(Breaches *breaches, const CcdtgDriveListener *listener, const SensorWire *wires,
                   Timebase timebase);
void breaches_clear(Breaches *breaches);

/* Counts a breach on each wire to one of `pins`. The listener hears of the first on a wire. */
void breaches_add(Breaches *breaches, Rule rule, uint32_t pins, int64_t time_ns, int64_t measured,
                  int64_t limit);

void breaches_warn(const Breaches *breaches, int64_t time_ns, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
