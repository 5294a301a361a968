/* In steady light, a still scene gives a line the same mean charge in every frame. Only the sprites
 * and the noise differ. So once a field's plan repeats, its lines are kept, and are then copied
 * where they would have been added up. The bytes are the same either way. */
#pragma once

#include "sensor/charge/charge.h"

/* Of one field. It starts as zeros. */
typedef struct {
    GArray *recipe;  /* of uint32_t: every figure that the lines' charge follows from */
    int32_t repeats; /* how often in a row that has come again */
    float *rows;
    size_t row_bytes;    /* of all of them */
    const float **lines; /* as a ChargePlan's `still_lines`; NULL until they are kept */
} StillCharge;

/* Sets the plan's `still_lines`, if it is steady. `still` may be NULL, and keeps nothing then. */
void still_charge_recall(StillCharge *still, ChargePlan *plan, Leakage leakage, const Light *light);
void still_charge_clear(StillCharge *still);
