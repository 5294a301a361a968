/* Charge that moves between packets on their way out, by overflow and by transfer inefficiency:
 *
 *     as read out    0    0  100    0    0    0
 *     overflow       0    0   60   40    0    0     with a capacity of 60
 *     inefficiency   0    0   54   42    4    0     with a tenth of each packet late
 *
 * A line may add several packets, and some packets are in no line, so this goes packet by packet.
 * It works on mean charge, since a random share of a Poisson count is again a Poisson count. */
#pragma once

#include "sensor/charge/charge.h"
#include "sensor/charge/kernels.h"
#include "sensor/charge/trail.h"

/* What all fields of a frame share. */
typedef struct {
    const Imager *imager;
    const ChargeKernels *kernels;
    int32_t stages;
    Trail vertical, horizontal;
    float saturation_e;
    float capacity_e; /* 0 for unlimited */
    float limit_e;    /* the lower of those two */
    float safe_e;     /* below this mean, shot noise never reaches the limit */
} Registers;

typedef struct {
    const Registers *registers;
    const FieldRecord *record;
    int64_t first_packet; /* the first whose charge is followed */
    FieldRecord packets;  /* a line for each packet from there on; the rest is `record`'s */
    ChargePlan charge;    /* of `packets` */
} TransferPlan;

/* What one thread keeps from one line of a field to the next. */
typedef struct {
    int64_t next_packet;
    float *rows;
    int32_t smear_line; /* the packet whose smear is in one of those, or NO_LINE */
    bool spills;        /* into the next packet */
    bool overflowed;    /* any packet so far */
} TransferCursor;

/* If not, a line depends on no other, and nothing else here is needed. */
bool registers_move_charge(const Conditions *conditions);
void registers_init(Registers *registers, const Imager *imager);
void registers_clear(Registers *registers);

/* The plan must stay where it is until it is cleared. */
void transfer_plan_init(TransferPlan *plan, const Registers *registers, const Light *light,
                        Leakage leakage, const FieldRecord *record);
void transfer_plan_clear(TransferPlan *plan);

int32_t transfer_cursor_rows(const Registers *registers);

/* Prepares for lines from `line` on. From line 0 they are always right. From a later one they are
 * the same, unless an earlier packet overflowed. `rows` are the cursor's own. */
void transfer_cursor_init(TransferCursor *cursor, const TransferPlan *plan, int32_t line,
                          float *rows);

/* Overwrites `mean_e`, a whole row, with each sample's mean charge before saturation. Lines come in
 * order, and may be skipped. A sample that saturated before its charge moved must have no shot
 * noise, so it needs its own ceiling. Returns those in `spare_row`, or NULL if none saturated. */
const float *transfer_line(const TransferPlan *plan, TransferCursor *cursor, ChargeCursor *charge,
                           int32_t line, float *mean_e, float *spare_row);
