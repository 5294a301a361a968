/* CXD2492R timing generator for the ICX252, with its own sync generator. Ticks are ck (MCKO).
 *                                   +-----------+
 *              clock: CKI, OSCI --> |           | --> CKO, OSCO, MCKO: clocks
 *    serial port: SEN, SCK, SSI --> |           | --> V1A/B, V2, V3A/B, V4: vertical transfer
 *                    reset: RST --> |  CXD2492R | --> SUB: electronic shutter
 *     sync source: SSGSL, SNCSL --> |           | --> H1, H2, RG: horizontal transfer
 *    in if SSGSL is low: HD, VD <-> |           | --> XSHP, XSHD, XRS, ADCLK: sampling
 *            tied: TEST1, TEST2 --> |           | --> PBLK, CLPDM, OBCLP: clamps; ID, WEN: flags
 *                                   +-----------+
 *   MODE   name      reads in each VD period                   through the gates (assumed)
 *   0      draft     260 lines, one for every six rows         V1A, V3A
 *   1      A field   780 lines, every other row                V1A, V1B
 *   2      B field   780 lines, the rows between those         V3A, V3B
 *   3      frame     the A and B fields in turn                as those
 *   4, 5   AF1       a band of draft, at twice its rate        V1A, V3A
 *   6, 7   AF2       a band of draft, at four times its rate   V1A, V3A
 *
 * Readout gates 0 to 3 of a DriveLine are V1A, V3A, V1B and V3B.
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
    int32_t period; /* VD periods since the readout, from 0 to SVD */
    bool a_field;   /* the field that this exposure's readout took */
    bool next_is_b; /* in frame mode, the next readout takes the B field */
    int32_t sub_pulses_left;
    bool wen;

    /* External sync. */
    bool has_hd, has_vd, vd_fell;
    bool last_line_was_full;
    SyncRules sync_rules;

    /* SEN must stay high until this time, because of the event that `sen_high_for` names. */
    int64_t sen_high_until_ns;
    const char *sen_high_for;

    /* The last line, for drawing it. Its number is -1 if it only waited for sync. */
    Cxd2492rState drawn_state;
    int32_t drawn_line;
} Cxd2492r;

/* Starts at the fall of VD, with a readout due in that period. */
void cxd2492r_start(Cxd2492r *chip, const Cxd2492rRegisters *registers, Ticks period_start);

/* Runs one line. `inputs` must hold everything that comes within the next two lines. */
void cxd2492r_next_line(Cxd2492r *chip, InputQueue *inputs, const TimingChecker *checker,
                        DriveLine *line, Framing *framing);

/* Whether a slow exposure runs on into the next period. Nothing loads until it ends. */
bool cxd2492r_is_locked(const Cxd2492r *chip);
/* The periods after this one that have neither a readout nor a shutter pulse, and a jump over some.
 */
int32_t cxd2492r_idle_periods(const Cxd2492r *chip);
void cxd2492r_skip_periods(Cxd2492r *chip, int32_t periods);
