/* The mean charge of a page's lines, before noise and saturation. */
#pragma once

#include "sensor/charge/exposure.h"
#include "sensor/smear/smear.h"

typedef struct {
    const Imager *imager;
    float lag;
    float most_lag_e;
    float gain_step;
    float dark_step_e_per_s;
    float dark_e_per_s;
    Exposures exposures;
    SmearPlan smear;
} ChargePlan;

/* `leak` is from pickup_prepare. */
void charge_plan_init(ChargePlan *plan, const Imager *imager, const Light *light, Leakage leakage,
                      const FieldRecord *record);
void charge_plan_clear(ChargePlan *plan);

enum { CHARGE_SCRATCH_ROWS = 4 + RGBA_PLANES, NO_LINE = -1 };

/* What one thread keeps from one of a page's lines to the next. */
typedef struct {
    float *scratch;     /* which other pages may share */
    float *smear_e;     /* a row of its own */
    int32_t smear_line; /* whose pickup that row has, or NO_LINE */
    int32_t last_row;   /* of the sensor, that the last line had charge from */
} ChargeCursor;

/* Sets a whole row. */
void charge_of_line(const ChargePlan *plan, ChargeCursor *cursor, int32_t line, float *mean_e);
