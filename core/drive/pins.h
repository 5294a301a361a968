/* A chip's input levels, and when they last changed. */
#pragma once

#include "core/drive/input_queue.h"

typedef struct {
    uint32_t levels;
    int64_t changed_ns[PINS];
    int64_t rose_ns[PINS];
    int64_t held_ns; /* how long the level that has just ended lasted; NEVER if unknown */
} Pins;

void pins_init(Pins *pins, uint32_t high);

/* Returns whether the level changed. */
bool pins_apply(Pins *pins, const Input *input);

/* The time since the pin's last change, or its last rise. NEVER if there was none. */
static inline int64_t pins_steady_ns(const Pins *pins, Pin pin, int64_t now_ns)
{
    return pins->changed_ns[pin] == NEVER ? NEVER : now_ns - pins->changed_ns[pin];
}

static inline int64_t pins_since_rise_ns(const Pins *pins, Pin pin, int64_t now_ns)
{
    return pins->rose_ns[pin] == NEVER ? NEVER : now_ns - pins->rose_ns[pin];
}

static inline bool pins_is_high(const Pins *pins, Pin pin)
{
    return (pins->levels & PIN_BIT(pin)) != 0;
}
