/* The signals of a trace, which its three kinds of file share. */
#pragma once

#include "ccdtg.h"

typedef struct {
    int64_t time_ns;
    double level; /* volts, or 0 and 1 */
} LevelPoint;

typedef struct {
    CcdtgWire wire; /* an analogue signal has only a name and a chip */
    bool is_analogue, has_level;
    double first_level, level; /* at the start, and after the latest change */
    GArray *points;            /* its changes. Only a diagram keeps them */
    char code;                 /* its name within a VCD */
} Lane;

typedef struct {
    char *title;
    GPtrArray *lanes; /* those to show, in the user's order */
    gint64 first_line;
    GArray *line_starts_ns;
    int64_t first_ns, last_ns;
} Waveform;
