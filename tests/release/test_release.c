/* What version 1.0.0 gave and offered, against this build. */
#include "camera/settings/key_file.h"
#include "tests/support/shots.h"

enum { MD5_DIGITS = 32, LEAST_CASES = 60 };

/* No function's type has these constants, so abidiff does not see them. */
G_STATIC_ASSERT(CCDTG_ERROR_VALUE == 0 && CCDTG_ERROR_COMBINATION == 1 && CCDTG_ERROR_FILE == 2 &&
                CCDTG_ERROR_IMAGE == 3);
G_STATIC_ASSERT(CCDTG_ISP_OB_CLAMP == 1 && CCDTG_ISP_SMEAR_REMOVAL == 2 &&
                CCDTG_ISP_DEFECT_REPAIR == 4 && CCDTG_ISP_WHITE_BALANCE == 8 &&
                CCDTG_ISP_MATRIX == 16 && CCDTG_ISP_GAMMA == 32 && CCDTG_ISP_DEFAULT == 57);
G_STATIC_ASSERT(CCDTG_NOW < -INT64_MAX);

static const char *source_path(const char *name)
{
    return keep(g_build_filename(g_getenv("SOURCE_ROOT"), name, NULL));
}

static const char *text_of(const char *name)
{
    char *text = NULL;
    if (!g_file_get_contents(source_path(name), &text, NULL, NULL))
        g_error("cannot read %s", name);
    return keep(text);
}

/* The lines of checksums.txt that are neither blank nor comments. */
static GStrv cases(void)
{
    g_autoptr(GStrvBuilder) found = g_strv_builder_new();
    g_auto(GStrv) lines = g_strsplit(text_of("tests/release/1.0.0/checksums.txt"), "\n", -1);
    for (char **line = lines; *line; line++) {
        if (g_ascii_isxdigit(**line))
            g_strv_builder_add(found, *line);
    }
    return g_strv_builder_end(found);
}

/* The release's checksum, unless the manual says why that result was wrong. */
static const char *expected_checksum(const char *line)
{
    const char *command = keep(g_strconcat(line + MD5_DIGITS, " # ", NULL));
    const char *corrected = strstr(text_of("tests/release/corrected.txt"), command);
    if (!corrected)
        return keep(g_strndup(line, MD5_DIGITS));
    const char *name = corrected + strlen(command);
    ck_assert(strstr(text_of("docs/upgrading.md"),
                     keep(g_strdup_printf("| %.*s |", (int)strcspn(name, "\n"), name))));
    return keep(g_strndup(corrected - MD5_DIGITS, MD5_DIGITS));
}

static Run run_words(const char *command)
{
    return run("source \"$SOURCE_ROOT/tests/release/commands.sh\" && %s", command);
}

START_TEST(a_command_gives_the_releases_bytes)
{
    g_auto(GStrv) lines = cases();
    ck_assert_uint_ge(g_strv_length(lines), LEAST_CASES);
    const char *command = lines[_i] + MD5_DIGITS + 1;
    if (g_str_has_prefix(command, "has_gstreamer_1_22") && run_words("has_gstreamer_1_22").status)
        return;
    const Run result = run_words(keep(g_strdup_printf("{ %s; } | md5sum", command)));
    ck_assert_msg(result.status == 0, "%s: %s", command, result.err);
    ck_assert_msg(g_str_has_prefix(result.out, expected_checksum(lines[_i])), "%.32s %s",
                  result.out, command);
}
END_TEST

START_TEST(the_stored_key_file_gives_the_releases_bytes)
{
    g_autoptr(CcdtgSettings) settings = key_file_read(text_of("tests/release/1.0.0/camera.ini"),
                                                      source_path("tests/release/1.0.0"), NULL);
    ck_assert_ptr_nonnull(settings);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, NULL);
    const Shot shot = shoot(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16);
    const char *sum =
        keep(g_compute_checksum_for_data(G_CHECKSUM_MD5, shot.image.planes[0], shot.bytes));
    assert_contains(text_of("tests/release/1.0.0/checksums.txt"),
                    keep(g_strconcat(sum, " src standard=ntsc shutter=1/500 gain=6", NULL)));
}
END_TEST

START_TEST(nothing_that_the_release_offered_is_gone_or_changed)
{
    ck_assert_str_eq(run_ok("cd \"$SOURCE_ROOT/tests/release\" && export LC_ALL=C && "
                            "./list_interface.py | sort -u | comm -13 - 1.0.0/interface.txt | "
                            "sed -n 1,20p"),
                     "");
}
END_TEST

void add_tests(TCase *tests)
{
    g_auto(GStrv) lines = cases();
    tcase_add_loop_test(tests, a_command_gives_the_releases_bytes, 0, (int)g_strv_length(lines));
    tcase_add_test(tests, the_stored_key_file_gives_the_releases_bytes);
    tcase_add_test(tests, nothing_that_the_release_offered_is_gone_or_changed);
}
