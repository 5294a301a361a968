/* The table behind noise=fast: the magnitudes of a normal distribution, each equally likely. */
#pragma once

enum { MAGNITUDES = 4096, MAGNITUDE_RUN = 16, MAGNITUDE_TERMS = 3 };

/* The squares of MAGNITUDE_TERMS entries add up to 1 on average. A run may start at any entry, as
 * the first ones are repeated at the end. Within a run, the squares are uncorrelated. */
const float *magnitudes_table(void);
