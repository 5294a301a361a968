/* A chip's input levels, and when they last changed. */
#pragma once

#include "core/drive/input_queue.h"

typedef struct {
    uint32_t levels;
    int64_t changed_ns[PINS];
    int64_t rose_ns[PINS];
    int64_t held_ns; /* how long the pin of the last change had kept its level; NEVER if unknown */
} Pins;

void pins_init(Pins *pins, uint32_t high);

/* Returns whether the level changed. */
bool pins_apply(Pins *pins, const Input *input);

/* Since the pin's last change, or last rise. NEVER if there was none. */
int64_t pins_steady_ns(const Pins *pins, Pin pin, int64_t now_ns);
int64_t pins_since_rise_ns(const Pins *pins, Pin pin, int64_t now_ns);

static inline bool pins_is_high(const Pins *pins, Pin pin)
{
    return (pins->levels & PIN_BIT(pin)) != 0;
}
