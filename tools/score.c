#include <errno.h>
#include <math.h>
#include <png.h>

#include "tools/command.h"
#include "tools/json.h"
#include "tools/metrics.h"

enum { MOST_MEGAPIXELS = 250, LONGEST_SIDE = 100000 };

typedef struct {
    png_structp png;
    png_infop info;
    char fault[128];
    uint16_t *samples;
    uint16_t **rows;
    Rgb16 picture;
} PngFile;

static void png_file_clear(PngFile *file)
{
    png_destroy_read_struct(&file->png, &file->info, NULL);
    g_free(file->samples);
    g_free((void *)file->rows);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PngFile, png_file_clear)

static void note_fault(png_structp png, png_const_charp message)
{
    PngFile *file = png_get_error_ptr(png);
    g_strlcpy(file->fault, feof((FILE *)png_get_io_ptr(png)) ? "it is cut off" : message,
              sizeof file->fault);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static bool make_room(PngFile *file, uint32_t width, uint32_t height)
{
    if (MAX(width, height) > LONGEST_SIDE ||
        (uint64_t)width * height > MOST_MEGAPIXELS * UINT64_C(1000000)) {
        g_snprintf(file->fault, sizeof file->fault,
                   "it has %u by %u pixels, and the limits are %d megapixels and %d on a side",
                   width, height, MOST_MEGAPIXELS, LONGEST_SIDE);
        return false;
    }
    file->samples = g_try_malloc_n((gsize)width * height, 3 * sizeof *file->samples);
    if (!file->samples) {
        g_snprintf(file->fault, sizeof file->fault,
                   "there is not enough memory for its %u by %u pixels", width, height);
        return false;
    }
    file->rows = g_new(uint16_t *, height);
    for (gsize y = 0; y < height; y++)
        file->rows[y] = file->samples + 3 * y * width;
    file->picture = (Rgb16){(int32_t)width, (int32_t)height, file->rows, 0};
    return true;
}

/* The codes as they are stored: a score must not depend on a gamma chunk. */
static bool decode(PngFile *file, FILE *stream)
{
    if (setjmp(png_jmpbuf(file->png)))
        return false;
    png_init_io(file->png, stream);
    png_set_user_limits(file->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(file->png, file->info);
    if (!make_room(file, png_get_image_width(file->png, file->info),
                   png_get_image_height(file->png, file->info)))
        return false;
    png_set_expand(file->png);
    png_set_expand_16(file->png);
    png_set_gray_to_rgb(file->png);
    png_set_strip_alpha(file->png);
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        png_set_swap(file->png);
    png_set_interlace_handling(file->png);
    png_read_update_info(file->png, file->info);
    png_read_image(file->png, (png_bytepp)file->rows);
    png_read_end(file->png, NULL);
    return true;
}

static bool read_png(PngFile *file, const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return fail(error, "cannot read \"%s\": %s", name, g_strerror(errno));
    file->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, file, note_fault, ignore_warning);
    file->info = png_create_info_struct(file->png);
    const bool decoded = file->info && decode(file, stream);
    fclose(stream);
    return decoded || fail(error, "cannot read \"%s\" as a PNG: %s", name, file->fault);
}

static bool crop_both(Rgb16 *truth, Rgb16 *result, int32_t border, GError **error)
{
    if (truth->width != result->width || truth->height != result->height)
        return fail(error, "the truth is %dx%d and the result %dx%d; give both the same area",
                    truth->width, truth->height, result->width, result->height);
    if (border < 0 || MIN(truth->width, truth->height) - 2 * (int64_t)border < SSIM_WINDOW)
        return fail(error, "the border must be 0 or more, and leave at least %dx%d pixels",
                    SSIM_WINDOW, SSIM_WINDOW);
    *truth = (Rgb16){truth->width - 2 * border, truth->height - 2 * border, truth->rows + border,
                     border};
    *result = (Rgb16){truth->width, truth->height, result->rows + border, border};
    return true;
}

typedef struct {
    const char *key, *label, *unit;
    double (*measure)(const Rgb16 *truth, const Rgb16 *result);
    bool more_is_better;
    double threshold;
} Score;

static bool report(const Score *score, double value, JsonObject *json)
{
    const bool passes =
        score->more_is_better ? value >= score->threshold : value <= score->threshold;
    if (!json)
        printf("%-7s %.4f%s\n", score->label, value, score->unit);
    else if (isfinite(value))
        json_object_set_double_member(json, score->key, value);
    else
        json_object_set_null_member(json, score->key);
    if (!passes)
        g_printerr("ccdtg: %s is %.4f, %s the threshold of %g\n", score->label, value,
                   score->more_is_better ? "below" : "above", score->threshold);
    return passes;
}

static Status run(const Command *command, char ***words, GError **error)
{
    Score scores[] = {{"psnr", "PSNR", " dB", metric_psnr, true, -INFINITY},
                      {"ssim", "SSIM", "", metric_ssim, true, -INFINITY},
                      {"delta-e", "dE2000", "", metric_delta_e, false, INFINITY}};
    gint border = 0;
    gboolean as_json = FALSE;
    const GOptionEntry entries[] = {
        {"min-psnr", 0, 0, G_OPTION_ARG_DOUBLE, &scores[0].threshold, "Fail below this PSNR", "DB"},
        {"min-ssim", 0, 0, G_OPTION_ARG_DOUBLE, &scores[1].threshold, "Fail below this SSIM",
         "VALUE"},
        {"max-delta-e", 0, 0, G_OPTION_ARG_DOUBLE, &scores[2].threshold,
         "Fail above this mean dE2000", "VALUE"},
        {"border", 0, 0, G_OPTION_ARG_INT, &border, "Pixels to leave out at each edge [0]", "N"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, "Print JSON, with null for an infinite PSNR",
         NULL},
        {0},
    };
    g_auto(PngFile) truth = {0};
    g_auto(PngFile) result = {0};
    if (!parse_options(command, words, entries, NULL, 2, error) ||
        !read_png(&truth, (*words)[1], error) || !read_png(&result, (*words)[2], error) ||
        !crop_both(&truth.picture, &result.picture, border, error))
        return STATUS_ERROR;

    JsonObject *json = as_json ? json_object_new() : NULL;
    bool passes = true;
    for (size_t i = 0; i < G_N_ELEMENTS(scores); i++)
        passes &= report(&scores[i], scores[i].measure(&truth.picture, &result.picture), json);
    if (json)
        json_print(json);
    return passes ? STATUS_OK : STATUS_CHECK_FAILED;
}

const Command SCORE_COMMAND = {
    "score", "TRUTH.png RESULT.png", "Compare a picture with the truth: PSNR, SSIM and dE2000",
    "Both are taken as sRGB, of any bit depth. Alpha is ignored.\n", run};
