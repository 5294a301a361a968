/* The chips' registers and pins, as the library's users reach them. */
#include "camera/camera.h"

#include "support/error.h"

bool ccdtg_plan_registers(const CcdtgSettings *settings, CcdtgRegisters *registers, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return false;
    *registers = resolved.drive.registers;
    return true;
}

bool ccdtg_wire_at(const char *sensor, size_t index, CcdtgWire *described)
{
    const SensorPart *part = catalogue_find(sensor);
    const Wire *wire = part ? board_wire(part->board, index) : NULL;
    if (wire)
        *described = wire->info;
    return wire != NULL;
}

static Pin find_pin(const SensorPart *part, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    const Wire *wire = NULL;
    for (size_t i = 0; (wire = board_wire(part->board, i)); i++) {
        if (wire->info.settable && g_ascii_strcasecmp(wire->info.name, name) == 0)
            return wire->pin;
        if (wire->info.settable)
            g_string_append_printf(names, " %s", wire->info.name);
    }
    error_value(error, "the chips of sensor %s have no input \"%s\" to set; they have%s",
                part->name, name, names->str);
    return PIN_NONE;
}

static Ticks ticks_from(const Board *board, int64_t time_ns)
{
    const Timebase *timebase = &board->checker.timebase;
    return time_ns <= timebase_ns(timebase, board->now)
               ? board->now
               : timebase_ticks(timebase, MIN(time_ns, LATEST_NS));
}

bool ccdtg_camera_set_pin(CcdtgCamera *camera, const char *name, bool high, int64_t time_ns,
                          GError **error)
{
    Board *board = camera_settle_requests(camera, time_ns == CCDTG_NOW);
    const Pin pin = find_pin(camera->sequencer.part, name, error);
    if (pin == PIN_NONE)
        return false;
    const Timebase *timebase = &board->checker.timebase;
    if (time_ns == CCDTG_NOW) {
        board_send_level(board, pin, high, MAX(board->now, board->port_free));
    } else {
        const Ticks time = ticks_from(board, time_ns);
        const int64_t edge_ns = CLAMP(time_ns, timebase_ns(timebase, time - 1), LATEST_NS);
        board_send_input(board,
                         (Input){.time = time, .time_ns = edge_ns, .pin = pin, .high = high});
    }
    return true;
}

bool ccdtg_camera_write_word(CcdtgCamera *camera, uint64_t word, int64_t time_ns, GError **error)
{
    Board *board = camera_settle_requests(camera, time_ns == CCDTG_NOW);
    if (word >> board->type->wiring->word_bits)
        return error_value(
            error, "%" G_GINT64_MODIFIER "Xh does not fit the %d bits of a word of the %s", word,
            board->type->wiring->word_bits, board_wire(board->type, 0)->info.chip);
    if (time_ns == CCDTG_NOW)
        board_send_word(board, word);
    else
        board_schedule_word(board, word, ticks_from(board, time_ns));
    return true;
}

bool ccdtg_camera_has_waiting_words(const CcdtgCamera *camera)
{
    const Board *board = &camera->sequencer.board;
    return !input_queue_is_empty(&board->scheduled_words) ||
           !input_queue_is_empty(&board->booked_words);
}

void ccdtg_camera_on_word(CcdtgCamera *camera, CcdtgWordFunction function)
{
    camera->sequencer.listeners.word = function;
}

void ccdtg_camera_on_warning(CcdtgCamera *camera, CcdtgWarningFunction function)
{
    camera->sequencer.listeners.warning = function;
}

uint64_t ccdtg_camera_exposure_ns(const CcdtgCamera *camera)
{
    const Board *board = &camera->sequencer.board;
    return (uint64_t)clock_duration_ns(board->running.rate, firmware_exposure(board));
}
