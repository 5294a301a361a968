#include "core/drive/pins.h"

void pins_init(Pins *pins, uint32_t high)
{
    *pins = (Pins){.levels = high};
    for (int32_t pin = 0; pin < PINS; pin++)
        pins->changed_ns[pin] = pins->rose_ns[pin] = NEVER;
}

static int64_t since(int64_t then_ns, int64_t now_ns)
{
    return then_ns == NEVER ? NEVER : now_ns - then_ns;
}

bool pins_apply(Pins *pins, const Input *input)
{
    if (pins_is_high(pins, input->pin) == input->high)
        return false;
    pins->levels ^= PIN_BIT(input->pin);
    pins->held_ns = since(pins->changed_ns[input->pin], input->time_ns);
    /* What a capture has at its time 0 is a level that began earlier, not an edge. */
    const int64_t edge_ns = input->time_ns == 0 ? NEVER : input->time_ns;
    pins->changed_ns[input->pin] = edge_ns;
    if (input->high)
        pins->rose_ns[input->pin] = edge_ns;
    return true;
}

int64_t pins_steady_ns(const Pins *pins, Pin pin, int64_t now_ns)
{
    return since(pins->changed_ns[pin], now_ns);
}

int64_t pins_since_rise_ns(const Pins *pins, Pin pin, int64_t now_ns)
{
    return since(pins->rose_ns[pin], now_ns);
}
