/* Draws the CCD's output, VOUT, and the signal after sampling and clamping, CDS, from the edges of
 * the pins. It has the model of sampling.h. */
#pragma once

#include "core/board/pin_log.h"
#include "sensor/afe/sampling.h"

typedef enum { CHANNEL_VOUT, CHANNEL_CDS, CHANNELS } Channel;
enum { MOST_STEPS = 16 };

/* A voltage, in codes, as a sum of steps that are still settling. */
typedef struct {
    double target, settling_ns;
    double noise; /* on top of that, and with no settling */
    int32_t step_count;
    struct {
        int64_t time_ns;
        double size;
    } steps[MOST_STEPS];
    int64_t drawn_ns; /* the last moment that has been reported */
} ScopeCurve;

/* A zeroed one can start. */
typedef struct {
    void (*report)(void *user, int64_t time_ns, Channel channel, double volts);
    void *user;
    bool wanted[CHANNELS];
    ScopeCurve curves[CHANNELS];
    double holds[SAMPLED_LEVELS];
    bool has_line;
    Ticks end; /* of the last line that it drew */
} Oscilloscope;

typedef struct {
    SampledLine samples; /* with their holds, for every column that the line's clocks can reach */
    float clamp_codes;
} ScopeLine;

/* The columns that a ScopeLine must have. */
void oscilloscope_columns(const ScanLayout *layout, int32_t *first, int32_t *count);

/* A line starts with the last pixels of the one before, so `lines` has that one and then its own.
 */
void oscilloscope_draw(Oscilloscope *scope, const Conditions *conditions, const ScanLayout *layout,
                       const Timebase *timebase, const PinLog *log, guint index,
                       const ScopeLine lines[2]);
