/* A setting that differs from sample to sample: "gain=0..24", or "illuminant=a,d65,f11". */
#pragma once

#include "camera/settings/setting_table.h"

typedef struct {
    const Setting *setting;
    GPtrArray *values; /* of Assignment: those of a list, or the two ends of a range */
    bool is_range;
} Variation;

/* Call variation_clear even if this fails. The files that it names are read now. */
bool variation_init(Variation *variation, const char *text, GError **error);
void variation_clear(Variation *variation);

void variation_apply_value(const Variation *variation, guint index, CcdtgSettings *settings);
/* `share` is a draw between 0 and 1. A speed's range is even in stops, and any other in its unit.
 */
void variation_apply(const Variation *variation, double share, CcdtgSettings *settings);
