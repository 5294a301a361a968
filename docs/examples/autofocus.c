/* Contrast autofocus in the ICX252's AF1 mode, through the library. The lens does not know where
 * it is sharp: its position is `defocus` plus an offset. It prints each try, and then the best. */
#include <ccdtg.h>
#include <stdio.h>

static const double SHARP_AT_UM = 137;

/* The energy of the differences between neighbours of one colour. */
static double contrast_at(CcdtgCamera *camera, CcdtgSettings *settings, double position_um)
{
    ccdtg_settings_set_number(settings, "defocus", position_um - SHARP_AT_UM, NULL);
    ccdtg_camera_configure(camera, settings, NULL);
    ccdtg_camera_advance(camera); /* the lens moves during this frame */
    const CcdtgRectangle band = ccdtg_camera_advance(camera)->format.picture;

    g_autofree uint16_t *codes = g_new(uint16_t, (gsize)band.width * (gsize)band.height);
    CcdtgImage image;
    ccdtg_image_init(&image, CCDTG_PIXELS_RAW_CODES, band.width, band.height, codes);
    ccdtg_camera_read(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, &image, NULL, NULL);

    double energy = 0;
    for (int i = 0; i < band.width * band.height; i++) {
        const double step = i % band.width < 8 ? 0 : codes[i] - codes[i - 8];
        energy += step * step / (band.width * band.height);
    }
    printf("%6.1f um: %.0f\n", position_um, energy);
    return energy;
}

int main(void)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ccdtg_settings_set(settings, "mode", "af1", NULL);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, NULL);

    /* Climb the hill. Past the top, turn round and take shorter steps. */
    double best_um = 0;
    double best = contrast_at(camera, settings, best_um);
    double step_um = 64;
    while (ABS(step_um) >= 2) {
        const double contrast = contrast_at(camera, settings, best_um + step_um);
        if (contrast > best) {
            best = contrast;
            best_um += step_um;
        } else {
            step_um /= step_um > 0 ? -1 : -2;
        }
    }
    printf("focus %.1f\n", best_um);
    return 0;
}
