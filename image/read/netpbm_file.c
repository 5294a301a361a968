/* Netpbm's PGM and PPM, plain and raw, and PFM. Each starts with four words: the magic number, the
 * width, the height, and the value of white. In PFM, that value is negative for little-endian
 * floats, and the rows run from the bottom up. */
#include <math.h>
#include <string.h>

#include "image/read/formats.h"

enum { WORD_BYTES = 64 };

typedef enum { PLAIN, RAW, FLOATS } Encoding;

typedef struct {
    const char *magic, *name;
    RasterModel model;
    Encoding encoding;
} Kind;

static const Kind KINDS[] = {
    {.magic = "P2", .name = "PGM", .model = MODEL_GREY, .encoding = PLAIN},
    {.magic = "P3", .name = "PPM", .model = MODEL_RGB, .encoding = PLAIN},
    {.magic = "P5", .name = "PGM", .model = MODEL_GREY, .encoding = RAW},
    {.magic = "P6", .name = "PPM", .model = MODEL_RGB, .encoding = RAW},
    {.magic = "Pf", .name = "PFM", .model = MODEL_GREY, .encoding = FLOATS},
    {.magic = "PF", .name = "PFM", .model = MODEL_RGB, .encoding = FLOATS},
};

/* A comment may start anywhere, and counts as the end of its line. */
static int read_character(FILE *file)
{
    int c = getc_unlocked(file);
    if (c == '#') {
        while (c != EOF && c != '\n' && c != '\r')
            c = getc_unlocked(file);
    }
    return c;
}

/* Reads a word and the character that ends it, and returns that character. A word that is too long
 * comes back empty. */
static int read_word(FILE *file, char word[WORD_BYTES])
{
    int c = read_character(file);
    while (c != EOF && g_ascii_isspace(c))
        c = read_character(file);
    size_t length = 0;
    for (; c != EOF && !g_ascii_isspace(c) && length < WORD_BYTES; c = read_character(file))
        word[length++] = (char)c;
    word[length % WORD_BYTES] = '\0';
    return c;
}

static bool skip_line_feed(FILE *file)
{
    const int next = getc(file);
    if (next != '\n')
        (void)ungetc(next, file);
    return next == '\n';
}

static bool read_integer(FILE *file, gint64 least, gint64 most, gint64 *value)
{
    char word[WORD_BYTES];
    read_word(file, word);
    return g_ascii_string_to_signed(word, 10, least, most, value, NULL);
}

static bool read_floats(FILE *file, Raster *raster, double scale)
{
    const size_t count = raster_sample_count(raster);
    float *samples = raster->samples;
    if (fread(samples, sizeof *samples, count, file) != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, &samples[i], sizeof bits);
        bits = scale < 0 ? GUINT32_FROM_LE(bits) : GUINT32_FROM_BE(bits);
        memcpy(&samples[i], &bits, sizeof bits);
        samples[i] = (float)(samples[i] / fabs(scale));
    }
    raster->orientation = ORIENTATION_BOTTOM_UP;
    return true;
}

static bool read_sample(FILE *file, Encoding encoding, uint32_t maxval, gint64 *value)
{
    if (encoding == PLAIN)
        return read_integer(file, 0, maxval, value);
    const int high = maxval > UINT8_MAX ? getc_unlocked(file) : 0;
    const int low = getc_unlocked(file);
    *value = high * 256 + low;
    return low != EOF && *value <= maxval;
}

static bool read_integers(FILE *file, const Raster *raster, Encoding encoding, uint32_t maxval)
{
    const uint32_t top = (uint32_t)raster_levels(raster->type) - 1;
    const ptrdiff_t count = (ptrdiff_t)raster_sample_count(raster);
    for (ptrdiff_t i = 0; i < count; i++) {
        gint64 value = 0;
        if (!read_sample(file, encoding, maxval, &value))
            return false;
        raster_set_code(raster, i, ((uint32_t)value * top + maxval / 2) / maxval);
    }
    return true;
}

static bool is_white(const Kind *kind, double value)
{
    return kind->encoding == FLOATS ? value != 0 && isfinite(value)
                                    : value >= 1 && value <= UINT16_MAX && value == floor(value);
}

Raster *netpbm_file_read(FILE *file, int32_t longest_side, GError **error)
{
    char word[WORD_BYTES];
    const bool lone_returns = read_word(file, word) == '\r' && !skip_line_feed(file);
    const Kind *kind = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        kind = strcmp(word, KINDS[i].magic) == 0 ? &KINDS[i] : kind;
    if (!kind)
        return RASTER_FAIL_NULL(error, UNKNOWN_FORMAT);

    gint64 width = 0;
    gint64 height = 0;
    const bool sized =
        read_integer(file, 1, G_MAXINT64, &width) && read_integer(file, 1, G_MAXINT64, &height);
    /* After a header with CRLF line ends, the LF is not yet a sample. */
    if (read_word(file, word) == '\r' && !lone_returns)
        skip_line_feed(file);
    char *rest = NULL;
    const double white = g_ascii_strtod(word, &rest);
    const bool floats = kind->encoding == FLOATS;
    const bool has_header = sized && !*rest && is_white(kind, white);
    if (!has_header && feof(file))
        return RASTER_FAIL_NULL(error, "the %s file is cut off", kind->name);
    if (!has_header)
        return RASTER_FAIL_NULL(error, "the %s header lacks a width, a height or %s", kind->name,
                                floats ? "a scale" : "a maxval from 1 to 65535");

    const SampleType type = floats ? SAMPLES_FLOAT : white == UINT8_MAX ? SAMPLES_U8 : SAMPLES_U16;
    g_autoptr(Raster) raster =
        raster_new(width, height, type, kind->model, false, longest_side, error);
    if (!raster)
        return NULL;
    if (floats ? read_floats(file, raster, white)
               : read_integers(file, raster, kind->encoding, (uint32_t)white))
        return g_steal_pointer(&raster);
    if (feof(file) || floats)
        error_file(error, "the %s file is cut off", kind->name);
    else
        error_file(error, "the %s file has a sample that is no number from 0 to its maxval of %g",
                   kind->name, white);
    return NULL;
}
