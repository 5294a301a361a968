/* Whether a sensor from a file costs in proportion to its pixels. */
#include <glib/gstdio.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "ccdtg.h"
#include "tests/bench/bench.h"

static const int32_t SIZES[][2] = {{640, 480}, {2000, 1500}, {6324, 4744}};

static double read_ms(CcdtgCamera *camera, const CcdtgImage *image, gint64 since_us)
{
    ccdtg_camera_advance(camera);
    if (!ccdtg_camera_read(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_AUTO, image, NULL, NULL))
        g_error("a frame cannot be read");
    return (double)(g_get_monotonic_time() - since_us) / 1000;
}

/* The first frame's time, a later one's, and the memory, each for a megapixel. */
static void measure(const char *program, const char *path, const int32_t size[2], double costs[3])
{
    g_autofree char *text = g_strdup_printf(
        "[sensor]\ntiming=progressive\nwidth=%d\nheight=%d\nframe-rate=10\n", size[0], size[1]);
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    if (!g_file_set_contents(path, text, -1, NULL) ||
        !ccdtg_settings_set(settings, "sensor-location", path, NULL) ||
        !ccdtg_settings_set(settings, "n-threads", "1", NULL))
        g_error("cannot make a sensor");
    CcdtgImage image;
    g_autofree void *pixels =
        g_malloc(ccdtg_image_init(&image, CCDTG_PIXELS_BGRX, size[0], size[1], NULL));
    ccdtg_image_init(&image, CCDTG_PIXELS_BGRX, size[0], size[1], pixels);
    double first_ms[ROUNDS];
    double later_ms[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        const gint64 start_us = g_get_monotonic_time();
        g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, NULL);
        first_ms[round] = read_ms(camera, &image, start_us);
        read_ms(camera, &image, 0);
        later_ms[round] = read_ms(camera, &image, g_get_monotonic_time());
    }
    g_autofree char *source = g_strconcat("ccdtgsrc n-threads=1 sensor-location=", path, NULL);
    const double megapixels = (double)size[0] * size[1] / 1e6;
    costs[0] = median(first_ms) / megapixels;
    costs[1] = median(later_ms) / megapixels;
    costs[2] = (peak_megabytes(program, source) - peak_megabytes(program, "fakesrc")) / megapixels;
}

void measure_sizes(const char *program)
{
    static const char *const NAMES[] = {"first frame", "later frame", "peak memory"};
    if (!is_wanted("sizes of sensors from files"))
        return;
    g_autofree char *path = NULL;
    close(g_file_open_tmp("ccdtg-XXXXXX.ini", &path, NULL));
    double costs[G_N_ELEMENTS(SIZES)][3];
    printf("sizes of sensors from files, BGRx, for each megapixel\n");
    for (size_t i = 0; i < G_N_ELEMENTS(SIZES); i++) {
        measure(program, path, SIZES[i], costs[i]);
        printf("  %dx%d: first frame %.1f ms, later frame %.1f ms, %.1f MB\n", SIZES[i][0],
               SIZES[i][1], costs[i][0], costs[i][1], costs[i][2]);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        g_autofree char *name = g_strconcat("  ", NAMES[i], " at 30 megapixels / at 3", NULL);
        print_cost(name, costs[2][i] / costs[1][i], "times as much", 1.25);
    }
    g_unlink(path);
}
