#include "camera/settings/script.h"

#include <string.h>

#include "support/csv.h"
#include "support/error.h"
#include "support/script_syntax.h"
#include "support/text_file.h"

enum { MOST_BYTES = 4000000, LONGEST_LINE = 1000 };

typedef struct {
    GArray *cues;
    const char *folder;
    Cue next; /* has the line and its time */
    GError **error;
} Reader;

static void clear_cue(gpointer data)
{
    Cue *cue = data;
    g_clear_pointer(&cue->assignment, assignment_free);
    g_free(cue->pin);
}

static bool is_word(const char *text, const char *word)
{
    return g_ascii_strcasecmp(text, word) == 0;
}

/* It has no spaces around =, either. A # after = is a colour's, and quotes hide all. */
static GString *without_comment(const char *line)
{
    GString *text = g_string_new(NULL);
    char quote = 0;
    for (const char *at = line; *at; at++) {
        const bool starts_value = text->len > 0 && text->str[text->len - 1] == '=';
        if (!quote && (*at == ';' || (*at == '#' && !starts_value) || (*at == '/' && at[1] == '/')))
            break;
        while (!quote && *at == '=' && text->len > 0 && g_ascii_isspace(text->str[text->len - 1]))
            g_string_truncate(text, text->len - 1);
        if (*at == '"' || *at == '\'')
            quote = (char)(quote == 0 ? *at : quote == *at ? 0 : quote);
        if (quote || !starts_value || !g_ascii_isspace(*at))
            g_string_append_c(text, *at);
    }
    if (text->len <= 2 * (gsize)LONGEST_LINE)
        g_string_replace(text, "\u00A0", " ", 0);
    return text;
}

static bool parse_length(char **words, int64_t *length_ns, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", words);
    char *rest = text;
    if (!*text)
        return error_value(error, "a length of time must follow, such as 2s or 500ms");
    *length_ns = 0;
    return (script_parse_time(&rest, length_ns, NULL) && !*rest && *length_ns > 0) ||
           error_value(error, "\"%s\" is not a length of time up to an hour, such as 2s or 500ms",
                       text);
}

static bool parse_fault(char **words, Cue *cue, GError **error)
{
    cue->kind = CUE_FAULT;
    if (is_word(words[0], "unplug")) {
        cue->fault = CCDTG_FAULT_UNPLUG;
        return !words[1] || error_value(error, "nothing may follow \"unplug\"");
    }
    if (is_word(words[0], "stall")) {
        cue->fault = CCDTG_FAULT_STALL;
        return parse_length(words + 1, &cue->length_ns, error);
    }
    if (!is_word(words[0], "drop") && !is_word(words[0], "corrupt"))
        return error_value(
            error, "there is no fault \"%s\"; write drop N, corrupt N, stall TIME or unplug",
            words[0]);
    cue->fault = is_word(words[0], "drop") ? CCDTG_FAULT_DROP : CCDTG_FAULT_CORRUPT;
    guint64 frames = 1;
    const bool good =
        !words[1] || (!words[2] && g_ascii_string_to_unsigned(words[1], 10, 1, SCRIPT_MOST_FRAMES,
                                                              &frames, NULL));
    cue->value = frames;
    return good || error_value(error, "\"%s\" takes a number of frames from 1 to %d", words[0],
                               SCRIPT_MOST_FRAMES);
}

bool script_parse_fault(const char *text, Cue *cue, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_auto(GStrv) words = g_regex_split_simple("\\s+", *g_strstrip(valid) ? valid : "?", 0, 0);
    *cue = (Cue){0};
    return parse_fault(words, cue, error);
}

static bool add_assignment(const Reader *reader, const char *name, const char *text,
                           int64_t length_ns)
{
    Cue cue = reader->next;
    cue.length_ns = length_ns;
    cue.assignment = assignment_from_text(name, text, reader->error);
    if (cue.assignment)
        g_array_append_val(reader->cues, cue);
    return cue.assignment != NULL;
}

static bool can_ramp(const Setting *setting)
{
    return !setting->info.choices && !setting_is_text(setting) &&
           setting->info.type != CCDTG_SETTING_BOOLEAN && !SETTING_IS(setting, flat_color) &&
           !SETTING_IS(setting, seed);
}

static bool add_setting(const Reader *reader, const char *pair, int64_t length_ns)
{
    const char *equals = strchr(pair, '=');
    if (!equals)
        return error_value(reader->error,
                           "\"%s\" is not NAME=VALUE; put a value with spaces in quotes", pair);
    g_autofree char *name = g_ascii_strdown(pair, equals - pair);
    const Setting *setting = setting_named(name);
    if (!setting)
        return add_assignment(reader, name, "", 0);
    if (g_strv_contains(SETTINGS_OF_FORMAT, setting->info.name) || SETTING_IS(setting, preset) ||
        SETTING_IS(setting, script_location) || SETTING_IS(setting, webcam))
        return error_value(reader->error,
                           "a script cannot change %s, on which the kind of frames depends; give "
                           "it with the other settings",
                           name);
    if (length_ns > 0 && !can_ramp(setting))
        return error_value(reader->error, "%s has no values in between, so it cannot ramp; use set",
                           name);
    const char *value = equals + 1;
    if (g_str_has_suffix(value, ",") && !setting_is_text(setting))
        return error_value(reader->error, "put only a space between two settings");
    g_autofree char *path =
        setting->info.type == CCDTG_SETTING_PATH && *value && !g_path_is_absolute(value)
            ? g_build_filename(reader->folder, value, NULL)
            : NULL;
    /* A file would hide the choice that it replaces. */
    const Setting *file = setting_replacement(setting);
    return (!file || add_assignment(reader, file->info.name, "", 0)) &&
           add_assignment(reader, name, path ? path : value, length_ns);
}

static bool add_settings(const Reader *reader, char **words)
{
    const bool ramps = is_word(words[0], "ramp");
    char **end = words + 1;
    while (*end && !(ramps && is_word(*end, "over")))
        end++;
    if (end == words + 1 || (ramps && !*end))
        return error_value(reader->error,
                           "write \"set luminance=50\", or \"ramp luminance=700 over 2s\"");
    int64_t length_ns = 0;
    bool good = !ramps || parse_length(end + 1, &length_ns, reader->error);
    for (char **word = words + 1; good && word < end; word++)
        good = add_setting(reader, *word, length_ns);
    return good;
}

static bool add_action(const Reader *reader, char **words)
{
    GError **error = reader->error;
    const guint count = g_strv_length(words);
    Cue cue = reader->next;
    if (is_word(words[0], "set") || is_word(words[0], "ramp"))
        return add_settings(reader, words);
    if (count == 1 && is_word(words[0], "end"))
        return true;
    if (g_regex_match_simple("^(drop|corrupt|stall|unplug)$", words[0],
                             G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
        if (!parse_fault(words, &cue, error))
            return false;
    } else if (is_word(words[0], "flash")) {
        cue.kind = CUE_FLASH;
        if (count != 2 || !csv_number(words[1], "", &cue.luminance_seconds) ||
            cue.luminance_seconds < 0)
            return error_value(error, "\"flash\" takes the scene's white in cd s/m2, such as 0.5");
    } else if (count == 2 && is_word(words[0], "word")) {
        cue.kind = CUE_WORD;
        if (!script_parse_word(words[1], &cue.value, error))
            return false;
    } else if (count == 2 && script_level(words[1]) >= 0) {
        cue.kind = CUE_PIN;
        cue.pin = g_strdup(words[0]);
        cue.value = (uint64_t)script_level(words[1]);
    } else {
        return error_value(error,
                           "\"%s\" is no action; the time must be followed by set, ramp, flash, "
                           "drop, corrupt, stall, unplug, \"word VALUE\", \"PIN LEVEL\" or end",
                           words[0]);
    }
    g_array_append_val(reader->cues, cue);
    return true;
}

static bool read_line(Reader *reader, const char *line)
{
    g_autoptr(GString) text = without_comment(line);
    char *cursor = g_strstrip(text->str);
    if (strlen(cursor) > LONGEST_LINE)
        return error_value(reader->error, "it is longer than %d characters", LONGEST_LINE);
    if (!*cursor)
        return true;
    if (!script_parse_time(&cursor, &reader->next.time_ns, reader->error))
        return false;
    g_strchug(cursor);
    /* A pin or a word may have = before its value. */
    if (g_ascii_strncasecmp(cursor, "set", strlen("set")) != 0 &&
        g_ascii_strncasecmp(cursor, "ramp", strlen("ramp")) != 0)
        g_strdelimit(cursor, "=", ' ');
    g_auto(GStrv) words = NULL;
    return g_shell_parse_argv(cursor, NULL, &words, NULL)
               ? add_action(reader, words)
               : error_value(reader->error,
                             *cursor ? "a quote is not closed"
                                     : "the time must be followed by an action, such as set");
}

bool script_read_for(Assignment *assignment, GError **error)
{
    if (!SETTING_IS(assignment->setting, script_location) || !assignment->text)
        return true;
    g_autofree char *text = text_file_read(assignment->text, MOST_BYTES, error);
    g_auto(GStrv) lines = text ? text_file_lines(text, error) : NULL;
    g_autofree char *folder = g_path_get_dirname(assignment->text);
    Reader reader = {
        .cues = g_array_new(FALSE, FALSE, sizeof(Cue)), .folder = folder, .error = error};
    g_array_set_clear_func(reader.cues, clear_cue);
    assignment->files.script = reader.cues;
    bool good = lines != NULL;
    while (good && lines[reader.next.line])
        good = read_line(&reader, lines[reader.next.line++]);
    if (good)
        return true;
    g_autofree char *name = g_filename_display_name(assignment->text);
    if (lines)
        g_prefix_error(error, "line %d: ", reader.next.line);
    g_prefix_error(error, "cannot read the script \"%s\": ", name);
    return false;
}
