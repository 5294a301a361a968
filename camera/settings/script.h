/* Reads the timeline of script-location. docs/scripts.md has its lines. */
#pragma once

#include "camera/settings/assignment.h"

/* A fault lasts this many frames at most. */
enum { SCRIPT_MOST_FRAMES = 1000 };

typedef enum { CUE_SETTING, CUE_WORD, CUE_PIN, CUE_FLASH, CUE_FAULT } CueKind;

typedef struct {
    CueKind kind;
    int32_t line;
    int64_t time_ns;
    int64_t length_ns; /* of a ramp or a stall */
    Assignment *assignment;
    char *pin;
    uint64_t value; /* a word, a level, or a number of frames */
    double luminance_seconds;
    CcdtgFault fault;
} Cue;

/* If it is that of script-location, this reads its file: an array of Cue, in order of time. */
bool script_read_for(Assignment *assignment, GError **error);

/* A fault alone, such as "drop 5". */
bool script_parse_fault(const char *text, Cue *cue, GError **error);
