#include "tests/image/picture_checks.h"

#include <stdio.h>
#include <unistd.h>

static const char FUNCTIONS[] =
    "set -e; rm -f picture; colord=/usr/share/color/icc/colord "
    "gs=/usr/share/color/icc/ghostscript\n"
    "convert() { /usr/bin/convert \"$@\"; }\n"
    "tags() { /usr/bin/python3 -S \"$SOURCE_ROOT/tests/image/tags.py\" \"$@\"; }\n"
    "flat() { convert -size 2x2 \"xc:$1\" -strip PNG24:picture; tags png picture \"${@:2}\"; }\n"
    "quadrants() { convert -size 35x25 \\( xc:'#C03020' xc:'#30A040' +append \\) "
    "\\( xc:'#2040B0' xc:'#808080' +append \\) -append +repage -depth 8 -type TrueColor \"$@\"; "
    "}\n";

void make_picture(const char *command)
{
    run_ok("%s%s", FUNCTIONS, command);
}

Photo *photo_made_by(const char *command)
{
    make_picture(command);
    g_autoptr(GError) error = NULL;
    Photo *photo = photo_read(scratch_path("picture"), &error);
    ck_assert_msg(photo, "%s", error ? error->message : "");
    return photo;
}

static float *light_of_row(const Photo *photo, int32_t y)
{
    float *sums = g_new0(float, (gsize)photo->width *RGB_PLANES);
    photo_add_row(photo, y, 0, photo->width, 1,
                  (float *[]){sums, sums + photo->width, sums + (ptrdiff_t)2 * photo->width});
    return sums;
}

double code_at(const Photo *photo, int32_t x, int32_t y, int32_t channel)
{
    g_autofree float *row = light_of_row(photo, y);
    const double light = row[channel * photo->width + x];
    return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055);
}

void assert_colour(const ColourCase *colour)
{
    g_autoptr(Photo) photo = photo_made_by(colour->command);
    for (int32_t i = 0; i < RGB_PLANES; i++)
        assert_near(code_at(photo, 0, 0, i), colour->codes[i], 0.6);
}

void assert_quadrants(const char *command, double tolerance)
{
    static const double CODES[4][RGB_PLANES] = {
        {0xC0, 0x30, 0x20}, {0x30, 0xA0, 0x40}, {0x20, 0x40, 0xB0}, {0x80, 0x80, 0x80}};
    g_autoptr(Photo) photo = photo_made_by(command);
    ck_assert_int_eq(photo->width, 70);
    ck_assert_int_eq(photo->height, 50);
    for (int32_t i = 0; i < 12; i++)
        assert_near(code_at(photo, i / 3 % 2 * 69, i / 6 * 49, i % 3), CODES[i / 3][i % 3],
                    tolerance);
}

void assert_aspect(const AspectCase *aspect)
{
    g_autoptr(Photo) photo = photo_made_by(aspect->command);
    assert_near(photo->pixel_aspect, aspect->pixel_aspect, 1e-6);
}

void assert_same_light(const char *command, const char *other_command)
{
    g_autoptr(Photo) photo = photo_made_by(command);
    g_autoptr(Photo) other = photo_made_by(other_command);
    ck_assert(photo->width == other->width && photo->height == other->height);
    for (int32_t y = 0; y < photo->height; y++) {
        g_autofree float *row = light_of_row(photo, y);
        g_autofree float *other_row = light_of_row(other, y);
        ck_assert_mem_eq(row, other_row, sizeof *row * RGB_PLANES * photo->width);
    }
}

void assert_refused(const char *command, const char *cause)
{
    make_picture(command);
    FILE *printed = tmpfile();
    const int saved = dup(STDERR_FILENO);
    dup2(fileno(printed), STDERR_FILENO);
    g_autoptr(GError) error = NULL;
    g_autoptr(Photo) photo = photo_read(scratch_path("picture"), &error);
    dup2(saved, STDERR_FILENO);
    close(saved);
    ck_assert_int_eq(lseek(fileno(printed), 0, SEEK_END), 0);
    (void)fclose(printed);
    ck_assert_ptr_null(photo);
    assert_contains(error->message, cause);
}
