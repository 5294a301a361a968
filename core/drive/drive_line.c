#include "core/drive/drive_line.h"

void drive_line_halt(DriveLine *line, Ticks time, bool drains)
{
    if (line->readout.end > time) {
        line->readout = (Pulse){0};
        line->open_gates = 0;
    }
    if (drains)
        line->sub = (Pulse){time, line->start + line->length};
    else if (line->sub.end > time)
        line->sub = (Pulse){0};
    Transfers *transfers = &line->transfers;
    while (transfers->count > 0 &&
           transfers->first + (Ticks)(transfers->count - 1) * transfers->spacing > time)
        transfers->count--;
    line->transfer_under_way = line->clocks_out = false;
}
