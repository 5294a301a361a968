#include "core/drive/pins.h"

void pins_init(Pins *pins, uint32_t high)
{
    *pins = (Pins){.levels = high};
    for (int32_t pin = 0; pin < PINS; pin++)
        pins->changed_ns[pin] = pins->rose_ns[pin] = NEVER;
}

bool pins_apply(Pins *pins, const Input *input)
{
    if (pins_is_high(pins, input->pin) == input->high)
        return false;
    pins->levels ^= PIN_BIT(input->pin);
    pins->held_ns = pins_steady_ns(pins, input->pin, input->time_ns);
    /* A capture's values at time 0 are levels that began earlier, and not edges. */
    const int64_t edge_ns = input->time_ns == 0 ? NEVER : input->time_ns;
    pins->changed_ns[input->pin] = edge_ns;
    if (input->high)
        pins->rose_ns[input->pin] = edge_ns;
    return true;
}
