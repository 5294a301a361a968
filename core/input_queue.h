/* Everything that reaches a chip from outside, in order of time. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "core/clock.h"

#define NEVER INT64_MAX

typedef enum {
    INPUT_HD,    /* a falling edge */
    INPUT_VD,    /* a falling edge */
    INPUT_WORD,  /* a whole serial word, D0 in bit 0, as its strobe latches it */
    INPUT_HTSG,  /* a level */
    INPUT_FRAME, /* a level: high selects frame readout */
} InputKind;

typedef struct {
    Ticks time;
    InputKind kind;
    uint64_t value;
} Input;

typedef struct {
    Input *inputs; /* latest first, so that the common operations touch only the end */
    size_t count;
    size_t capacity;
} InputQueue;

/* A zeroed queue is empty. Inputs with equal times keep the order in which they were pushed. */
void input_queue_push(InputQueue *queue, Input input);
void input_queue_clear(InputQueue *queue);

/* The time of the first input of this kind later than `after`, or NEVER. */
Ticks input_queue_next(const InputQueue *queue, InputKind kind, Ticks after);

/* Takes the earliest input, if it comes before `limit`. */
static inline bool input_queue_pop(InputQueue *queue, Ticks limit, Input *input)
{
    if (queue->count == 0 || queue->inputs[queue->count - 1].time >= limit)
        return false;
    *input = queue->inputs[--queue->count];
    return true;
}
