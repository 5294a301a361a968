/* A logic analyser on a camera's chips. Times are nanoseconds from the first fall of VD. */
#pragma once

#include "tests/support/shots.h"

#define US INT64_C(1000)
#define MS INT64_C(1000000)
#define NO_EDGE INT64_MAX

typedef struct {
    CcdtgCamera *camera;
    const char *sensor;
    GPtrArray *edges; /* for each wire, the times at which it changes; it starts low */
    GString *faults;  /* a line for each, and likewise for the warnings */
    GString *warnings;
    GArray *fields; /* of CcdtgFieldReport */
    int64_t seen_ns;
} Scope;

/* `signals` are names with spaces between, and `format` the camera's settings. */
Scope *scope_on(const char *signals, const char *format, ...) G_GNUC_PRINTF(2, 3);
void scope_free(Scope *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scope, scope_free)

/* Sets levels like "PS=1 ED0=0". */
void scope_drive_pins(const Scope *scope, int64_t time_ns, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void scope_pulse_low(const Scope *scope, const char *pin, int64_t time_ns, int64_t width_ns);
void scope_send_word(const Scope *scope, int64_t time_ns, uint64_t word);
void scope_run_until(Scope *scope, int64_t time_ns);

bool scope_level_at(const Scope *scope, const char *signal, int64_t time_ns);
/* The first edge at or after a time, or NO_EDGE. */
int64_t scope_next_rise(const Scope *scope, const char *signal, int64_t time_ns);
int64_t scope_next_fall(const Scope *scope, const char *signal, int64_t time_ns);
/* The last edge before a time, or INT64_MIN. */
int64_t scope_last_rise(const Scope *scope, const char *signal, int64_t time_ns);
int64_t scope_last_fall(const Scope *scope, const char *signal, int64_t time_ns);
int32_t scope_count_falls(const Scope *scope, const char *signal, int64_t from_ns,
                          int64_t until_ns);
/* The width of the first low pulse at or after a time. */
int64_t scope_low_width(const Scope *scope, const char *signal, int64_t time_ns);
/* 'L' or 'H' if it rests between two times, else 'A' for active. */
char scope_state_of(const Scope *scope, const char *signal, int64_t from_ns, int64_t until_ns);
/* The same for names with spaces between, as text that needs no freeing. */
const char *scope_states_of(const Scope *scope, const char *signals, int64_t from_ns,
                            int64_t until_ns);

/* The exposure that a gate's first pulse at or after a time ends. It began at the last XSUB, or at
 * the gate's previous pulse if that is later. */
int64_t scope_video_exposure_ns(const Scope *scope, const char *gate, int64_t time_ns);
