/* A CCD the slow and obvious way: every photosite and packet holds a number, and time goes by in
 * small steps. It shares no arithmetic with the code under test. */
#pragma once

#include "core/drive/drive_line.h"
#include "sensor/catalogue.h"

enum {
    LITERAL_COLUMNS = 24,
    LITERAL_ROWS = 61,
    LITERAL_STAGES = 31,
    LITERAL_TICKS_PER_S = 1000000
};

typedef double LiteralGrid[LITERAL_ROWS][LITERAL_COLUMNS];

typedef struct {
    /* The device. Rates are electrons a second, in light of level 1. */
    LiteralGrid still_rate, lamp_rate, gain, dark_rate;
    uint8_t gate_of_row[LITERAL_ROWS];
    double register_dark_rate, smear, blooming_rate, lag, saturation_e, second_field_gain;
    double v_inefficiency, h_inefficiency;
    double crosstalk;
    Rectangle lit;
    double capacity_e; /* 0 for unlimited */
    bool saturates;    /* if not, the output is the charge before saturation */

    /* The light. The lamp is a box of whole pixels that moves right, and wraps round. */
    double level, later_level, mains_hz, flicker_depth, flash_amount;
    Ticks level_change, flash_time;
    int32_t lamp_left, lamp_top, lamp_width, lamp_height, lamp_cycle;
    double lamp_px_per_s;

    Ticks now;
    LiteralGrid photo_charge, dark_charge, lagging;
    double stages[LITERAL_STAGES][LITERAL_COLUMNS];
    double waiting[LITERAL_COLUMNS]; /* overflow for the packets that have yet to enter */
    double horizontal[LITERAL_COLUMNS];
} LiteralCcd;

/* `out` gets what the line clocks out. */
void literal_drive(LiteralCcd *ccd, const DriveLine *line, double out[LITERAL_COLUMNS]);
