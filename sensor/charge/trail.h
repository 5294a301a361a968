/* The trail that transfer inefficiency draws behind a packet. Each transfer leaves a share e of
 * the charge to the next packet, so after n transfers the share that is k packets late is
 *
 *     C(n + k - 1, k) * (1 - e)^n * e^k
 *
 * With e = 0.001 and n = 100, 90.5 % is on time, 9.0 % is one packet late, and 0.46 % two. */
#pragma once

#include "support/rows.h"

enum { MOST_TRAIL_REACH = 63 };

typedef struct {
    int32_t reach; /* how many packets the trail is long, at least 1 */
    int32_t stride;
    /* Column n - 1 is for n transfers. Row 0 has the share that is late, and row k the share that
     * is k packets late. Row `reach` includes all that is later still, so no charge is lost. */
    float *shares;
} Trail;

/* It has `count` columns, after leaving out the first `skipped`. */
void trail_init(Trail *trail, double inefficiency, int32_t skipped, int32_t count);
void trail_clear(Trail *trail);
