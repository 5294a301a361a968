#include "core/video_port.h"

/* Grade D. */
enum { LEAST_NS = 20, LONGEST_STROBE_NS = 50000, ILLEGAL_LOW_SPEED = 0x1FF };

void video_port_start(VideoPort *port, VideoShutter shutter)
{
    *port = (VideoPort){video_shutter_to_word(shutter), shutter};
}

static void check_value(VideoShutter shutter, Standard standard, int64_t now_ns,
                        const Witness *witness)
{
    if (shutter.mode == VIDEO_SHUTTER_LOW_SPEED && shutter.load == ILLEGAL_LOW_SPEED)
        witness_report(witness, now_ns,
                       "load value 1FFh is illegal at low speed, and acts as shutter off");
    if (shutter.mode == VIDEO_SHUTTER_HIGH_SPEED && video_shutter_lines(shutter, standard) == 0)
        witness_report(witness, now_ns,
                       "load value %03Xh is shorter than one line, and acts as no whole line",
                       shutter.load);
}

static void check_timing(const Pins *pins, const Input *change, const Witness *witness)
{
    const int64_t now_ns = change->time_ns;
    const int64_t since_clock_ns = pins_since_rise_ns(pins, PIN_ED1, now_ns);
    if (change->pin == PIN_ED2)
        witness_at_least(witness, now_ns, "the hold time of ED2", since_clock_ns, LEAST_NS);
    if (change->pin == PIN_ED1)
        witness_at_least(witness, now_ns, "the pulse width of ED1", pins->held_ns, LEAST_NS);
    if (change->pin == PIN_ED1 && change->high) {
        witness_at_least(witness, now_ns, "the set-up time of ED2",
                         pins_steady_ns(pins, PIN_ED2, now_ns), LEAST_NS);
        witness_at_least(witness, now_ns, "the time from ED0's rise to ED1's",
                         pins_since_rise_ns(pins, PIN_ED0, now_ns), LEAST_NS);
    }
    if (change->pin == PIN_ED0 && change->high) {
        witness_at_least(witness, now_ns, "the time from ED1's rise to ED0's", since_clock_ns,
                         LEAST_NS);
        witness_at_least(witness, now_ns, "the strobe width of ED0", pins->held_ns, LEAST_NS);
        if (pins->held_ns > LONGEST_STROBE_NS && pins->held_ns != NEVER)
            witness_report(witness, now_ns,
                           "the strobe width of ED0 is %" G_GINT64_FORMAT
                           " ns, and must be at most %d",
                           pins->held_ns, LONGEST_STROBE_NS);
    }
}

void video_port_take(VideoPort *port, const Pins *pins, const Input *change, Standard standard,
                     const Witness *witness)
{
    if (pin_is_high(pins, PIN_PS))
        return;
    check_timing(pins, change, witness);
    const bool clocked = change->pin == PIN_ED1 && change->high;
    if (clocked)
        port->shifted =
            (uint16_t)(port->shifted >> 1 | pin_is_high(pins, PIN_ED2) << (VIDEO_WORD_BITS - 1));
    /* The latch is open for as long as ED0 is low. */
    if (!pin_is_high(pins, PIN_ED0) && (clocked || change->pin == PIN_ED0))
        port->latched = video_shutter_from_word(port->shifted);
    if (change->pin == PIN_ED0 && change->high)
        check_value(port->latched, standard, change->time_ns, witness);
}

int32_t video_port_parallel_index(const Pins *pins)
{
    return !pin_is_high(pins, PIN_ED0) + 2 * !pin_is_high(pins, PIN_ED1) +
           4 * !pin_is_high(pins, PIN_ED2);
}

VideoShutter video_port_parallel_speed(int32_t index, Standard standard)
{
    /* The printed load values. The first is assumed: the longest that fits both fields. */
    static const uint16_t LOADS[][8] = {
        [STANDARD_PAL] = {0x1FE, 0x143, 0x105, 0x0E6, 0x0D6, 0x0CE, 0x0CA, 0x0C8},
        [STANDARD_NTSC] = {0x1FE, 0x176, 0x137, 0x118, 0x108, 0x100, 0x0FC, 0x0FA},
    };
    return (VideoShutter){VIDEO_SHUTTER_HIGH_SPEED, LOADS[standard][index]};
}
