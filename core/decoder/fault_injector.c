#include "core/decoder/fault_injector.h"

#include <math.h>

FaultInjector *fault_injector_new(const Board *board, const DriveLimits *limits, int32_t stages)
{
    FaultInjector *injector = g_new0(FaultInjector, 1);
    const Timebase from_zero = {board->checker.timebase.rate, 0};
    vertical_init(&injector->vertical, SENSOR_AT_REST & SENSOR_VERTICAL, stages,
                  timebase_ticks(&from_zero, limits->readout_ns), 1);
    for (size_t i = 0; i < MOST_WIRES; i++)
        injector->wanted[i] = board->to_sensor[i] && board->to_sensor[i]->pins & SENSOR_VERTICAL;
    injector->changes = g_array_new(FALSE, FALSE, sizeof(Change));
    return injector;
}

void fault_injector_free(FaultInjector *injector)
{
    g_array_unref(injector->changes);
    g_free(injector);
}

/* Returns whether a gate opened. */
static bool decode(FaultInjector *injector, const Board *board, const Wave *wave,
                   DriveFunction drive, void *user)
{
    const Change *changes = (const Change *)(void *)wave->changes->data;
    uint32_t pins = injector->vertical.pins;
    bool reads = false;
    for (guint i = 0; i < wave->changes->len; i++) {
        const SensorWire *wire = board->to_sensor[changes[i].wire];
        pins = changes[i].high == wire->acts_when_high ? pins | wire->pins : pins & ~wire->pins;
        const bool is_settled =
            i + 1 == wave->changes->len || changes[i + 1].place > changes[i].place;
        VerticalEvent event;
        if (!is_settled || !vertical_step(&injector->vertical, pins, &event))
            continue;
        vertical_time_event(&injector->vertical, &event,
                            wave->start + (Ticks)ceil(changes[i].place));
        DriveLine line;
        DriveError error;
        vertical_event_describe(&event, &line, &error);
        drive(user, &line, &error);
        reads |= event.open_gates != 0;
    }
    return reads;
}

void fault_injector_run_line(FaultInjector *injector, const Board *board, const BoardLine *line,
                             DriveFunction drive, void *user)
{
    const Wave wave = {.changes = g_array_set_size(injector->changes, 0),
                       .wanted = injector->wanted,
                       .start = line->drive.start,
                       .until = line->drive.length};
    board_draw(board, line, &wave);
    wave_sort(&wave);
    const bool reads = decode(injector, board, &wave, drive, user);

    /* The camera takes a field for a picture if its chip meant to read one, though no gate opened.
     */
    const DriveLine output = {.readout = reads ? (Pulse){0} : line->drive.readout,
                              .clocks_out = line->drive.clocks_out,
                              .summed_pixels = line->drive.summed_pixels};
    const ScanLayout layout = board->type->firmware->layout(board->type, board->scan);
    drive(user, &output,
          &(DriveError){.horizontal = drive_faults_horizontal(board->faults, &layout)});
}
