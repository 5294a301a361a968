/* Collects the edges and levels that a probe reports, and writes them as VCD, CSV or a diagram. */
#pragma once

#include "tools/waveforms/trace_text.h"

typedef struct {
    char *path;
    char *signals;
    char *lines;
    char *zoom;
    gboolean clocks;
} TracerOptions;

/* Four entries: --signals, --lines, --zoom and --clocks. */
/* clang-format off */
#define TRACER_OPTION_ENTRIES(options)                                                             \
    {"signals", 's', 0, G_OPTION_ARG_STRING, &(options).signals,                                   \
     "Only these wires and analogue signals, such as HD,XSUB,VOUT", "NAMES"},                      \
    {"lines", 'l', 0, G_OPTION_ARG_STRING, &(options).lines,                                       \
     "Only these lines, counted from 0, such as 10-20", "FIRST-LAST"},                             \
    {"zoom", 0, 0, G_OPTION_ARG_STRING, &(options).zoom,                                           \
     "Only these microseconds from the first line's start, such as 20-20.5", "FROM-TO"},           \
    {"clocks", 0, 0, G_OPTION_ARG_NONE, &(options).clocks, "The pixel-rate clocks too", NULL}
/* clang-format on */

void tracer_options_clear(TracerOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TracerOptions, tracer_options_clear)

typedef struct {
    Waveform waveform;
    bool as_diagram; /* or else as text */
    TraceText text;
    const char *path;
    GError **error;
    guint wires, lane_count;
    Lane *lanes;      /* for each wire, and then for each analogue signal */
    bool *wanted;     /* likewise */
    uint32_t signals; /* a bit for each of those that is wanted */
    /* Analogue levels come only after each frame, so with those every change waits here. */
    GArray *waiting;
    int64_t zoom_from_ns, zoom_until_ns; /* from the first line's start */
    int64_t until_ns;
    gint64 last_line;
    int64_t end_ns;    /* no line that starts then or later is traced */
    bool free_running; /* no input halts the chips, and they run to `last_line` or `end_ns` */

    bool (*run_chips)(void *user);
    void *user;
    gint64 line; /* the number of the next line */
    bool begun;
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
/* Call this from the camera's level function, and the other once the probe has started and after
 * each frame. */
void tracer_level(Tracer *tracer, int64_t time_ns, size_t signal, double volts);
void tracer_finish_frame(Tracer *tracer, CcdtgCamera *camera);
