/* A colour monitor. It is told nothing but the standard: the lines, the fields, the levels and the
 * subcarrier's phase all come from the signal. */
#pragma once

#include "ccdtg.h"
#include "composite/standard.h"

typedef enum { MONITOR_NOTCH, MONITOR_COMB } MonitorFilter;

typedef struct Monitor Monitor;

Monitor *monitor_new(const CompositeStandard *standard);
void monitor_free(Monitor *monitor);

/* Takes the next samples, row after row, and paints the lines that they complete. An image of a
 * stored frame's size ends in padding. */
void monitor_feed(Monitor *monitor, const CcdtgImage *samples, MonitorFilter filter);
/* BGRx. Like a tube's, it keeps what has not been painted over. */
const CcdtgImage *monitor_screen(const Monitor *monitor);
