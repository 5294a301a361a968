#include "core/cxd2492r_port.h"

enum { LEAST_NS = 20, CHIP_BITS = 8 };

static void finish_word(const Cxd2492rPort *port, int64_t now_ns, Cxd2492rRegisters *written,
                        const Witness *witness)
{
    /* The port may share its wires with other chips, whose words are none of its business. */
    if (port->count < CHIP_BITS || !cxd2492r_word_is_ours(port->bits))
        return;
    if (port->count != CXD2492R_WORD_BITS)
        witness_report(witness, now_ns, "a word of %d bits is ignored; it must have %d",
                       port->count, CXD2492R_WORD_BITS);
    else if (!cxd2492r_apply_word(written, port->bits))
        witness_report(witness, now_ns,
                       "word %012" G_GINT64_MODIFIER "Xh selects test mode, and is ignored",
                       port->bits);
}

void cxd2492r_port_take(Cxd2492rPort *port, const Pins *pins, const Input *change,
                        Cxd2492rRegisters *written, const Witness *witness)
{
    const int64_t now_ns = change->time_ns;
    const int64_t since_clock_ns = pins_since_rise_ns(pins, PIN_SCK, now_ns);
    if (change->pin == PIN_SEN) {
        if (change->high && port->count > 0) {
            witness_at_least(witness, now_ns, "the time from SCK's rise to SEN's", since_clock_ns,
                             LEAST_NS);
            finish_word(port, now_ns, written, witness);
        }
        *port = (Cxd2492rPort){0};
    }
    if (pin_is_high(pins, PIN_SEN))
        return;

    if (change->pin == PIN_SSI && port->count > 0)
        witness_at_least(witness, now_ns, "the hold time of SSI", since_clock_ns, LEAST_NS);
    if (change->pin == PIN_SCK && change->high) {
        witness_at_least(witness, now_ns, "the set-up time of SSI",
                         pins_steady_ns(pins, PIN_SSI, now_ns), LEAST_NS);
        witness_at_least(witness, now_ns, "the set-up time of SEN",
                         pins_steady_ns(pins, PIN_SEN, now_ns), LEAST_NS);
        if (port->count < CXD2492R_WORD_BITS)
            port->bits |= (uint64_t)pin_is_high(pins, PIN_SSI) << port->count;
        port->count += port->count < INT32_MAX;
    }
}
