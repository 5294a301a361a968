/* Prints checksums of many frames. Builds for other CPUs, or by other compilers, print the same. */
#include <stdio.h>

#include "ccdtg.h"

static const char *const CAMERAS[] = {
    "seed=1",
    "standard=ntsc mode=frame scene=wheel mains-frequency=50 shutter=1/60 luminance=200",
    "sensor=icx038 scene=zone-plate gain=30 luminance=2 sensor-temperature=60",
    "mode=frame shutter=1/500 defocus=40",
    "sensor=icx252ak mode=draft scene=highlight color-temperature=6500",
    "f-number=1 defocus=500 luminance=22",
    "mode=af1 scene=chart shutter=0.2s luminance=10 bit-depth=16",
    "preset=realistic",
    "noise=fast luminance=2000 nonlinearity=5",
    "preset=cctv scene=wheel second-illuminant=daylight mains-frequency=60 flicker-depth=30",
    "preset=realistic mode=draft scene=metamers illuminant=f11",
};

static const struct {
    CcdtgOutput output;
    CcdtgPixels pixels;
} READS[] = {{CCDTG_OUTPUT_RAW, CCDTG_PIXELS_RAW16},
             {CCDTG_OUTPUT_PROCESSED, CCDTG_PIXELS_BGRX},
             {CCDTG_OUTPUT_PROCESSED, CCDTG_PIXELS_I420},
             {CCDTG_OUTPUT_TRUTH_LINEAR, CCDTG_PIXELS_RGBA64}};

static bool print_frame(CcdtgCamera *camera, const CcdtgFrame *frame, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(READS); i++) {
        const CcdtgRectangle area =
            ccdtg_format_area(&frame->format, READS[i].output, CCDTG_AREA_AUTO);
        CcdtgImage image;
        const size_t size =
            ccdtg_image_init(&image, READS[i].pixels, area.width, area.height, NULL);
        g_autofree guchar *data = g_malloc(size);
        ccdtg_image_init(&image, READS[i].pixels, area.width, area.height, data);
        if (!ccdtg_camera_read(camera, READS[i].output, CCDTG_AREA_AUTO, &image, NULL, error))
            return false;
        g_autofree char *sum = g_compute_checksum_for_data(G_CHECKSUM_MD5, data, size);
        printf("  %s\n", sum);
    }
    return true;
}

static bool show_noise(CcdtgCamera *camera, int64_t time_ns, GError **error)
{
    enum { WIDTH = 333, HEIGHT = 201 };
    static guchar data[2 * WIDTH * HEIGHT];
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (guchar)g_rand_int(random);
    CcdtgFootage footage = {.pixel_aspect = {1, 1}, .transfer = CCDTG_TRANSFER_BT709};
    ccdtg_image_init(&footage.image, CCDTG_PIXELS_I420, WIDTH, HEIGHT, data);
    return ccdtg_camera_show(camera, &footage, time_ns, error);
}

static bool print_camera(const char *words, GError **error)
{
    printf("%s\n", words);
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_auto(GStrv) parts = g_strsplit_set(words, " =", -1);
    for (char **part = parts; *part; part += 2) {
        if (!ccdtg_settings_set(settings, part[0], part[1], error))
            return false;
    }
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, error);
    if (!camera || !ccdtg_camera_seek(camera, 123456789) ||
        !print_frame(camera, ccdtg_camera_advance(camera), error))
        return false;
    const CcdtgFrame *frame = ccdtg_camera_advance(camera);
    return show_noise(camera, frame->time_ns, error) && print_frame(camera, frame, error);
}

int main(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(CAMERAS); i++) {
        g_autoptr(GError) error = NULL;
        if (!print_camera(CAMERAS[i], &error)) {
            g_printerr("%s\n", error ? error->message : "cannot seek");
            return 1;
        }
    }
    return 0;
}
