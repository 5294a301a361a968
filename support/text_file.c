#include "support/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "support/error.h"

static bool is_utf16(const char *text)
{
    return (guchar)*text >= 0xFE;
}

static bool check_kind(const char *path, GError **error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return error_file(error, "%s", g_strerror(errno));
    return S_ISREG(status.st_mode) ||
           error_file(error, "it is %s, not a file",
                      S_ISDIR(status.st_mode) ? "a folder" : "a pipe or a device");
}

/* g_file_get_contents would take a file of any size, even one that is still growing. */
static bool read_into(const char *path, char *text, size_t most_bytes, GError **error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return error_file(error, "%s", g_strerror(errno));
    const size_t bytes = fread(text, 1, most_bytes + 1, file);
    const int cause = ferror(file) ? errno : 0;
    (void)fclose(file);
    text[bytes] = '\0';
    if (cause)
        return error_file(error, "%s", g_strerror(cause));
    if (bytes > most_bytes)
        return error_file(error, "it may be %zu bytes long at most", most_bytes);
    return strlen(text) == bytes || is_utf16(text) ||
           error_file(error, "it holds zero bytes, so it is not plain text; save it as UTF-8");
}

char *text_file_read(const char *path, size_t most_bytes, GError **error)
{
    g_autofree char *text = g_malloc(most_bytes + 2);
    return check_kind(path, error) && read_into(path, text, most_bytes, error)
               ? g_steal_pointer(&text)
               : NULL;
}

GStrv text_file_lines(const char *text, GError **error)
{
    if (is_utf16(text)) {
        error_value(error, "line 1: the file is in UTF-16; save it as UTF-8");
        return NULL;
    }
    return g_regex_split_simple("\r\n|\r|\n",
                                g_str_has_prefix(text, "\uFEFF") ? text + strlen("\uFEFF") : text,
                                G_REGEX_RAW, 0);
}
