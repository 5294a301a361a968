#include "sensor/charge/trail.h"

#include "support/portable_math.h"

/* The trail ends where less than this share of the packet would be later still. */
static const double NEGLIGIBLE_SHARE = 1e-4;

/* The share that is `delay` packets late, from the share that is one packet less late. */
static double next_share(double share, double inefficiency, int32_t transfers, int32_t delay)
{
    return share * inefficiency * (transfers + delay - 1) / delay;
}

static int32_t find_reach(double inefficiency, int32_t transfers)
{
    double share = portable_pow(1 - inefficiency, transfers);
    double later = 1 - share;
    int32_t reach = 0;
    do {
        share = next_share(share, inefficiency, transfers, ++reach);
        later -= share;
    } while (later >= NEGLIGIBLE_SHARE && reach < MOST_TRAIL_REACH);
    return reach;
}

void trail_init(Trail *trail, double inefficiency, int32_t skipped, int32_t count)
{
    const int32_t reach = find_reach(inefficiency, skipped + count);
    const int32_t stride = rows_stride(count);
    float *shares = rows_new(reach + 1, stride);
    double on_time = skipped ? portable_pow(1 - inefficiency, skipped) : 1;
    for (int32_t i = 0; i < stride; i++) {
        on_time *= 1 - inefficiency;
        double share = on_time;
        double later = 1 - on_time;
        shares[i] = (float)later;
        for (int32_t delay = 1; delay < reach; delay++) {
            share = next_share(share, inefficiency, skipped + i + 1, delay);
            later -= share;
            ROW(shares, delay, stride)[i] = (float)share;
        }
        ROW(shares, reach, stride)[i] = (float)MAX(later, 0);
    }
    *trail = (Trail){reach, stride, shares};
}

void trail_clear(Trail *trail)
{
    g_clear_pointer(&trail->shares, g_aligned_free);
}
