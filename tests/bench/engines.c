/* The timing chips alone: lines with no transfer log and no pixels. */
#include "camera/resolve.h"
#include "tests/bench/bench.h"

static const char *const ENGINES[][4] = {
    {"CXD1257AR with CXD1158M / real time", "icx056ak", "field", "ntsc"},
    {"CXD1261AR / real time", "icx038", "field", "ntsc"},
    {"CXD2492R frame / real time", "icx252aq", "frame", "ntsc"},
    {"CXD2492R af2 / real time", "icx252aq", "af2", "ntsc"},
};

static double frames_per_s(const Resolved *resolved)
{
    Board board = {0};
    board_start(&board, resolved->conditions.part->board, &resolved->drive,
                (Timebase){resolved->drive.rate, 0}, 0);
    const gint64 start_us = g_get_monotonic_time();
    gint64 frames = 0;
    for (; frames % 16 != 0 || g_get_monotonic_time() - start_us < ROUND_US; frames++) {
        BoardLine line;
        do
            board_next_line(&board, &line);
        while (!line.framing.ends_image || !line.ends_frame);
    }
    board_clear(&board);
    return 1e6 * (double)frames / (double)(g_get_monotonic_time() - start_us);
}

void race_engines(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(ENGINES); i++) {
        g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
        ccdtg_settings_set(settings, "sensor", ENGINES[i][1], NULL);
        ccdtg_settings_set(settings, "mode", ENGINES[i][2], NULL);
        ccdtg_settings_set(settings, "standard", ENGINES[i][3], NULL);
        Resolved resolved;
        if (!is_wanted(ENGINES[i][0]) || !resolve_settings(settings, &resolved, NULL))
            continue;
        const CcdtgFraction rate = resolved.format.frame_rate;
        double ours[ROUNDS];
        double real_time[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            ours[round] = frames_per_s(&resolved);
            real_time[round] = (double)rate.numerator / rate.denominator;
        }
        print_race(ENGINES[i][0], ours, real_time, 1000);
    }
}
