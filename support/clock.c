#include "support/clock.h"

int64_t clock_floor_div(int64_t dividend, int64_t positive_divisor)
{
    return dividend / positive_divisor - (dividend % positive_divisor < 0);
}

int64_t clock_floor_mod(int64_t dividend, int64_t positive_divisor)
{
    const int64_t remainder = dividend % positive_divisor;
    return remainder < 0 ? remainder + positive_divisor : remainder;
}

/* (value * multiplier + bias) / divisor, exact as long as multiplier * divisor fits 63 bits. */
static int64_t scale(int64_t value, int64_t multiplier, int64_t divisor, int64_t bias)
{
    return clock_floor_div(value, divisor) * multiplier +
           (clock_floor_mod(value, divisor) * multiplier + bias) / divisor;
}

int64_t clock_duration_ns(ClockRate rate, Ticks duration)
{
    return scale(duration, rate.hz_denominator * NS_PER_SECOND, rate.hz_numerator,
                 rate.hz_numerator / 2);
}

double clock_duration_s(ClockRate rate, Ticks duration)
{
    return (double)duration * (double)rate.hz_denominator / (double)rate.hz_numerator;
}

int64_t timebase_ns(const Timebase *timebase, Ticks instant)
{
    const ClockRate rate = timebase->rate;
    /* Whole seconds are taken apart, as below. */
    const int64_t rest = clock_floor_mod(instant, rate.hz_numerator) * rate.hz_denominator;
    const int64_t seconds = clock_floor_div(instant, rate.hz_numerator) * rate.hz_denominator +
                            rest / rate.hz_numerator;
    return timebase->origin_ns + seconds * NS_PER_SECOND +
           rest % rate.hz_numerator * NS_PER_SECOND / rate.hz_numerator;
}

Ticks timebase_ticks(const Timebase *timebase, int64_t instant_ns)
{
    /* Whole seconds are taken apart, since a frame rate's two terms can both be in the millions. */
    const ClockRate rate = timebase->rate;
    const int64_t time_ns = instant_ns - timebase->origin_ns;
    const int64_t fraction = scale(clock_floor_mod(time_ns, NS_PER_SECOND), rate.hz_numerator,
                                   NS_PER_SECOND, NS_PER_SECOND - 1);
    return scale(clock_floor_div(time_ns, NS_PER_SECOND), rate.hz_numerator, rate.hz_denominator,
                 fraction + rate.hz_denominator - 1);
}
