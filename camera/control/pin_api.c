/* The chips' registers and pins, as the library's users reach them. */
#include "camera/camera.h"

#include "core/board/timed_writes.h"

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

bool ccdtg_camera_set_pin(CcdtgCamera *camera, const char *name, bool high, int64_t time_ns,
                          GError **error)
{
    Board *board = camera_settle_requests(camera, time_ns == CCDTG_NOW);
    const Pin pin = timed_writes_find_pin(board->type, camera->sequencer.part->name, name, error);
    if (pin != PIN_NONE)
        timed_writes_level(board, pin, high, time_ns);
    return pin != PIN_NONE;
}

bool ccdtg_camera_write_word(CcdtgCamera *camera, uint64_t word, int64_t time_ns, GError **error)
{
    Board *board = camera_settle_requests(camera, time_ns == CCDTG_NOW);
    const bool fits = timed_writes_check_word(board->type, word, error);
    if (fits)
        timed_writes_word(board, word, time_ns);
    return fits;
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
