/* Everything that reaches a chip from outside, in order of time. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "core/clock.h"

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
} Input;

typedef struct {
    Input *inputs; /* latest first, so that the common operations touch only the end */
    size_t count;
    size_t capacity;
    GArray *taken; /* if not NULL, each input that is taken is added to it */
} InputQueue;

Input *input_queue_make_room(InputQueue *queue, Ticks time);

/* A zeroed queue is empty. Inputs with equal times keep the order in which they were pushed. */
static inline void input_queue_push(InputQueue *queue, Input input)
{
    *input_queue_make_room(queue, input.time) = input;
}
void input_queue_clear(InputQueue *queue);

/* The first input after `after` and before `limit` that drives the pin low, or NULL. */
const Input *input_queue_next_low(const InputQueue *queue, Pin pin, Ticks after, Ticks limit);

/* Takes the earliest input, if it comes before `limit`. */
static inline bool input_queue_pop(InputQueue *queue, Ticks limit, Input *input)
{
    if (queue->count == 0 || queue->inputs[queue->count - 1].time >= limit)
        return false;
    *input = queue->inputs[--queue->count];
    if (queue->taken)
        g_array_append_val(queue->taken, *input);
    return true;
}
