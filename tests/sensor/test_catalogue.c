/* A sensor's row is all that there is to know about it. */
#include "camera/sensor_formats.h"
#include "sensor/catalogue.h"
#include "tests/support/shots.h"

static int count_rows(void)
{
    uint32_t count = 0;
    while (catalogue_at(count + 1))
        count++;
    return (int)count;
}

static void check_frames(const CcdtgFormat *format)
{
    g_autoptr(CcdtgCamera) camera = camera_of("scene=flat sensor=%s mode=%s standard=%s",
                                              format->sensor, format->mode, format->standard);
    const CcdtgFrame *frame = ccdtg_camera_advance(camera);
    ck_assert(!frame->gap);
    ck_assert(ccdtg_format_equal(&frame->format, format));
    assert_within_percent((double)frame->duration_ns / 1e9,
                          (double)format->frame_rate.denominator / format->frame_rate.numerator,
                          0.01);

    /* The default exposure makes white come out white. */
    const Shot shot = shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_PICTURE, CCDTG_PIXELS_BGRX);
    ck_assert(shot.facts.field[0].valid);
    ck_assert_double_gt(colour_at(&shot, shot.image.width / 2, shot.image.height / 2, 1), 230);
}

START_TEST(a_row_gives_pictures_in_just_the_modes_and_standards_that_it_lists)
{
    const SensorPart *part = catalogue_at((uint32_t)_i + 1);
    ck_assert_uint_lt(strlen(part->name), CCDTG_NAME_BYTES);
    g_autoptr(CcdtgSettings) settings = settings_of("sensor=%s", part->name);
    ck_assert_double_eq(ccdtg_settings_get_number(settings, "sensor"), _i + 1);
    g_autoptr(GArray) formats = sensor_formats_list(settings);
    ck_assert_uint_gt(formats->len, 0);
    for (guint i = 0; i < formats->len; i++)
        check_frames(&g_array_index(formats, CcdtgFormat, i));

    guint accepted = 0;
    for (const CcdtgChoice *mode = ccdtg_setting_named("mode")->choices + 1; mode->name; mode++) {
        for (int ntsc = 0; ntsc < 2; ntsc++) {
            ccdtg_settings_set(settings, "mode", mode->name, NULL);
            ccdtg_settings_set(settings, "standard", ntsc ? "ntsc" : "pal", NULL);
            CcdtgPlan plan;
            accepted += ccdtg_plan(settings, &plan, NULL);
        }
    }
    ck_assert_uint_eq(accepted, formats->len);
}
END_TEST

static const char *without(const char *text, const char *pattern)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_DOTALL, 0, NULL);
    return keep(g_regex_replace_literal(regex, text, -1, 0, "", 0, NULL));
}

/* Help texts write a sensor's name in capitals, or in an example of a command. */
START_TEST(no_other_code_names_a_sensor)
{
    g_auto(GStrv) paths = g_strsplit(
        run_ok(
            "cd \"$SOURCE_ROOT\" && find analysis camera core gst image include isp scene sensor "
            "support tools v4l2 -name '*.[ch]' ! -path sensor/catalogue.c"),
        "\n", -1);
    ck_assert_uint_gt(g_strv_length(paths), 100);
    for (char **path = paths; **path; path++) {
        char *text = NULL;
        ck_assert(g_file_get_contents(keep(g_build_filename(g_getenv("SOURCE_ROOT"), *path, NULL)),
                                      &text, NULL, NULL));
        const char *code = without(keep(text), "/\\*.*?\\*/|\"For example: [^\n]*");
        const char *identifiers = keep(g_ascii_strdown(without(code, "\"[^\n]*\""), -1));
        for (const CcdtgChoice *sensor = ccdtg_setting_named("sensor")->choices + 1; sensor->name;
             sensor++) {
            if (strstr(code, sensor->name) || strstr(identifiers, sensor->name))
                ck_abort_msg("%s names the sensor %s", *path, sensor->name);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, a_row_gives_pictures_in_just_the_modes_and_standards_that_it_lists, 2,
                       count_rows());
    tcase_add_test(tests, no_other_code_names_a_sensor);
}
