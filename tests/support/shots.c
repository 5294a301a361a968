#include "tests/support/shots.h"

#include <string.h>

static CcdtgSettings *parse(const char *text)
{
    CcdtgSettings *settings = ccdtg_settings_new();
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    for (char **word = words; *word; word++) {
        char *value = strchr(*word, '=');
        g_autoptr(GError) error = NULL;
        if (!value)
            continue;
        *value++ = '\0';
        ck_assert_msg(ccdtg_settings_set(settings, *word, value, &error), "%s",
                      error ? error->message : "");
    }
    return settings;
}

CcdtgSettings *settings_of(const char *format, ...)
{
    return parse(FORMATTED(format));
}

static CcdtgCamera *build(const CcdtgSettings *settings)
{
    g_autoptr(GError) error = NULL;
    CcdtgCamera *camera = ccdtg_camera_new(settings, &error);
    ck_assert_msg(camera, "%s", error ? error->message : "");
    return camera;
}

CcdtgCamera *camera_of(const char *format, ...)
{
    g_autoptr(CcdtgSettings) settings = parse(FORMATTED(format));
    return build(settings);
}

void configure(CcdtgCamera *camera, const char *format, ...)
{
    g_autoptr(CcdtgSettings) settings = parse(FORMATTED(format));
    ck_assert(ccdtg_camera_configure(camera, settings, NULL));
}

Shot shoot(CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area, CcdtgPixels pixels)
{
    const CcdtgRectangle size =
        ccdtg_format_area(&ccdtg_camera_advance(camera)->format, output, area);
    Shot shot;
    shot.bytes = ccdtg_image_init(&shot.image, pixels, size.width, size.height, NULL);
    ccdtg_image_init(&shot.image, pixels, size.width, size.height, keep(g_malloc(shot.bytes)));
    g_autoptr(GError) error = NULL;
    ck_assert_msg(ccdtg_camera_read(camera, output, area, &shot.image, &shot.facts, &error), "%s",
                  error ? error->message : "");
    return shot;
}

Shot shoot_raw(CcdtgCamera *camera)
{
    return shoot(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW_CODES);
}

Shot first_raw(const char *format, ...)
{
    g_autoptr(CcdtgSettings) settings = parse(FORMATTED(format));
    g_autoptr(CcdtgCamera) camera = build(settings);
    return shoot_raw(camera);
}

Shot first_picture(const char *format, ...)
{
    g_autoptr(CcdtgSettings) settings = parse(FORMATTED(format));
    g_autoptr(CcdtgCamera) camera = build(settings);
    return shoot(camera, (CcdtgOutput)ccdtg_settings_get_number(settings, "output"),
                 CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
}

Shot shoot_deep(CcdtgCamera *camera, CcdtgOutput output)
{
    return shoot(camera, output, CCDTG_AREA_EFFECTIVE,
                 output == CCDTG_OUTPUT_RAW ? CCDTG_PIXELS_RAW16 : CCDTG_PIXELS_RGBA64);
}

void assert_finite_facts(const CcdtgFacts *facts)
{
    for (size_t i = 0; ccdtg_fact_at(i); i++) {
        const CcdtgFactInfo *info = ccdtg_fact_at(i);
        const double *numbers = (const void *)((const char *)facts + info->offset);
        const bool real = info->type == CCDTG_FACT_DOUBLE || info->type == CCDTG_FACT_DOUBLES;
        for (size_t j = 0; real && j < info->bytes / sizeof *numbers; j++)
            ck_assert_msg(isfinite(numbers[j]), "%s is %g", info->name, numbers[j]);
    }
}

bool same_pixels(const Shot *a, const Shot *b)
{
    return a->bytes == b->bytes && memcmp(a->image.planes[0], b->image.planes[0], a->bytes) == 0;
}

double raw_at(const Shot *shot, int32_t x, int32_t y)
{
    return ((const uint16_t *)shot->image.planes[0])[y * shot->image.width + x];
}

double millivolts_at(const Shot *shot, int32_t x, int32_t y)
{
    return (raw_at(shot, x, y) - shot->facts.black_level) * shot->facts.millivolts_per_code;
}

double mean_millivolts(const Shot *shot, CcdtgRectangle area, int32_t x_step, int32_t y_step)
{
    double sum = 0;
    int32_t count = 0;
    for (int32_t y = area.y; y < area.y + area.height; y += y_step) {
        for (int32_t x = area.x; x < area.x + area.width; x += x_step, count++)
            sum += millivolts_at(shot, x, y);
    }
    return sum / count;
}

CcdtgRectangle centre_of(const Shot *shot)
{
    const CcdtgRectangle area = shot->facts.effective;
    return (CcdtgRectangle){area.x + (area.width - 64) / 8 * 4, area.y + (area.height - 32) / 8 * 4,
                            64, 32};
}

double colour_at(const Shot *shot, int32_t x, int32_t y, int32_t channel)
{
    const int32_t index = 4 * (y * shot->image.width + x);
    return shot->image.pixels == CCDTG_PIXELS_BGRX
               ? ((const uint8_t *)shot->image.planes[0])[index + 2 - channel]
               : ((const uint16_t *)shot->image.planes[0])[index + channel];
}

const char *sensor_file_of(const char *format, ...)
{
    const char *keys = FORMATTED(format);
    const char *text = g_strdelimit(keep(g_strconcat("[sensor]\n", keys, "\n", NULL)), "|", '\n');
    const char *path = scratch_path(keep(g_strdup_printf("%08x.ini", g_str_hash(text))));
    ck_assert(g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return keep(g_strconcat("sensor-location=", path, NULL));
}
