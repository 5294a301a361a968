/* Plays a decoder's complete frames as a board's lines.
 *
 * The first frame holds charge from before the pins were watched. For that time the generator is
 * taken to have done what it does next, as a camera starts as if its settings had always held. */
#pragma once

#include "core/board/board.h"
#include "core/decoder/decoder.h"

typedef struct {
    Decoder *decoder;
    Ticks frame_ticks; /* the scan's own, until the generator's is known */
    int64_t frames, next_step;
    int32_t empty_lines; /* that have been added to an image which was cut short */

    uint8_t emptied_gates;  /* whose exposure began while the pins were watched */
    uint8_t complete_gates; /* whose last exposure did */
    uint8_t last_gates;
    Ticks last_readout;
} Playback;

bool playback_has_frame(const Playback *playback);

/* For the first frame: the time from which playback_play_past drives the sensor, and that. */
Ticks playback_past_start(Playback *playback);
void playback_play_past(const Playback *playback, DriveFunction drive, void *user);

Ticks playback_first_frame_start(const Playback *playback);

/* Only while there is a frame. Returns false with the last line of a gap. */
bool playback_next_line(Playback *playback, BoardLine *line, DriveError *error);
