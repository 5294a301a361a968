/* Time as a signed count of a chip's clock. Negative ticks lie before the stream's start. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define NS_PER_SECOND INT64_C(1000000000)

typedef int64_t Ticks;

/* A span of time, from `start` up to but not including `end`. */
typedef struct {
    Ticks start, end;
} Window;

static inline bool clock_same_window(Window a, Window b)
{
    return a.start == b.start && a.end == b.end;
}

/* A fraction, because NTSC's clocks are not whole numbers of hertz. */
typedef struct {
    int64_t hz_numerator;
    int64_t hz_denominator;
} ClockRate;

/* Places a clock on the stream's time line. */
typedef struct {
    ClockRate rate;
    int64_t origin_ns; /* stream time of tick 0 */
} Timebase;

int64_t clock_floor_div(int64_t dividend, int64_t positive_divisor);
int64_t clock_floor_mod(int64_t dividend, int64_t positive_divisor);

/* Durations round to the nearest unit. */
int64_t clock_duration_ns(ClockRate rate, Ticks duration);
double clock_duration_s(ClockRate rate, Ticks duration);

/* Instants round down to a nanosecond and up to a tick, so converting back gives the tick. */
int64_t timebase_ns(const Timebase *timebase, Ticks instant);
Ticks timebase_ticks(const Timebase *timebase, int64_t instant_ns);
