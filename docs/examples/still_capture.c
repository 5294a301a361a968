/* A still camera's sequence, through the library: a draft preview, one frame behind the mechanical
 * shutter, and the preview again. It lists the frames, and writes the still to still.ppm. */
#include <ccdtg.h>
#include <stdio.h>

enum { FRAMES = 7, BUTTON_PRESSED_AT = 2 };

static bool save(const CcdtgImage *image, const char *path)
{
    g_autoptr(GString) ppm = g_string_new(NULL);
    g_string_printf(ppm, "P6 %d %d 255\n", image->width, image->height);
    const char *bgrx = image->planes[0];
    for (int i = 0; i < 3 * image->width * image->height; i++)
        g_string_append_c(ppm, bgrx[i / 3 * 4 + 2 - i % 3]);
    return g_file_set_contents(path, ppm->str, (gssize)ppm->len, NULL);
}

int main(void)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ccdtg_settings_set(settings, "mode", "draft", NULL);
    ccdtg_settings_set(settings, "mechanical-shutter", "true", NULL);
    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(settings, NULL);
    CcdtgCamera *camera = ccdtg_controls_start(controls, NULL, NULL);

    /* A mode is written during one frame, and holds for the next. */
    ccdtg_controls_set(controls, BUTTON_PRESSED_AT, (const char *[]){"mode", "frame", NULL}, NULL);
    ccdtg_controls_set(controls, BUTTON_PRESSED_AT + 1, (const char *[]){"mode", "draft", NULL},
                       NULL);

    for (int i = 0; i < FRAMES; i++) {
        const CcdtgFrame *frame = ccdtg_controls_advance(controls);

        const CcdtgRectangle size = frame->format.picture;
        g_autofree void *pixels = g_malloc_n((gsize)size.width * (gsize)size.height, 4);
        CcdtgImage image;
        CcdtgFacts facts;
        ccdtg_image_init(&image, CCDTG_PIXELS_BGRX, size.width, size.height, pixels);
        ccdtg_camera_read(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, &image, &facts, NULL);
        printf("%3.0f ms %s %dx%d %s\n", (double)frame->time_ns / 1e6, facts.mode, facts.width,
               facts.height, facts.field[0].valid ? "valid" : "spoiled");
        if (facts.fields == 2 && !save(&image, "still.ppm"))
            return 1;
    }
    return 0;
}
