/* Each figure is the median of several rounds, taken in turn with its peer's in one run. */
#pragma once

#include <gst/gst.h>
#include <stdbool.h>

enum { ROUNDS = 15, ROUND_US = 150000 };

double median(double values[ROUNDS]);
/* Whether the command line asks for a row: it may give a part of the name. */
bool is_wanted(const char *name);

/* Frames a second against a peer's. The ratio is the median of each round's own, since a shared
 * machine's speed drifts. */
void print_race(const char *name, double ours[ROUNDS], double peer[ROUNDS], double least_ratio);
void print_cost(const char *name, double cost, const char *unit, double most);

void race_pipelines(void);
void race_engines(void);
void race_decoding(void);
void measure_queues(void);
void measure_schedule(void);
void measure_costs(const char *program);
void measure_sizes(const char *program);
/* Of a process that runs 30 frames from that source. */
double peak_megabytes(const char *program, const char *source);
/* Runs a pipeline to its end, in a process that the benchmark has started to weigh it. */
int run_to_the_end(const char *description);
