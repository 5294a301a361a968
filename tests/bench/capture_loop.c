/* The C calls that a capture in Python makes, as its peer: "capture-loop SENSOR". For each count on
 * standard input, it prints the seconds that so many raw frames take. */
#include <stdio.h>

#include "ccdtg.h"

int main(int argc, char **argv)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    if (argc != 2 || !ccdtg_settings_set(settings, "sensor", argv[1], NULL) ||
        !ccdtg_settings_set(settings, "n-threads", "1", NULL))
        return 2;
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, NULL);
    const CcdtgRectangle size = ccdtg_camera_advance(camera)->format.total;
    g_autofree uint16_t *samples = g_new(uint16_t, (size_t)size.width * (size_t)size.height);
    CcdtgImage image;
    ccdtg_image_init(&image, CCDTG_PIXELS_RAW16, size.width, size.height, samples);
    for (char line[32]; fgets(line, sizeof line, stdin);) {
        const gint64 start_us = g_get_monotonic_time();
        for (gint64 left = g_ascii_strtoll(line, NULL, 10); left > 0; left--) {
            ccdtg_camera_advance(camera);
            ccdtg_camera_read(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_AUTO, &image, &(CcdtgFacts){0},
                              NULL);
        }
        printf("%g\n", (double)(g_get_monotonic_time() - start_us) / 1e6);
        (void)fflush(stdout);
    }
    return 0;
}
