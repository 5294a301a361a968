/* The mean charge of each sample of a line, in electrons, before noise and saturation:
 *
 *     smear + for each row read into the line (photocurrent * exposure * gain + lag + dark charge)
 *
 * A photosite with 400,000 e/s, exposed to the standard light for 1/500 s, gives 800 e. In field
 * readout two rows share a packet, so the sample has about 1600 e, and a few more from smear. */
#pragma once

#include "sensor/charge/exposure.h"
#include "sensor/smear/smear.h"

typedef struct {
    const Imager *imager;
    float lag;
    float most_lag_e, saturation_e;
    float gain_step;
    float dark_step_e_per_s;
    float dark_e_per_s;
    Exposures exposures;
    SmearPlan smear;
    /* That order lets lines be kept, but rounds otherwise than the first release did. So it is
     * only for settings that change the bytes anyway. */
    bool adds_sprite_smear_last;
    /* NULL, or for each line what charge_of_still_line gave, or NULL. One more NULL ends them. */
    const float *const *still_lines;
} ChargePlan;

/* Works out what all lines of a field share. `leakage` comes from smear_prepare. */
void charge_plan_init(ChargePlan *plan, const Imager *imager, const Light *light, Leakage leakage,
                      const FieldRecord *record);
void charge_plan_clear(ChargePlan *plan);

enum { COMPOSED_ROWS = 8, CHARGE_SCRATCH_ROWS = COMPOSED_ROWS + MOST_SPRITE_PLANES, NO_LINE = -1 };

/* The latest rows whose light had to be put together from several parts. In field readout each is
 * needed twice: for one field's charge, and for what lags into the next. */
typedef struct {
    float *scratch; /* CHARGE_SCRATCH_ROWS */
    uint32_t count; /* so far. They take turns in the places. */
    int32_t rows[COMPOSED_ROWS];
    Window windows[COMPOSED_ROWS];
} ComposedRows;

/* What one thread keeps from one line of a field to the next. */
typedef struct {
    ComposedRows *composed;       /* the fields of a frame share it */
    float *smear_e;               /* one row, not shared, that caches a smear which repeats */
    int32_t smear_line;           /* the line whose smear is in it, or NO_LINE */
    int32_t last_row;             /* the last row of photosites that was read */
    const float *next_still_line; /* what the next line will copy, or NULL */
} ChargeCursor;

/* Overwrites `mean_e`, a whole row. */
void charge_of_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line, float *mean_e);
/* The same without the sprites' smear, for a plan that adds it last. False, and no result, if a
 * sprite can cross any of the line's rows. */
bool charge_of_still_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line,
                          float *mean_e);
