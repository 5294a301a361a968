/* The recent edges of the pins from which an analogue signal is made. A signal needs a line's
 * charge too, and that is known only once the line's frame is over. */
#pragma once

#include "core/board/board.h"

typedef enum {
    /* These make composite video. */
    LOGGED_SYNC,
    LOGGED_BLANKING,
    LOGGED_BURST_GATE,
    /* These make and sample the CCD's output. */
    LOGGED_RG,
    LOGGED_H1,
    LOGGED_SHP,
    LOGGED_SHD,
    LOGGED_PINS
} LoggedPin;

typedef struct {
    double place; /* in ticks from the start of its line */
    LoggedPin pin;
    bool active; /* whichever level that is on this chip */
} LoggedEdge;

/* SC1, SC2 and BSC. */
typedef enum { CARRIER_U, CARRIER_V, CARRIER_BURST, CARRIERS } Carrier;

typedef struct {
    Ticks start;
    int32_t length;
    uint32_t active_at_start; /* a bit for each pin */
    guint first_edge, end_edge;
    bool is_traced;         /* only such a line has the edges of the CCD's pins */
    double rises[CARRIERS]; /* the place of one rising edge, or NaN if there is none */
} LoggedLine;

typedef struct {
    bool logs_sync, logs_pixels;
    GArray *lines, *edges;

    const BoardType *type; /* whose wires these are; -1 for one that it lacks */
    int32_t wires[LOGGED_PINS], carrier_wires[CARRIERS];
    uint32_t active;
    GArray *changes;
} PinLog;

void pin_log_init(PinLog *log);
void pin_log_clear(PinLog *log);
/* Forgets all, for a board that starts afresh. */
void pin_log_restart(PinLog *log, const BoardType *type);
/* Forgets the lines that end before that time, but for the last. */
void pin_log_trim(PinLog *log, Ticks time);

/* Call it after each of the board's lines. */
void pin_log_add_line(PinLog *log, const Board *board, const BoardLine *line, bool is_traced);

/* The index of the line that starts then, or else the number of lines. */
guint pin_log_find_line(const PinLog *log, Ticks start);

static inline const LoggedLine *pin_log_line(const PinLog *log, guint index)
{
    return &g_array_index(log->lines, LoggedLine, index);
}

static inline const LoggedEdge *pin_log_edge(const PinLog *log, guint index)
{
    return &g_array_index(log->edges, LoggedEdge, index);
}
