#include "core/board/firmware.h"

void firmware_request(Board *board, const DriveRequest *request, bool scan, bool exposure)
{
    board->request = *request;
    board->scan_requested |= scan;
    board->exposure_requested |= exposure;
}

bool firmware_has_request(const Board *board)
{
    return board->scan_requested || board->exposure_requested;
}

static bool uses_mechanical_shutter(const Board *board)
{
    return board->running.scan.still_periods > 0;
}

/* Whether the chip's registers show what it is going to do. They do not while the firmware's words
 * are still being sent, nor when a mechanical shutter sets the exposure. */
static bool registers_are_current(const Board *board)
{
    return board->now >= board->running_from && !uses_mechanical_shutter(board);
}

DrivePlan firmware_wanted_plan(const Board *board)
{
    const BoardFirmware *firmware = board->type->firmware;
    DriveRequest request = board->request;
    if (!board->scan_requested && registers_are_current(board))
        request.scan = board->type->wiring->scan(board, true);
    if (!board->exposure_requested && registers_are_current(board) &&
        firmware->written_exposure(board) != board->running.exposure)
        request.exposure_ns =
            (uint64_t)clock_duration_ns(board->running.rate, firmware->written_exposure(board));
    return firmware->plan(board->type, &request);
}

void firmware_plan_sent(Board *board, const DrivePlan *plan)
{
    board->running = *plan;
    board->running_from = board->port_free;
    board->scan_requested = board->exposure_requested = false;
}

void firmware_flush_request(Board *board)
{
    /* A mechanical shutter's sequence moves the blades in step with its writes, so it must wait. */
    if (firmware_has_request(board) && !board->request.mechanical_shutter &&
        !uses_mechanical_shutter(board))
        board->type->firmware->write_registers(board, &(BoardLine){.ends_frame = true});
}

Ticks firmware_exposure(const Board *board)
{
    if (firmware_has_request(board))
        return firmware_wanted_plan(board).exposure;
    return registers_are_current(board) ? board->type->firmware->written_exposure(board)
                                        : board->running.exposure;
}
