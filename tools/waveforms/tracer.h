/* Collects a probe's edges into a VCD file or an SVG chart. */
#pragma once

#include <stdio.h>

#include "ccdtg.h"

typedef struct {
    char *path;
    char *signals;
    char *lines;
    gboolean clocks;
} TracerOptions;

/* Three entries: --signals, --lines and --clocks. */
#define TRACER_OPTION_ENTRIES(options)                                                             \
    {"signals",                                                                                    \
     's',                                                                                          \
     0,                                                                                            \
     G_OPTION_ARG_STRING,                                                                          \
     &(options).signals,                                                                           \
     "Only these wires, such as HD,VD,XSUB",                                                       \
     "NAMES"},                                                                                     \
        {"lines",                                                                                  \
         'l',                                                                                      \
         0,                                                                                        \
         G_OPTION_ARG_STRING,                                                                      \
         &(options).lines,                                                                         \
         "Only these lines, counted from 0, such as 10-20",                                        \
         "FIRST-LAST"},                                                                            \
    {                                                                                              \
        "clocks", 0, 0, G_OPTION_ARG_NONE, &(options).clocks, "The pixel-rate clocks too", NULL    \
    }

void tracer_options_clear(TracerOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TracerOptions, tracer_options_clear)

typedef struct {
    CcdtgWire wire;
    bool high;
    GArray *edges_ns; /* for a chart: the times at which it changes, from `first_high` */
    bool first_high;
} Lane;

typedef struct {
    bool chart;
    const char *path;
    GError **error;
    char *title;
    GArray *lanes; /* for every wire */
    bool *wanted;
    GArray *order; /* the wanted wires' indices */
    gint64 first_line, last_line;
    int64_t end_ns;    /* no line that starts then or later is traced */
    bool free_running; /* no input halts the chips, and they run to `last_line` or `end_ns` */

    FILE *file;
    gint64 line; /* the number of the next */
    bool begun;
    int64_t first_ns, last_ns, written_ns;
    GArray *line_starts_ns;
    size_t kept_edges;   /* in a chart, with one for each line */
    size_t steady_edges; /* those of lines and of pixel-rate clocks */
} Tracer;

/* It keeps `error`, and sets it as soon as the trace cannot be finished. */
bool tracer_init(Tracer *tracer, const TracerOptions *options, const CcdtgFormat *format,
                 GError **error);
void tracer_clear(Tracer *tracer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tracer, tracer_clear)

void tracer_begin(Tracer *tracer, FILE *file);
/* A probe's two calls. */
bool tracer_line(Tracer *tracer, int64_t start_ns, int64_t end_ns);
void tracer_edge(Tracer *tracer, int64_t time_ns, size_t wire, bool high);
bool tracer_finish(Tracer *tracer, GError **error);

void timing_diagram_write(const Tracer *tracer);
