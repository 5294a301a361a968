#include "tests/bench/bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *wanted = "";

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double values[ROUNDS])
{
    qsort(values, ROUNDS, sizeof *values, compare);
    return values[ROUNDS / 2];
}

bool is_wanted(const char *name)
{
    return strstr(name, wanted) != NULL;
}

void print_race(const char *name, double ours[ROUNDS], double peer[ROUNDS], double least_ratio)
{
    double ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        ratios[round] = ours[round] / peer[round];
    const double ratio = median(ratios);
    printf("%-52s %9.1f %9.1f %8.2f", name, median(ours), median(peer), ratio);
    printf(least_ratio > 0 ? " %7g%s\n" : "\n", least_ratio, ratio < least_ratio ? "  missed" : "");
}

void print_cost(const char *name, double cost, const char *unit, double most)
{
    printf("%-52s %9.2f %-18s %7g%s\n", name, cost, unit, most, cost > most ? "  missed" : "");
}

int main(int argc, char **argv)
{
    gst_init(&argc, &argv);
    if (!gst_registry_check_feature_version(gst_registry_get(), "ccdtgsrc", 1, 0, 0)) {
        g_printerr("bench: there is no ccdtgsrc; run this with meson devenv -C build\n");
        return 1;
    }
    if (argc == 3 && strcmp(argv[1], "--run") == 0)
        return run_to_the_end(argv[2]);
    if (argc > 1)
        wanted = argv[1];
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("%-52s %9s %9s %8s %7s\n", "work / peer", "fps", "peer fps", "ratio", "target");
    race_pipelines();
    race_engines();
    race_decoding();
    measure_queues();
    measure_schedule();
    measure_costs(argv[0]);
    measure_sizes(argv[0]);
    return 0;
}
