/* ccdtg replay --drive-sensor on our own traces, without the pixel clocks, against real time. */
#include <glib/gstdio.h>

#include "tests/bench/bench.h"

static const struct {
    const char *name, *options;
    int32_t fields;
    double fields_per_s;
} TRACES[] = {
    {"decoding PAL / real time", "--standard pal", 250, 50},
    {"decoding frame mode / real time", "--mode frame", 42, 25 / 3.0},
    {"decoding draft / real time", "--mode draft", 125, 25},
    {"decoding AF1 / real time", "--mode af1", 125, 50},
    {"decoding AF2 / real time", "--mode af2", 125, 100},
};

static double seconds_to_run(const char *command)
{
    g_autofree char *output = NULL;
    gint status = 0;
    const gint64 start_us = g_get_monotonic_time();
    if (!g_spawn_command_line_sync(command, &output, NULL, &status, NULL) || status != 0)
        g_error("\"%s\" failed", command);
    return (double)(g_get_monotonic_time() - start_us) / 1e6;
}

void race_decoding(void)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *path = g_build_filename(folder, "trace.vcd", NULL);
    g_autofree char *quoted = g_shell_quote(path);
    for (size_t i = 0; i < G_N_ELEMENTS(TRACES); i++) {
        if (!is_wanted(TRACES[i].name))
            continue;
        g_autofree char *trace = g_strdup_printf("ccdtg trace %s -n %d -o %s", TRACES[i].options,
                                                 TRACES[i].fields, quoted);
        g_autofree char *replay =
            g_strdup_printf("ccdtg replay --drive-sensor %s %s", TRACES[i].options, quoted);
        seconds_to_run(trace);
        double ours[ROUNDS];
        double real[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            ours[round] = TRACES[i].fields / seconds_to_run(replay);
            real[round] = TRACES[i].fields_per_s;
        }
        print_race(TRACES[i].name, ours, real, 20);
    }
    g_remove(path);
    g_rmdir(folder);
}
