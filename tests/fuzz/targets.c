#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "analysis/photon_transfer/data_set.h"
#include "camera/dataset/variation.h"
#include "camera/settings/key_file.h"
#include "composite/monitor.h"
#include "image/read/icc_profile.h"
#include "image/read/image_file.h"
#include "scene/clip.h"
#include "scene/photo.h"
#include "scene/spectral/spectrum_file.h"
#include "sensor/file/defect_list.h"
#include "tests/fuzz/fuzz.h"
#include "tools/input/json_file.h"
#include "tools/waveforms/stimulus_file.h"

/* Not g_assert, which a build can switch off. */
#define HOLDS(promise) check_promise(promise, #promise)

static void check_promise(bool kept, const char *promise)
{
    if (kept)
        return;
    g_printerr("broken: %s\n", promise);
    abort();
}

/* A refusal has a message, and that is text whatever the input was. */
static void check_outcome(bool good, const GError *error)
{
    HOLDS(good == !error);
    HOLDS(good || (*error->message && g_utf8_validate(error->message, -1, NULL)));
}

static FILE *file_of(const uint8_t *data, size_t size)
{
    return fmemopen(size ? (void *)data : "", size, "rb");
}

static void read_events(const uint8_t *data, size_t size, const char *sensor, char **maps)
{
    g_autoptr(GError) error = NULL;
    FILE *file = file_of(data, size);
    Stimulus *stimulus = stimulus_file_open(file, sensor, &(CaptureOptions){.maps = maps}, &error);
    bool good = stimulus != NULL;
    for (Event event = {.kind = EVENT_LEVEL}; good && event.kind != EVENT_NONE;) {
        const int64_t before_ns = event.time_ns;
        good = stimulus->next(stimulus, &event, &error);
        HOLDS(!good || (event.time_ns >= before_ns && (double)event.time_ns <= LATEST_EVENT_NS));
    }
    check_outcome(good, error);
    if (stimulus)
        stimulus->free(stimulus);
    (void)fclose(file);
}

static void fuzz_vcd(const uint8_t *data, size_t size)
{
    read_events(data, size, "icx252aq", NULL);
    read_events(data, size, "icx057ak", (char *[]){"ED0=bus[2],ED1=top.SCK", "PS=low", NULL});
}

static void fuzz_script(const uint8_t *data, size_t size)
{
    read_events(data, size, "icx057ak", NULL);
}

static void fuzz_picture(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    FILE *file = file_of(data, size);
    Raster *raster = image_file_read_stream(file, PHOTO_LONGEST_SIDE, &error);
    g_autoptr(Photo) photo = raster ? photo_from_raster(raster) : NULL;
    (void)fclose(file);
    check_outcome(photo != NULL, error);
    if (!photo)
        return;
    g_autofree float *sums = g_new0(float, (gsize)RGB_PLANES *(gsize)photo->width);
    float *const planes[] = {sums, sums + photo->width, sums + (ptrdiff_t)2 * photo->width};
    for (int32_t y = 0; y < photo->height; y++)
        photo_add_row(photo, y, 0, photo->width, 1, planes);
    for (int32_t i = 0; i < RGB_PLANES * photo->width; i++)
        HOLDS(isfinite(sums[i]) && sums[i] >= 0);
}

static void fuzz_icc_profile(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) profile = g_bytes_new(data, size);
    const IccKind as_rgb = icc_profile_kind(profile, MODEL_RGB);
    const IccKind as_grey = icc_profile_kind(profile, MODEL_GREY);
    HOLDS(as_rgb == ICC_UNRELATED || as_grey == as_rgb);
    HOLDS(icc_profile_kind(profile, MODEL_CMYK) != ICC_SRGB);
}

/* A key file that was accepted gives the same settings after it is written and read again. */
static void fuzz_key_file(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strndup((const char *)data, size);
    g_autoptr(CcdtgSettings) settings = key_file_read(text ? text : "", "/folder", &error);
    check_outcome(settings != NULL, error);
    if (!settings)
        return;
    CcdtgPlan plan;
    const bool planned = ccdtg_plan(settings, &plan, &error);
    check_outcome(planned, error);
    g_autofree char *written = key_file_write(settings);
    g_autoptr(CcdtgSettings) again = key_file_read(written, "/folder", NULL);
    HOLDS(again);
    g_autofree char *rewritten = key_file_write(again);
    HOLDS(strcmp(written, rewritten) == 0);
}

/* For a parser that takes a path. Close the file when done with it. */
static char *path_in_memory(const uint8_t *data, size_t size, int *file)
{
    *file = memfd_create("input", MFD_CLOEXEC);
    HOLDS(write(*file, data, size) == (ssize_t)size);
    return g_strdup_printf("/proc/self/fd/%d", *file);
}

/* What a preset supplies all goes with it. */
static void fuzz_preset(const uint8_t *data, size_t size)
{
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    HOLDS(ccdtg_settings_set(settings, "seed", "7", NULL));
    const bool good = ccdtg_settings_set(settings, "preset", path, &error);
    close(file);
    check_outcome(good, error);
    HOLDS(ccdtg_settings_set(settings, "preset", NULL, NULL));
    g_autofree char *written = key_file_write(settings);
    HOLDS(strcmp(written, "[ccdtg]\nseed=\"7\"\n") == 0);
}

static void fuzz_spectrum(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strndup((const char *)data, size);
    Spectrum spectrum;
    const bool good = spectrum_file_parse(text ? text : "", &spectrum, &error);
    check_outcome(good, error);
    double peak = 0;
    for (int32_t i = 0; good && i < SPECTRUM_SAMPLES; i++) {
        HOLDS(spectrum.v[i] >= 0);
        peak = fmax(peak, spectrum.v[i]);
    }
    HOLDS(!good || peak == 1);
}

static void fuzz_speed(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strndup((const char *)data, size);
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    const bool good = ccdtg_settings_set(settings, "shutter", text, &error);
    check_outcome(good, error);
    const double ns = ccdtg_settings_get_number(settings, "exposure-time");
    HOLDS(ns >= 0 && ns <= ccdtg_setting_named("shutter")->maximum);
    g_autofree char *written = ccdtg_settings_get(settings, "shutter");
    HOLDS(ccdtg_settings_set(settings, "shutter", written, NULL));
    HOLDS(ccdtg_settings_get_number(settings, "exposure-time") == ns);
}

/* A sensor that is accepted has a plan and facts. */
static void fuzz_sensor(const uint8_t *data, size_t size)
{
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    const bool good = ccdtg_settings_set(settings, "sensor-location", path, &error);
    close(file);
    check_outcome(good, error);
    CcdtgFacts facts;
    HOLDS(!good || ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_AUTO,
                                        CCDTG_PIXELS_RAW16, &facts, NULL));
    HOLDS(!good || (isfinite(facts.color_matrix[0][0]) && isfinite(facts.white_balance[0]) &&
                    facts.white_level > facts.black_level));
}

static void fuzz_defect_list(const uint8_t *data, size_t size)
{
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) defects = defect_list_read(path, catalogue_at(1)->array, &error);
    close(file);
    check_outcome(defects != NULL, error);
}

static void fuzz_descriptor(const uint8_t *data, size_t size)
{
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    g_auto(DataSet) set = {0};
    const bool good = data_set_open(&set, path, &error);
    close(file);
    check_outcome(good, error);
}

/* What a range draws is a value that its setting takes. */
static void fuzz_variation(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strndup((const char *)data, size);
    Variation variation;
    /* Files are the other targets' work. */
    if (!text || strstr(text, "location") || strstr(text, "preset"))
        return;
    const bool good = variation_init(&variation, text, &error);
    HOLDS(good == !error);
    if (good && variation.is_range) {
        g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
        variation_apply(&variation, 0.999999, settings);
        g_autofree char *drawn = ccdtg_settings_get(settings, variation.setting->info.name);
        HOLDS(ccdtg_settings_set(settings, variation.setting->info.name, drawn, NULL));
    }
    variation_clear(&variation);
}

/* A timeline that is accepted plays. */
static void fuzz_timeline(const uint8_t *data, size_t size)
{
    /* Files are the other targets' work. */
    if (g_strstr_len((const char *)data, (gssize)size, "location"))
        return;
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(CcdtgCamera) camera = ccdtg_settings_set(settings, "script-location", path, &error)
                                        ? ccdtg_camera_new(settings, &error)
                                        : NULL;
    close(file);
    check_outcome(camera != NULL, error);
    if (camera)
        HOLDS(ccdtg_camera_seek(camera, 2));
}

static void fuzz_clip(const uint8_t *data, size_t size)
{
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    Clip *clip = clip_open(path, &error);
    close(file);
    check_outcome(clip != NULL, error);
    if (!clip)
        return;
    HOLDS(clip_read(clip, 3).image.width > 0);
    clip_free(clip);
}

/* Each setting refuses the text, or takes a value that it can write and read again. */
static void fuzz_value(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup(size ? (const char *)data : "", size);
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        const CcdtgSettingInfo *info = ccdtg_setting_at(i);
        /* The many doubles share their parser, so they take turns. */
        if (info->type == CCDTG_SETTING_PATH ||
            (info->type == CCDTG_SETTING_DOUBLE && i % 8 != size % 8))
            continue;
        g_autoptr(GError) error = NULL;
        const bool good = ccdtg_settings_set(settings, info->name, text, &error);
        check_outcome(good, error);
        g_autofree char *written = good ? ccdtg_settings_get(settings, info->name) : NULL;
        HOLDS(!written || ccdtg_settings_set(settings, info->name, written, NULL));
    }
}

static void fuzz_facts(const uint8_t *data, size_t size)
{
    int file = -1;
    g_autofree char *path = path_in_memory(data, size, &file);
    g_autoptr(GError) error = NULL;
    g_autoptr(JsonObject) facts = json_file_read(path, &error);
    close(file);
    FrameLayout layout = {0};
    const bool good = facts && json_file_layout(facts, &layout, &error);
    check_outcome(good, error);
    g_clear_pointer(&layout.regions, g_array_unref);
}

/* Each three bytes are a level, a swing at the subcarrier, and for how many samples they last. */
static void fuzz_composite(const uint8_t *data, size_t size)
{
    enum { LINES = 12, WIDEST = 1135 };
    static Monitor *monitors[2];
    const CompositeStandard *standard = composite_standard(size % 2 ? STANDARD_PAL : STANDARD_NTSC);
    if (!monitors[size % 2])
        monitors[size % 2] = monitor_new(standard);
    uint16_t samples[LINES * WIDEST] = {0};
    for (size_t i = 0, next = 0; size >= 3 && next < G_N_ELEMENTS(samples);
         i = i + 6 <= size ? i + 3 : 0) {
        for (int32_t n = 0; n <= 4 * data[i + 2] && next < G_N_ELEMENTS(samples); n++, next++)
            samples[next] = (uint16_t)(257 * data[i] + (next % 4 == 0   ? 64
                                                        : next % 4 == 2 ? -64
                                                                        : 0) *
                                                           data[i + 1]);
    }
    CcdtgImage image;
    ccdtg_image_init(&image, CCDTG_PIXELS_RAW16, standard->stored_width, LINES, samples);
    monitor_feed(monitors[size % 2], &image, size % 4 < 2 ? MONITOR_NOTCH : MONITOR_COMB);
    HOLDS(monitor_screen(monitors[size % 2])->width > 0);
}

const FuzzTarget FUZZ_TARGETS[FUZZ_TARGET_COUNT] = {
    {"vcd", fuzz_vcd},
    {"script", fuzz_script},
    {"picture", fuzz_picture},
    {"icc-profile", fuzz_icc_profile},
    {"key-file", fuzz_key_file},
    {"speed", fuzz_speed},
    {"preset", fuzz_preset},
    {"spectrum", fuzz_spectrum},
    {"sensor", fuzz_sensor},
    {"defect-list", fuzz_defect_list},
    {"descriptor", fuzz_descriptor},
    {"variation", fuzz_variation},
    {"timeline", fuzz_timeline},
    {"clip", fuzz_clip},
    {"value", fuzz_value},
    {"facts", fuzz_facts},
    {"composite", fuzz_composite},
};
