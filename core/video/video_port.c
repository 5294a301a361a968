#include "core/video/video_port.h"

/* From the data sheet. */
enum { LEAST_NS = 20, LONGEST_STROBE_NS = 50000, ILLEGAL_LOW_SPEED = 0x1FF };

static void check_value(VideoShutter shutter, Standard standard, int64_t now_ns,
                        const TimingChecker *checker)
{
    if (shutter.mode == VIDEO_SHUTTER_LOW_SPEED && shutter.load == ILLEGAL_LOW_SPEED)
        timing_checker_report(checker, now_ns,
                              "load value 1FFh is illegal at low speed, and acts as shutter off");
    if (shutter.mode == VIDEO_SHUTTER_HIGH_SPEED && video_shutter_lines(shutter, standard) == 0)
        timing_checker_report(
            checker, now_ns, "load value %03Xh is shorter than one line, and acts as no whole line",
            shutter.load);
}

static void check_timing(const Pins *pins, const Input *change, const TimingChecker *checker)
{
    const int64_t now_ns = change->time_ns;
    const int64_t since_clock_ns = pins_since_rise_ns(pins, PIN_ED1, now_ns);
    if (change->pin == PIN_ED2)
        timing_checker_at_least(checker, now_ns, "the hold time of ED2", since_clock_ns, LEAST_NS);
    if (change->pin == PIN_ED1)
        timing_checker_at_least(checker, now_ns, "the pulse width of ED1", pins->held_ns, LEAST_NS);
    if (change->pin == PIN_ED1 && change->high) {
        timing_checker_at_least(checker, now_ns, "the set-up time of ED2",
                                pins_steady_ns(pins, PIN_ED2, now_ns), LEAST_NS);
        timing_checker_at_least(checker, now_ns, "the time from ED0's rise to ED1's",
                                pins_since_rise_ns(pins, PIN_ED0, now_ns), LEAST_NS);
    }
    if (change->pin == PIN_ED0 && change->high) {
        timing_checker_at_least(checker, now_ns, "the time from ED1's rise to ED0's",
                                since_clock_ns, LEAST_NS);
        timing_checker_at_least(checker, now_ns, "the strobe width of ED0", pins->held_ns,
                                LEAST_NS);
        if (pins->held_ns > LONGEST_STROBE_NS && pins->held_ns != NEVER)
            timing_checker_report(checker, now_ns,
                                  "the strobe width of ED0 is %" G_GINT64_FORMAT
                                  " ns, and must be at most %d",
                                  pins->held_ns, LONGEST_STROBE_NS);
    }
}

/* With too few clocks every bit lands in the wrong place, which is a fault. Extra clocks are only a
 * warning: they may pad the word to whole bytes, or belong to another chip on the same wires. */
static void check_clocks(const VideoPort *port, int64_t now_ns, const TimingChecker *checker)
{
    /* If ED1's first rise only took it to its idle level, well before the word, it is no clock. */
    const bool first_is_idle =
        port->began_with_idle || port->clock_ns[1] - port->clock_ns[0] > now_ns - port->clock_ns[1];
    if (port->clocks == 0)
        timing_checker_warn(checker, now_ns,
                            "ED0 strobes with no clock on ED1, and latches the old word");
    else if (port->clocks < VIDEO_WORD_BITS)
        timing_checker_report(
            checker, now_ns, "%" G_GINT64_FORMAT " clock%s on ED1 before ED0's strobe, expected %d",
            port->clocks, port->clocks == 1 ? "" : "s", VIDEO_WORD_BITS);
    else if (port->clocks > VIDEO_WORD_BITS + first_is_idle)
        timing_checker_warn(checker, now_ns,
                            "%" G_GINT64_FORMAT
                            " clocks on ED1 before ED0's strobe, of which only the last %d count",
                            port->clocks, VIDEO_WORD_BITS);
}

static void end_strobe(const VideoPort *port, const Pins *pins, int64_t now_ns, Standard standard,
                       const TimingChecker *checker)
{
    if (pins_is_high(pins, PIN_PS)) {
        if (port->clocks >= VIDEO_WORD_BITS && pins->held_ns <= LONGEST_STROBE_NS)
            timing_checker_warn(
                checker, now_ns,
                "a serial word is ignored, since PS is high and selects parallel input");
        return;
    }
    /* If ED0 has been low from the start, this is the firmware setting up its pins. */
    if (pins->held_ns != NEVER)
        check_clocks(port, now_ns, checker);
    if (port->clocks > 0)
        timing_checker_word(checker, now_ns, port->latched);
    check_value(video_shutter_from_word(port->latched), standard, now_ns, checker);
}

static void shift_and_latch(VideoPort *port, const Pins *pins, bool clocked, bool strobed)
{
    if (clocked)
        port->shifted =
            (uint16_t)(port->shifted >> 1 | pins_is_high(pins, PIN_ED2) << (VIDEO_WORD_BITS - 1));
    /* The latch is open for as long as ED0 is low. */
    if (!pins_is_high(pins, PIN_ED0) && (clocked || strobed))
        port->latched = port->shifted;
}

void video_port_take(VideoPort *port, const Pins *pins, const Input *change, Standard standard,
                     const TimingChecker *checker)
{
    const bool clocked = change->pin == PIN_ED1 && change->high;
    const bool strobe_ends = change->pin == PIN_ED0 && change->high;
    if (!pins_is_high(pins, PIN_PS)) {
        check_timing(pins, change, checker);
        shift_and_latch(port, pins, clocked, change->pin == PIN_ED0);
    }
    if (clocked && port->clocks == 0)
        port->began_with_idle = pins->held_ns == NEVER;
    if (clocked && port->clocks < 2)
        port->clock_ns[port->clocks] = change->time_ns;
    port->clocks += clocked;
    if (strobe_ends)
        end_strobe(port, pins, change->time_ns, standard, checker);
    if (strobe_ends || change->pin == PIN_PS)
        port->clocks = 0;
}

int32_t video_port_parallel_index(const Pins *pins)
{
    return !pins_is_high(pins, PIN_ED0) + 2 * !pins_is_high(pins, PIN_ED1) +
           4 * !pins_is_high(pins, PIN_ED2);
}

VideoShutter video_port_parallel_speed(int32_t index, Standard standard)
{
    /* The data sheet's load values. The first is assumed: the longest that fits both fields. */
    static const uint16_t LOADS[][8] = {
        [STANDARD_PAL] = {0x1FE, 0x143, 0x105, 0x0E6, 0x0D6, 0x0CE, 0x0CA, 0x0C8},
        [STANDARD_NTSC] = {0x1FE, 0x176, 0x137, 0x118, 0x108, 0x100, 0x0FC, 0x0FA},
    };
    return (VideoShutter){VIDEO_SHUTTER_HIGH_SPEED, LOADS[standard][index]};
}
