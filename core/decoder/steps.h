/* What a decoder has seen, and the sensor has yet to be driven by. It waits here until its frame is
 * complete, since only then is it known which lines make the picture. */
#pragma once

#include "core/decoder/horizontal.h"
#include "core/decoder/vertical.h"

typedef struct {
    bool is_set;
    bool is_read;
    uint8_t parity;
    Window period; /* of VD, in whole lines */
} ImageStart;

/* An event, or the end of a line. */
typedef struct {
    VerticalEvent event; /* a line's end has only its time */
    bool ends_line;
    LineClocks clocks;
    ImageStart image_start;

    /* From the frame cutter. */
    Framing framing;
    int32_t slot;
    bool is_cut_short; /* the rest of its image is missing */
    bool ends_gap;
} Step;

typedef struct {
    GArray *steps;
    int64_t first; /* the number of the first that is still held */
} Steps;

static inline int64_t steps_end(const Steps *steps)
{
    return steps->first + steps->steps->len;
}

static inline Step *steps_at(const Steps *steps, int64_t number)
{
    return &g_array_index(steps->steps, Step, number - steps->first);
}
