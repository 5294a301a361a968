/* Collects the edges that a probe reports, and writes them as a VCD file or a timing diagram. */
#pragma once

#include "tools/waveforms/timing_diagram.h"

typedef struct {
    char *path;
    char *signals;
    char *lines;
    gboolean clocks;
} TracerOptions;

/* Three entries: --signals, --lines and --clocks. */
/* clang-format off */
#define TRACER_OPTION_ENTRIES(options)                                                             \
    {"signals", 's', 0, G_OPTION_ARG_STRING, &(options).signals,                                   \
     "Only these wires, such as HD,VD,XSUB", "NAMES"},                                             \
    {"lines", 'l', 0, G_OPTION_ARG_STRING, &(options).lines,                                       \
     "Only these lines, counted from 0, such as 10-20", "FIRST-LAST"},                             \
    {"clocks", 0, 0, G_OPTION_ARG_NONE, &(options).clocks, "The pixel-rate clocks too", NULL}
/* clang-format on */

void tracer_options_clear(TracerOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TracerOptions, tracer_options_clear)

typedef struct {
    Waveform waveform;
    bool as_diagram; /* or else as VCD */
    const char *path;
    GError **error;
    guint wires;
    Lane *lanes;  /* for each wire */
    bool *wanted; /* for each wire */
    gint64 last_line;
    int64_t end_ns;    /* no line that starts then or later is traced */
    bool free_running; /* no input halts the chips, and they run to `last_line` or `end_ns` */

    bool (*run_chips)(void *user);
    void *user;
    FILE *file;
    gint64 line; /* the number of the next line */
    bool begun;
    int64_t written_ns;
    size_t kept_edges;   /* how many a diagram holds, counting one for each line */
    size_t steady_edges; /* how many of them are lines and pixel-rate clocks */
} Tracer;

/* The tracer keeps the pointer `error`, and sets it as soon as the trace cannot be finished. */
bool tracer_init(Tracer *tracer, const TracerOptions *options, const CcdtgFormat *format,
                 GError **error);
void tracer_clear(Tracer *tracer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tracer, tracer_clear)

/* Opens the trace's file, and writes to it what the tracer is given while `run_chips` runs. That
 * function sets the tracer's error if it fails. */
bool tracer_save(Tracer *tracer, bool (*run_chips)(void *user), void *user);
/* Call these from a probe's `line` and `edge`. */
bool tracer_line(Tracer *tracer, int64_t start_ns, int64_t end_ns);
void tracer_edge(Tracer *tracer, int64_t time_ns, size_t wire, bool high);
