/* CXD2492R timing generator for the ICX252, with its own sync generator. Ticks are ck (MCKO).
 * Readout gates 0 to 3 are V1A, V3A, V1B and V3B: V1 reads the A field, and draft uses only the
 * two A gates (assumed).
 *
 * Not emulated: test mode, voltages and propagation delays. */
#pragma once

#include "core/cxd2492r/cxd2492r_pattern.h"
#include "core/cxd2492r/cxd2492r_port.h"
#include "core/drive/drive_line.h"
#include "core/video/sync_rules.h"

typedef enum { CXD2492R_RUNNING, CXD2492R_SLEEP, CXD2492R_STANDBY, CXD2492R_RESET } Cxd2492rState;

typedef struct {
    Pins pins;
    Cxd2492rPort port;
    Cxd2492rRegisters written;
    Cxd2492rRegisters loaded;
    Cxd2492rPattern pattern;

    Ticks line_start;
    Ticks period_start;
    int32_t line;
    int32_t period; /* of the SVD + 1 from one readout to the next */
    bool a_field;   /* the field that this exposure's readout took */
    bool next_is_b; /* frame mode's alternation */
    int32_t sub_pulses_left;
    bool wen;

    /* External sync. */
    bool has_hd, has_vd, vd_fell;
    bool last_line_was_full;
    SyncRules sync_rules;

    /* SEN must stay high until then. */
    int64_t quiet_until_ns;
    const char *quiet_for;

    /* The last line, for drawing it. Its number is -1 if it only waited for sync. */
    Cxd2492rState drawn_state;
    int32_t drawn_line;
} Cxd2492r;

/* Starts at the fall of VD, with a readout due in that period. */
void cxd2492r_start(Cxd2492r *chip, const Cxd2492rRegisters *registers, Ticks period_start);

/* The queue holds what comes within the next two lines. */
void cxd2492r_next_line(Cxd2492r *chip, InputQueue *inputs, const TimingChecker *checker,
                        DriveLine *line, Framing *framing);

/* Whether a slow exposure runs on into the next period. Nothing loads until it ends. */
bool cxd2492r_is_locked(const Cxd2492r *chip);
