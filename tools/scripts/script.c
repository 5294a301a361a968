#include "tools/scripts/script.h"

#include <string.h>

enum { LONGEST_LINE = 1000, MOST_WORDS = 6 };

/* Reads a line and drops its comment, which may be of any length. False at the end of the file. */
static bool read_line(Stimulus *script, GString *text)
{
    script->line++;
    g_string_truncate(text, 0);
    bool in_comment = false;
    int c = getc(script->file);
    const bool any = c != EOF;
    for (; c != EOF && c != '\n' && c != '\r' && text->len <= LONGEST_LINE;
         c = getc(script->file)) {
        const bool second_slash =
            !in_comment && c == '/' && text->len > 0 && text->str[text->len - 1] == '/';
        if (second_slash)
            g_string_truncate(text, text->len - 1);
        in_comment |= c == '#' || c == ';' || second_slash;
        if (!in_comment)
            g_string_append_c(text, c == '\0' ? '?' : (char)c);
    }
    if (c == '\r' && (c = getc(script->file)) != '\n')
        ungetc(c, script->file);
    if (text->len <= LONGEST_LINE)
        g_string_replace(text, "\u00A0", " ", 0);
    return any;
}

static bool parse_time(Stimulus *stimulus, char **cursor, GError **error)
{
    g_autoptr(GError) cause = NULL;
    return script_parse_time(cursor, &stimulus->time_ns, &cause) ||
           stimulus_fail(stimulus, error, "%s", cause->message);
}

static bool find_input(const char *sensor, const char *name, CcdtgWire *wire)
{
    for (size_t i = 0; ccdtg_wire_at(sensor, i, wire); i++) {
        if (wire->settable && g_ascii_strcasecmp(wire->name, name) == 0)
            return true;
    }
    return false;
}

static bool parse_write(const Stimulus *stimulus, char *text, Event *event, GError **error)
{
    const char *words[MOST_WORDS] = {NULL};
    int32_t count = 0;
    char *rest = NULL;
    for (const char *word = strtok_r(text, " \t=", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " \t=", &rest))
        words[count++] = word;
    *event = (Event){.time_ns = stimulus->time_ns};
    if (count == 1 && g_ascii_strcasecmp(words[0], "end") == 0)
        return true;
    if (count > 0 && g_regex_match_simple("^(set|ramp|flash|drop|corrupt|stall|unplug)$", words[0],
                                          G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return stimulus_fail(
            stimulus, error,
            "\"%s\" is for a timeline; put such lines in a file for --script-location", words[0]);
    if (count != 2)
        return stimulus_fail(
            stimulus, error,
            "the time must be followed by \"word VALUE\", \"PIN LEVEL\" or \"end\"");
    if (g_ascii_strcasecmp(words[0], "word") == 0) {
        g_autoptr(GError) cause = NULL;
        event->kind = EVENT_WORD;
        return script_parse_word(words[1], &event->value, &cause) ||
               stimulus_fail(stimulus, error, "%s", cause->message);
    }

    CcdtgWire wire;
    if (!find_input(stimulus->sensor, words[0], &wire)) {
        g_autofree char *pins = stimulus_pin_names(stimulus->sensor);
        return stimulus_fail(stimulus, error,
                             "the chips of sensor %s have no input \"%s\"; they have %s",
                             stimulus->sensor, words[0], pins);
    }
    *event = (Event){.kind = EVENT_LEVEL,
                     .time_ns = stimulus->time_ns,
                     .pin = wire.name,
                     .value = script_level(words[1]) == 1};
    return script_level(words[1]) >= 0 ||
           stimulus_fail(stimulus, error, "\"%s\" is not a level; write high, low, 1 or 0",
                         words[1]);
}

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    *event = (Event){.time_ns = stimulus->time_ns};
    while (event->kind == EVENT_NONE && read_line(stimulus, text)) {
        if (text->len > LONGEST_LINE)
            return stimulus_fail(stimulus, error, "it is longer than %d characters", LONGEST_LINE);
        char *cursor = g_strstrip(text->str);
        if (strchr(cursor, '/'))
            return stimulus_fail(stimulus, error,
                                 "\"%s\" has a single \"/\"; a comment starts with //, # or ;",
                                 cursor);
        if (*cursor &&
            !(parse_time(stimulus, &cursor, error) && parse_write(stimulus, cursor, event, error)))
            return false;
    }
    return true;
}

Stimulus *script_open(FILE *file, gint64 line, const char *sensor)
{
    Stimulus *script = g_new(Stimulus, 1);
    *script =
        (Stimulus){.file = file, .sensor = sensor, .line = line - 1, .next = next, .free = g_free};
    return script;
}
