/* Counts the clocks of H1, H2 and RG from one line's drop into the horizontal register to the next.
 * A line's first pixel comes as PBLK rises, or else the dummy pixels after the clock's last pause.
 */
#pragma once

#include "core/decoder/breaches.h"
#include "core/drive/drive_line.h"
#include "core/drive/framing.h"

/* Zero if all is right. */
typedef struct {
    HorizontalError error;
    int32_t in_transfer;    /* clocks while the line dropped in */
    uint32_t wrong_at_rest; /* of SENSOR_H1 and SENSOR_H2 */
} LineClocks;

typedef struct {
    uint32_t connected;
    int32_t line_pixels, dummy_pixels, summed_pixels;
    int64_t pause_ns; /* a longer wait between two clocks is a pause */

    int64_t clocks; /* all so far */
    int64_t clock_ns;
    uint32_t unmoved; /* of H1 and H2: those that have not moved since the last clock */
    int64_t resets, clocks_at_reset;
    int64_t clocks_at_output; /* when phase 4 last opened the way in */
    uint32_t pins_at_output;

    /* The line that is being clocked out. */
    int64_t first_clock, first_reset;
    bool is_unblanked;
    LineClocks line;
} Horizontal;

void horizontal_init(Horizontal *horizontal, uint32_t connected, const ScanLayout *layout);
void horizontal_set_line_time(Horizontal *horizontal, int64_t line_ns);

void horizontal_step(Horizontal *horizontal, int64_t time_ns, uint32_t pins, uint32_t changed);
void horizontal_reach_output(Horizontal *horizontal, uint32_t pins);

/* `next_drops` if the next line is now dropping in. If not, more clocks than needed are no error.
 */
LineClocks horizontal_end_line(Horizontal *horizontal, bool next_drops);
/* After each transfer. The first of a line begins it. */
void horizontal_drop(Horizontal *horizontal, bool is_first);

void horizontal_check(const Horizontal *horizontal, const LineClocks *line, Breaches *breaches,
                      Ticks time);
