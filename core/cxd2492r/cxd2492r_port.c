#include "core/cxd2492r/cxd2492r_port.h"

enum { LEAST_NS = 20, CHIP_BITS = 8 };

#define WORD_FORMAT "word %012" G_GINT64_MODIFIER "Xh"

static void warn_of_foreign_word(uint64_t word, int64_t now_ns, const TimingChecker *checker)
{
    /* The chip enable, 81h, reads the same from either end. */
    const bool reversed = cxd2492r_word_is_ours(word >> (CXD2492R_WORD_BITS - CHIP_BITS));
    timing_checker_warn(checker, now_ns,
                        WORD_FORMAT " selects no register, as D00 to D07 are not 81h%s", word,
                        reversed ? "; it seems to be sent MSB first, and D00 must come first" : "");
}

static void write_word(uint64_t word, int64_t now_ns, Cxd2492rRegisters *written,
                       const TimingChecker *checker)
{
    if (!cxd2492r_apply_word(written, word)) {
        timing_checker_report(checker, now_ns, WORD_FORMAT " selects test mode, and is ignored",
                              word);
        return;
    }
    timing_checker_word(checker, now_ns, word);
    if (cxd2492r_unused_bits(word))
        timing_checker_warn(checker, now_ns,
                            WORD_FORMAT " sets the unused bits %012" G_GINT64_MODIFIER
                                        "Xh; is each byte sent from its lowest bit?",
                            word, cxd2492r_unused_bits(word));
}

static void finish_word(const Cxd2492rPort *port, int64_t now_ns, Cxd2492rRegisters *written,
                        const TimingChecker *checker)
{
    const bool ours = port->count >= CHIP_BITS && cxd2492r_word_is_ours(port->bits);
    const bool whole = port->count == CXD2492R_WORD_BITS;
    /* The port may share its wires with other chips, so it ignores their words in silence. But a
     * word of exactly our length was probably meant for us. */
    if (ours && whole)
        write_word(port->bits, now_ns, written, checker);
    else if (ours)
        timing_checker_report(checker, now_ns, "a word of %d bits is ignored; it must have %d",
                              port->count, CXD2492R_WORD_BITS);
    else if (whole)
        warn_of_foreign_word(port->bits, now_ns, checker);
}

void cxd2492r_port_take(Cxd2492rPort *port, const Pins *pins, const Input *change,
                        Cxd2492rRegisters *written, const TimingChecker *checker)
{
    const int64_t now_ns = change->time_ns;
    const int64_t since_clock_ns = pins_since_rise_ns(pins, PIN_SCK, now_ns);
    if (change->pin == PIN_SEN) {
        if (change->high && port->count > 0) {
            timing_checker_at_least(checker, now_ns, "the time from SCK's rise to SEN's",
                                    since_clock_ns, LEAST_NS);
            finish_word(port, now_ns, written, checker);
        }
        *port = (Cxd2492rPort){0};
    }
    if (pins_is_high(pins, PIN_SEN))
        return;

    if (change->pin == PIN_SSI && port->count > 0)
        timing_checker_at_least(checker, now_ns, "the hold time of SSI", since_clock_ns, LEAST_NS);
    if (change->pin == PIN_SCK && change->high) {
        timing_checker_at_least(checker, now_ns, "the set-up time of SSI",
                                pins_steady_ns(pins, PIN_SSI, now_ns), LEAST_NS);
        timing_checker_at_least(checker, now_ns, "the set-up time of SEN",
                                pins_steady_ns(pins, PIN_SEN, now_ns), LEAST_NS);
        if (port->count < CXD2492R_WORD_BITS)
            port->bits |= (uint64_t)pins_is_high(pins, PIN_SSI) << port->count;
        port->count += port->count < INT32_MAX;
    }
}
