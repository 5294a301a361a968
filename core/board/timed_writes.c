#include "core/board/timed_writes.h"

#include "support/error.h"

Pin timed_writes_find_pin(const BoardType *type, const char *sensor, const char *name,
                          GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    const Wire *wire = NULL;
    for (size_t i = 0; (wire = board_wire(type, i)); i++) {
        if (wire->info.settable && g_ascii_strcasecmp(wire->info.name, name) == 0)
            return wire->pin;
        if (wire->info.settable)
            g_string_append_printf(names, " %s", wire->info.name);
    }
    error_value(error, "the chips of sensor %s have no input \"%s\" to set; they have%s", sensor,
                name, names->str);
    return PIN_NONE;
}

static Ticks ticks_from(const Board *board, int64_t time_ns)
{
    const Timebase *timebase = &board->checker.timebase;
    return time_ns <= timebase_ns(timebase, board->now)
               ? board->now
               : timebase_ticks(timebase, MIN(time_ns, LATEST_NS));
}

void timed_writes_level(Board *board, Pin pin, bool high, int64_t time_ns)
{
    const Timebase *timebase = &board->checker.timebase;
    if (time_ns == CCDTG_NOW) {
        board_send_level(board, pin, high, MAX(board->now, board->port_free));
    } else {
        const Ticks time = ticks_from(board, time_ns);
        const int64_t edge_ns = CLAMP(time_ns, timebase_ns(timebase, time - 1), LATEST_NS);
        board_send_input(board,
                         (Input){.time = time, .time_ns = edge_ns, .pin = pin, .high = high});
    }
}

bool timed_writes_check_word(const BoardType *type, uint64_t word, GError **error)
{
    return word >> type->wiring->word_bits == 0 ||
           error_value(error,
                       "%" G_GINT64_MODIFIER "Xh does not fit the %d bits of a word of the %s",
                       word, type->wiring->word_bits, board_wire(type, 0)->info.chip);
}

void timed_writes_word(Board *board, uint64_t word, int64_t time_ns)
{
    if (time_ns == CCDTG_NOW)
        board_send_word(board, word);
    else
        board_schedule_word(board, word, ticks_from(board, time_ns));
}
