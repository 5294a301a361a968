/* Radiance's pictures, also called RGBE or HDR: lines of text, an empty line, a line with the size
 * and the orientation, and then pixels of three mantissas and one exponent. */
#include <math.h>
#include <string.h>

#include "image/read/colour_space.h"
#include "image/read/formats.h"
#include "support/portable_math.h"

enum { LINE_BYTES = 256, EXPONENT = 3, PIXEL_BYTES = 4, LONGEST_LITERAL = 128 };

/* XYZE files hold cd/m², and Radiance counts this many for an RGB of 1. */
static const double LUMENS_PER_WATT = 179;

/* The axes of the rows and of the columns, in the order of TIFF's orientations. Y points up. */
static const char *const AXES[ORIENTATION_LAST] = {"-Y+X", "-Y-X", "+Y-X", "+Y+X",
                                                   "+X-Y", "-X-Y", "-X+Y", "+X+Y"};

typedef struct {
    double gains[MODEL_RGB]; /* by which the stored values exceed the light */
    double pixel_height;     /* a pixel's height over its width, in the upright picture */
    double gamma;
    Primaries primaries;
    bool xyz;
} Header;

/* Reads a line without its trailing white space. A long line is cut short. */
static bool read_line(FILE *file, char line[LINE_BYTES])
{
    size_t length = 0;
    int c = 0;
    while ((c = getc_unlocked(file)) != EOF && c != '\n') {
        if (length + 1 < LINE_BYTES)
            line[length++] = (char)c;
    }
    line[length] = '\0';
    g_strchomp(line);
    return c != EOF;
}

/* If the line sets that variable, reads its numbers and returns true. Missing numbers are 0. */
static bool read_numbers(char *line, const char *variable, double *numbers, int32_t count)
{
    if (!g_str_has_prefix(line, variable))
        return false;
    char *rest = line + strlen(variable);
    for (int32_t i = 0; i < count; i++)
        numbers[i] = g_ascii_strtod(rest, &rest);
    return true;
}

/* Each program that changed the picture added its own factors, so they multiply. */
static bool take_line(Header *header, char *line)
{
    double n[8];
    if (read_numbers(line, "EXPOSURE=", n, 1)) {
        for (int32_t i = 0; i < MODEL_RGB; i++)
            header->gains[i] *= n[0];
    } else if (read_numbers(line, "COLORCORR=", n, MODEL_RGB)) {
        for (int32_t i = 0; i < MODEL_RGB; i++)
            header->gains[i] *= n[i];
    } else if (read_numbers(line, "PIXASPECT=", n, 1)) {
        header->pixel_height *= n[0];
    } else if (read_numbers(line, "PRIMARIES=", n, 8)) {
        header->primaries = (Primaries){{n[0], n[1]}, {n[2], n[3]}, {n[4], n[5]}, {n[6], n[7]}};
    } else if (read_numbers(line, "GAMMA=", n, 1) && isnormal(n[0]) && n[0] > 0) {
        /* Radiance's specification lacks GAMMA. Some programs write 2.2, and others its inverse. */
        header->gamma = MIN(n[0], 1 / n[0]);
    } else if (g_str_has_prefix(line, "FORMAT=")) {
        header->xyz = g_str_has_suffix(line, "32-bit_rle_xyze");
        return header->xyz || g_str_has_suffix(line, "32-bit_rle_rgbe");
    }
    for (int32_t i = 0; i < MODEL_RGB; i++) {
        if (!(isnormal(header->gains[i]) && header->gains[i] > 0))
            return false;
    }
    return true;
}

static bool read_header(FILE *file, Header *header, GError **error)
{
    char line[LINE_BYTES];
    if (!read_line(file, line) || !g_str_has_prefix(line, "#?"))
        return error_file(error, UNKNOWN_FORMAT);
    while (read_line(file, line)) {
        if (!*line)
            return true;
        if (!take_line(header, line))
            return error_file(error, "the Radiance header's line \"%s\" cannot be used", line);
    }
    return error_file(error, "the Radiance file is cut off");
}

/* The line is like "-Y 480 +X 640". */
static Raster *allocate(FILE *file, int32_t longest_side, GError **error)
{
    char line[LINE_BYTES];
    if (!read_line(file, line))
        return RASTER_FAIL_NULL(error, "the Radiance file is cut off");
    char axes[sizeof "-Y+X"] = "";
    gint64 sizes[2] = {0};
    char *rest = line;
    for (size_t i = 0; i < 2 && strlen(g_strchug(rest)) > 2; i++) {
        memcpy(axes + 2 * i, rest, 2);
        sizes[i] = g_ascii_strtoll(rest + 2, &rest, 10);
    }
    for (int32_t i = 0; i < ORIENTATION_LAST && !*rest; i++) {
        if (strcmp(axes, AXES[i]) != 0)
            continue;
        Raster *raster =
            raster_new(sizes[1], sizes[0], SAMPLES_FLOAT, MODEL_RGB, false, longest_side, error);
        if (raster)
            raster->orientation = ORIENTATION_UPRIGHT + i;
        return raster;
    }
    return RASTER_FAIL_NULL(error, "the Radiance header lacks a size such as \"-Y 480 +X 640\"");
}

/* The newer run-length encoding. Each of a pixel's four bytes is encoded separately along the row,
 * as a count and that many values, or as a count above 128 and one value to repeat. */
static bool read_runs(FILE *file, uint8_t (*row)[PIXEL_BYTES], int32_t width)
{
    for (int32_t byte = 0; byte < PIXEL_BYTES; byte++) {
        for (int32_t x = 0; x < width;) {
            const int code = getc_unlocked(file);
            const bool repeats = code > LONGEST_LITERAL;
            const int32_t count = repeats ? code - LONGEST_LITERAL : code;
            if (count < 1 || count > width - x)
                return false;
            for (int32_t i = 0; i < count; i++, x++)
                row[x][byte] = repeats && i ? row[x - 1][byte] : (uint8_t)getc_unlocked(file);
        }
    }
    return !feof(file);
}

/* Plain pixels, or the older run-length encoding; the first pixel has been read already. Mantissas
 * of 1, 1, 1 mean "repeat the previous pixel", with the count in the exponent. Several such pixels
 * in a row hold the bytes of one larger count. */
static bool read_pixels(FILE *file, uint8_t (*row)[PIXEL_BYTES], int32_t width)
{
    for (int32_t x = 1, shift = 0; x < width;) {
        if (fread(row[x], PIXEL_BYTES, 1, file) != 1 || shift > 24)
            return false;
        if (memcmp(row[x], "\1\1\1", EXPONENT) != 0) {
            x++;
            shift = 0;
            continue;
        }
        int64_t count = (int64_t)row[x][EXPONENT] << shift;
        if (count > width - x)
            return false;
        for (; count > 0; count--, x++)
            memcpy(row[x], row[x - 1], PIXEL_BYTES);
        shift += 8;
    }
    return true;
}

static bool read_row(FILE *file, uint8_t (*row)[PIXEL_BYTES], int32_t width)
{
    const uint8_t *start = row[0];
    if (fread(row[0], PIXEL_BYTES, 1, file) != 1)
        return false;
    /* This marks the newer encoding. It is no pixel, as those have a mantissa of 128 or more. */
    if (start[0] == 2 && start[1] == 2 && start[2] < 128)
        return start[2] * 256 + start[3] == width && read_runs(file, row, width);
    return read_pixels(file, row, width);
}

static bool read_rows(FILE *file, const Raster *raster)
{
    g_autofree void *bytes = g_malloc0_n((gsize)raster->width, PIXEL_BYTES);
    uint8_t(*row)[PIXEL_BYTES] = bytes;
    float *samples = raster->samples;
    for (int32_t y = 0; y < raster->height; y++) {
        if (!read_row(file, row, raster->width))
            return false;
        for (int32_t x = 0; x < raster->width; x++) {
            /* Writers round down, so the middle of a mantissa's step is the best guess. */
            const float step = row[x][EXPONENT] ? ldexpf(1, row[x][EXPONENT] - 128 - 8) : 0;
            for (int32_t i = 0; i < MODEL_RGB; i++)
                *samples++ = (row[x][i] + 0.5F) * step;
        }
    }
    return true;
}

static void apply_header(const Header *header, Raster *raster)
{
    if (colour_space_gamma_means_srgb(header->gamma))
        colour_space_set_transfer(raster, colour_space_srgb_curve, 0);
    else if (header->gamma != 1)
        colour_space_set_transfer(raster, portable_pow, 1 / header->gamma);
    float *samples = raster->samples;
    for (size_t i = 0; i < raster_sample_count(raster); i++)
        samples[i] = (float)(samples[i] /
                             (header->gains[i % MODEL_RGB] * (header->xyz ? LUMENS_PER_WATT : 1)));
    colour_space_set_primaries(raster, header->xyz ? &COLOUR_SPACE_XYZ : &header->primaries);
    if (raster->orientation < ORIENTATION_FIRST_TRANSPOSED)
        raster_set_density(raster, header->pixel_height, 1);
    else
        raster_set_density(raster, 1, header->pixel_height);
}

Raster *radiance_file_read(FILE *file, int32_t longest_side, GError **error)
{
    Header header = {.gains = {1, 1, 1}, .pixel_height = 1, .gamma = 1};
    g_autoptr(Raster) raster =
        read_header(file, &header, error) ? allocate(file, longest_side, error) : NULL;
    if (!raster)
        return NULL;
    if (!read_rows(file, raster))
        return RASTER_FAIL_NULL(error, "the Radiance file is %s",
                                feof(file) ? "cut off" : "damaged (a run does not fit its row)");
    apply_header(&header, raster);
    return g_steal_pointer(&raster);
}
