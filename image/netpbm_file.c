/* Portable float map: "PF" or "Pf", width, height and a scale whose sign gives the byte order,
 * then rows of linear floats from the bottom up. */
#include <math.h>
#include <string.h>

#include "image/image_file.h"

enum { WORD_BYTES = 64, UPSIDE_DOWN = 4 };

/* Takes the one character that ends the word too, and returns it. */
static int read_word(FILE *file, char word[WORD_BYTES])
{
    int c = getc(file);
    for (gboolean comment = FALSE; c != EOF && (comment || c == '#' || g_ascii_isspace(c));
         c = getc(file))
        comment = c == '#' || (comment && c != '\n');

    size_t length = 0;
    for (; c != EOF && !g_ascii_isspace(c) && length + 1 < WORD_BYTES; c = getc(file))
        word[length++] = (char)c;
    word[length] = '\0';
    return c;
}

static gboolean read_size(FILE *file, gint64 *size)
{
    char word[WORD_BYTES];
    read_word(file, word);
    return g_ascii_string_to_signed(word, 10, 1, INT32_MAX, size, NULL);
}

static gboolean read_samples(FILE *file, const Photo *photo, gboolean little_endian)
{
    const size_t count = (size_t)photo->width * (size_t)photo->height * (size_t)photo->channels;
    uint32_t *words = photo->samples;
    if (fread(words, sizeof *words, count, file) != count)
        return FALSE;
    for (size_t i = 0; i < count; i++)
        words[i] = little_endian ? GUINT32_FROM_LE(words[i]) : GUINT32_FROM_BE(words[i]);
    return TRUE;
}

Photo *photo_read_pfm(FILE *file, GError **error)
{
    char word[WORD_BYTES];
    read_word(file, word);
    const gboolean colour = strcmp(word, "PF") == 0;
    if (!colour && strcmp(word, "Pf") != 0) {
        photo_set_error(error, "it is not a PNG, JPEG or PFM file");
        return NULL;
    }

    gint64 width = 0;
    gint64 height = 0;
    const gboolean sized = read_size(file, &width) && read_size(file, &height);
    /* After a header with CRLF line ends, the LF is not yet a sample. */
    if (read_word(file, word) == '\r') {
        const int next = getc(file);
        if (next != '\n')
            (void)ungetc(next, file);
    }
    char *rest = NULL;
    const double scale = g_ascii_strtod(word, &rest);
    if (!sized || *rest || scale == 0 || !isfinite(scale)) {
        photo_set_error(error, feof(file) ? "the PFM file is cut off"
                                          : "the PFM header lacks a width, a height or a scale");
        return NULL;
    }

    g_autoptr(Photo) photo = photo_allocate(width, height, SAMPLES_FLOAT, colour ? 3 : 1, error);
    if (!photo)
        return NULL;
    if (!read_samples(file, photo, scale < 0)) {
        photo_set_error(error, "the PFM file is cut off");
        return NULL;
    }
    photo_orient(photo, UPSIDE_DOWN);
    return g_steal_pointer(&photo);
}
