/* What a capture or a script does to the chips, one event at a time, in order of time. */
#pragma once

#include <stdio.h>

#include "ccdtg.h"

typedef enum { EVENT_NONE, EVENT_LEVEL, EVENT_WORD } EventKind;

typedef struct {
    EventKind kind; /* EVENT_NONE ends the input, with its last time */
    int64_t time_ns;
    const char *pin; /* static */
    uint64_t value;
} Event;

typedef struct Stimulus Stimulus;

struct Stimulus {
    FILE *file;
    const char *sensor;
    gint64 line; /* of the file, for messages */
    int64_t time_ns;
    bool (*next)(Stimulus *stimulus, Event *event, GError **error);
    void (*free)(Stimulus *stimulus);
};

/* An hour: a later time is surely a wrong unit, and would take long to reach. */
#define LATEST_EVENT_NS 3.6e12

/* Both leave the file to the caller. `maps` are like "SEN=D0", and may be NULL. */
Stimulus *vcd_open(FILE *file, gint64 line, const char *sensor, char *const *maps, GError **error);
Stimulus *script_open(FILE *file, gint64 line, const char *sensor);

/* Tells the two apart by their first character. */
Stimulus *stimulus_open(FILE *file, const char *sensor, char *const *maps, GError **error);

/* Sets an error that starts with the line's number, and returns false. */
bool stimulus_fail(const Stimulus *stimulus, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* An input that can be set, by its name in either case. */
bool stimulus_find_pin(const char *sensor, const char *name, CcdtgWire *wire);
/* Their names, for messages. Free with g_free. */
char *stimulus_pin_names(const char *sensor);

/* 1 or 0 for high, h, 1, low, l and 0 in either case; else -1. */
int32_t stimulus_level(const char *text);
