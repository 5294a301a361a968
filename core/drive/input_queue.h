/* A queue of the changes on a chip's input pins, in order of time. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "support/clock.h"

#define NEVER INT64_MAX

/* The input pins of all the chips, under their data sheet names. */
typedef enum {
    PIN_NONE,
    PIN_HD,
    PIN_VD,
    PIN_ED0,
    PIN_ED1,
    PIN_ED2,
    PIN_PS,
    PIN_SMD1,
    PIN_SMD2,
    PIN_HTSG,
    PIN_D2,
    PIN_GM,
    PIN_TEST2,
    PIN_CLP2,
    PIN_CLP3,
    PIN_ENB,
    PIN_TRIG,
    PIN_EXT,
    PIN_HR,
    PIN_VR,
    PIN_LR,
    PIN_VINT,
    PIN_RST,
    PIN_SNCSL,
    PIN_SSGSL,
    PIN_SSI,
    PIN_SCK,
    PIN_SEN,
    PINS
} Pin;

#define PIN_BIT(pin) (UINT32_C(1) << (pin))

typedef struct {
    Ticks time;      /* the first tick at or after the change */
    int64_t time_ns; /* the change itself, for the timing rules */
    Pin pin;
    bool high;
    bool on_tick;  /* it was timed in ticks, and `time_ns` is only rounded from that */
    uint64_t word; /* with PIN_NONE: a serial word that waits to be sent */
} Input;

typedef struct {
    Input input;
    uint64_t serial; /* how many were pushed before it */
} QueuedInput;

typedef struct {
    QueuedInput *entries;
    size_t count, capacity;
} InputArray;

/* Most inputs are pushed in order of time, and go to the end of a sorted array, the run. Any in the
 * run that are later than a new one are first moved to a binary heap. So a push costs O(log n) at
 * worst, and inputs that come in order stay cheap however many others wait far ahead. */
typedef struct {
    InputArray run;
    size_t run_first; /* those before it have been taken */
    InputArray heap;
    uint64_t pushed;
} InputQueue;

/* For the inline functions below, which the chips call in every line. */
Input *input_queue_make_room(InputQueue *queue, Ticks time);
void input_queue_drop_heap_root(InputQueue *queue);

/* A zeroed queue is empty. Inputs with equal times keep the order in which they were pushed. */
static inline void input_queue_push(InputQueue *queue, Input input)
{
    *input_queue_make_room(queue, input.time) = input;
}
void input_queue_clear(InputQueue *queue);

static inline bool input_queue_is_empty(const InputQueue *queue)
{
    return queue->run_first == queue->run.count && queue->heap.count == 0;
}

/* The first input after `after` and before `limit` that drives the pin low, or NULL. */
const Input *input_queue_next_low(const InputQueue *queue, Pin pin, Ticks after, Ticks limit);

/* Takes the earliest input, if it comes before `limit`. */
static inline bool input_queue_pop(InputQueue *queue, Ticks limit, Input *input)
{
    const Ticks run_time = queue->run_first < queue->run.count
                               ? queue->run.entries[queue->run_first].input.time
                               : NEVER;
    const Ticks heap_time = queue->heap.count > 0 ? queue->heap.entries[0].input.time : NEVER;
    if (MIN(run_time, heap_time) >= limit)
        return false;
    /* On a tie the heap's is older, since the push that moved it would have moved both. */
    if (heap_time <= run_time) {
        *input = queue->heap.entries[0].input;
        input_queue_drop_heap_root(queue);
    } else {
        *input = queue->run.entries[queue->run_first++].input;
    }
    return true;
}
