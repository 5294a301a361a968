#include "camera/settings/key_file.h"

#include "support/error.h"

#include <string.h>

static bool is_comment_or_blank(const char *text)
{
    text += strspn(text, " \t");
    return !*text || *text == '#' || *text == ';';
}

/* Removes what GKeyFile cannot parse: a byte order mark, lone CRs, comments that start with a
 * semicolon, and comments after a group's header. */
static char *plain_lines(const char *text)
{
    g_auto(GStrv) lines = g_strsplit_set(
        g_str_has_prefix(text, "\uFEFF") ? text + strlen("\uFEFF") : text, "\r\n", -1);
    for (char **line = lines; *line; line++) {
        if (is_comment_or_blank(g_strstrip(*line)))
            **line = '\0';
        char *bracket = **line == '[' ? strchr(*line, ']') : NULL;
        if (bracket && is_comment_or_blank(bracket + 1))
            bracket[1] = '\0';
    }
    return g_strjoinv("\n", lines);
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

static bool read_group(GKeyFile *file, const char *group, const char *folder,
                       CcdtgSettings *settings, GError **error)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    for (char **key = keys; *key; key++) {
        g_autofree char *name = g_ascii_strdown(*key, -1);
        const CcdtgSettingInfo *info = ccdtg_setting_named(name);
        const bool is_path = info && info->type == CCDTG_SETTING_PATH;
        g_autofree char *written = g_key_file_get_value(file, group, *key, NULL);
        g_autofree char *value = plain_value(written, is_path);
        g_autofree char *path = is_path && *value && !g_path_is_absolute(value)
                                    ? g_build_filename(folder, value, NULL)
                                    : NULL;
        if (!ccdtg_settings_set(settings, name, path ? path : value, error))
            return false;
    }
    return true;
}

static bool read_text(const char *text, const char *folder, CcdtgSettings *settings, GError **error)
{
    if (strlen(text) > KEY_FILE_MOST_BYTES)
        return error_value(error, "a key file may be 32768 bytes long at most");
    if ((guchar)*text >= 0xFE)
        return error_value(error, "the file is in UTF-16; save it as UTF-8");
    g_autofree char *lines = plain_lines(text);
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autoptr(GError) fault = NULL;
    if (!g_key_file_load_from_data(file, lines, (gsize)-1, G_KEY_FILE_KEEP_TRANSLATIONS, &fault))
        return error_value(error, "%s", fault->message);
    bool found = false;
    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    for (char **group = groups; *group; group++) {
        if (g_ascii_strcasecmp(*group, KEY_FILE_GROUP) != 0)
            continue;
        found = true;
        if (!read_group(file, *group, folder, settings, error))
            return false;
    }
    return found || error_value(error, "the file has no line [" KEY_FILE_GROUP "]");
}

CcdtgSettings *key_file_read(const char *text, const char *folder, GError **error)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return read_text(text, folder, settings, error) ? g_steal_pointer(&settings) : NULL;
}

char *key_file_write(const CcdtgSettings *settings)
{
    g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
    GString *text = g_string_new("[" KEY_FILE_GROUP "]\n");
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        const char *name = ccdtg_setting_at(i)->name;
        g_autofree char *value = ccdtg_settings_get(settings, name);
        g_autofree char *initial = ccdtg_settings_get(defaults, name);
        g_autofree char *escaped = g_strcmp0(value, initial) != 0 ? g_strescape(value, NULL) : NULL;
        if (escaped)
            g_string_append_printf(text, "%s=\"%s\"\n", name, escaped);
    }
    return g_string_free(text, FALSE);
}
