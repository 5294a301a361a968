#include "support/key_file_syntax.h"

#include <string.h>

#include "support/error.h"
#include "support/text_file.h"

static bool is_comment_or_blank(const char *text)
{
    text += strspn(text, " \t");
    return !*text || *text == '#' || *text == ';';
}

/* Removes what GKeyFile cannot parse: comments that start with a semicolon, and comments after a
 * group's header. */
static const char *plain_line(char *line)
{
    if (is_comment_or_blank(g_strstrip(line)))
        return "";
    char *bracket = *line == '[' ? strchr(line, ']') : NULL;
    if (bracket && is_comment_or_blank(bracket + 1))
        bracket[1] = '\0';
    return line;
}

/* The closing quote is the first one that has only a comment after it, since the comment may
 * contain quotes too. If there is no such quote, it is the last one. NULL for an unquoted value. */
static const char *closing_quote(const char *value)
{
    const char quote = *value;
    if (quote != '"' && quote != '\'')
        return NULL;
    for (const char *next = value + 1; *next; next++) {
        if (quote == '"' && *next == '\\' && next[1])
            next++;
        else if (*next == quote && is_comment_or_blank(next + 1))
            return next;
    }
    return strrchr(value + 1, quote);
}

/* Strips a value's quotes and comment. Double quotes allow C's escapes. An unquoted path keeps any
 * # or ; in it, and a leading # always belongs to the value, as in a colour. */
static char *plain_value(char *value, bool is_path)
{
    const char *close = closing_quote(g_strstrip(value));
    const size_t hash = *value == '#';
    if (!close)
        return g_strndup(value, is_path ? strlen(value) : hash + strcspn(value + hash, "#;"));
    g_autofree char *inside = g_strndup(value + 1, (gsize)(close - value - 1));
    size_t backslashes = 0;
    for (size_t i = strlen(inside); i > 0 && inside[i - 1] == '\\'; i--)
        backslashes++;
    return *value == '"' && backslashes % 2 == 0 ? g_strcompress(inside) : g_steal_pointer(&inside);
}

static char *value_of(const KeyFileKind *kind, const char *name, char *written, const char *folder)
{
    g_autofree char *word = plain_value(written, false);
    if (!kind->is_path(name, word))
        return g_steal_pointer(&word);
    g_autofree char *path = plain_value(written, true);
    return *path && !g_path_is_absolute(path) ? g_build_filename(folder, path, NULL)
                                              : g_steal_pointer(&path);
}

static void clear_entry(gpointer data)
{
    const KeyFileEntry *entry = data;
    g_free(entry->key);
    g_free(entry->name);
    g_free(entry->value);
}

/* `file` holds one key. Of a key that is repeated only the last value counts, even if an earlier
 * one is bad. */
static void add_entry(const KeyFileKind *kind, GArray *entries, GKeyFile *file, int32_t line,
                      const char *folder)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, "second", NULL, NULL);
    g_autofree char *written = g_key_file_get_value(file, "second", keys[0], NULL);
    char *name = g_ascii_strdown(keys[0], -1);
    const KeyFileEntry entry = {g_strdup(keys[0]), name, value_of(kind, name, written, folder),
                                line};
    for (guint i = entries->len; i > 0; i--) {
        if (strcmp(g_array_index(entries, KeyFileEntry, i - 1).key, entry.key) == 0)
            g_array_remove_index(entries, i - 1);
    }
    g_array_append_val(entries, entry);
}

/* GKeyFile keeps no line numbers, so it gets one line at a time. Once a header has come, the line
 * goes into a second group, since in the first the key "Encoding" has a meaning of its own. */
static bool read_lines(const KeyFileKind *kind, char **lines, const char *folder, GArray *entries,
                       GError **error)
{
    const char *headers = "";
    bool in_our_group = false;
    bool found = false;
    for (int32_t i = 0; lines[i]; i++) {
        const char *line = plain_line(lines[i]);
        if (!*line)
            continue;
        g_autofree char *text = g_strconcat(headers, line, NULL);
        g_autoptr(GKeyFile) file = g_key_file_new();
        g_autoptr(GError) fault = NULL;
        if (!g_key_file_load_from_data(file, text, (gsize)-1, G_KEY_FILE_KEEP_TRANSLATIONS, &fault))
            return error_value(error, "line %d: %s", i + 1, fault->message);
        if (*line == '[') {
            headers = "[first]\n[second]\n";
            in_our_group = g_ascii_strcasecmp(line, kind->header) == 0;
            found |= in_our_group;
        } else if (in_our_group) {
            add_entry(kind, entries, file, i + 1, folder);
        }
    }
    return found || error_value(error, "the file has no line %s", kind->header);
}

GArray *key_file_syntax_read(const KeyFileKind *kind, const char *text, const char *folder,
                             GError **error)
{
    if (strlen(text) > kind->most_bytes) {
        error_value(error, "a key file may be %zu bytes long at most", kind->most_bytes);
        return NULL;
    }
    g_auto(GStrv) lines = text_file_lines(text, error);
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(KeyFileEntry));
    g_array_set_clear_func(entries, clear_entry);
    return lines && read_lines(kind, lines, folder, entries, error) ? g_steal_pointer(&entries)
                                                                    : NULL;
}
