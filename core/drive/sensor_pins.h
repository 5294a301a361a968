/* A CCD's own inputs, and the sync by which a frame grabber places its lines. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A set bit is a pin that acts: a vertical phase holds charge, a gate is open, SUB drains, H1, H2
 * or RG is high, and HD, VD or PBLK is low. Phases 1 and 3 have an A and a B half. */
enum {
    SENSOR_GATES = 0xF, /* as in a DriveLine's `open_gates` */
    SENSOR_V1A = 1 << 4,
    SENSOR_V1B = 1 << 5,
    SENSOR_V2 = 1 << 6,
    SENSOR_V3A = 1 << 7,
    SENSOR_V3B = 1 << 8,
    SENSOR_V4 = 1 << 9,
    SENSOR_SUB = 1 << 10,
    SENSOR_H1 = 1 << 11,
    SENSOR_H2 = 1 << 12,
    SENSOR_RG = 1 << 13,
    SENSOR_HD = 1 << 14,
    SENSOR_VD = 1 << 15,
    SENSOR_PBLK = 1 << 16,

    SENSOR_V1 = SENSOR_V1A | SENSOR_V1B,
    SENSOR_V3 = SENSOR_V3A | SENSOR_V3B,
    SENSOR_PHASES = SENSOR_V1 | SENSOR_V2 | SENSOR_V3 | SENSOR_V4,
    SENSOR_VERTICAL = SENSOR_GATES | SENSOR_PHASES | SENSOR_SUB,
    SENSOR_HORIZONTAL = SENSOR_H1 | SENSOR_H2 | SENSOR_RG,
    SENSOR_AT_REST = SENSOR_V1 | SENSOR_V2 | SENSOR_H1,
};

/* A wire of the timing generator that reaches the sensor, or the frame grabber. A list of them ends
 * with one that has no name. */
typedef struct {
    const char *name;
    uint32_t pins;
    bool acts_when_high;
} SensorWire;

enum { MOST_SENSOR_WIRES = 17 };

/* What a sensor asks of its drive. A limit of 0 is none. */
typedef struct {
    int32_t readout_ns, sub_ns, v_step_ns;
    int32_t h_level_ns, rg_high_ns, rg_low_ns;
    int32_t line_blanking_ns; /* in which SUB must lie */
} DriveLimits;
