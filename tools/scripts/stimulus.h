/* A stimulus is the input of a replay, from a VCD capture or a script. It gives levels of pins and
 * serial words, one event at a time, in order of time. */
#pragma once

#include <stdio.h>

#include "support/script_syntax.h"

typedef enum { EVENT_NONE, EVENT_LEVEL, EVENT_WORD } EventKind;

typedef struct {
    EventKind kind; /* EVENT_NONE marks the end of the input, and has its last time */
    int64_t time_ns;
    const char *pin; /* static */
    uint64_t value;
    size_t mapped_index; /* of a capture's pin, in its ChannelReport */
} Event;

typedef struct {
    const char *pin;     /* static */
    const char *channel; /* NULL if the pin is tied to a level */
    bool tied_high, inverted;
} MappedPin;

/* Which of a capture's channels drive pins, and which were skipped. The texts are valid UTF-8. */
typedef struct {
    GArray *mapped;     /* of MappedPin */
    GPtrArray *skipped; /* channels' names; a long list is cut short */
    bool more_skipped;
    GPtrArray *warnings;
    bool skips_drive_pins; /* some that were skipped are named like the sensor's own pins */
    double time_unit_ns;
    double sample_period_ns; /* as the file states it, or 0 */
} ChannelReport;

typedef struct Stimulus Stimulus;

struct Stimulus {
    FILE *file;
    const char *sensor;
    gint64 line; /* of the file, for messages */
    int64_t time_ns;
    const ChannelReport *channels; /* NULL for a script */
    bool (*next)(Stimulus *stimulus, Event *event, GError **error);
    GDestroyNotify free;
};

/* For captures only. Either text may be NULL. */
typedef struct {
    char **maps;            /* like "SEN=D0,SCK=D1" */
    char *timescale;        /* like "10 ns" */
    gboolean drives_sensor; /* its pins are the sensor's, and not the chips' */
} CaptureOptions;

/* Sets an error that starts with the line's number, and returns false. */
bool stimulus_fail(const Stimulus *stimulus, GError **error, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* For messages: the chips' input pins, and the first few of some channels. Free with g_free. */
char *stimulus_pin_names(const char *sensor);
char *stimulus_channel_names(const GPtrArray *names, bool has_more);

/* The period of a rate such as "24 MHz" or "24e6". 0 if it is none. */
double stimulus_period_ns(const char *rate);
