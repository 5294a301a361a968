#include "tools/scripts/script.h"

#include <math.h>
#include <string.h>

enum { LONGEST_LINE = 1000, MOST_WORDS = 6 };

typedef struct {
    Stimulus base;
    gint64 next_line;
} Script;

/* Without its comment, which may be of any length. Returns false at the end of the file. */
static bool read_line(Script *script, GString *text)
{
    script->base.line = script->next_line++;
    g_string_truncate(text, 0);
    bool in_comment = false;
    int c = getc(script->base.file);
    const bool any = c != EOF;
    for (; c != EOF && c != '\n' && c != '\r' && text->len <= LONGEST_LINE;
         c = getc(script->base.file)) {
        const bool second_slash =
            !in_comment && c == '/' && text->len > 0 && text->str[text->len - 1] == '/';
        if (second_slash)
            g_string_truncate(text, text->len - 1);
        in_comment |= c == '#' || c == ';' || second_slash;
        if (!in_comment)
            g_string_append_c(text, c == '\0' ? '?' : (char)c);
    }
    if (c == '\r' && (c = getc(script->base.file)) != '\n')
        ungetc(c, script->base.file);
    if (text->len <= LONGEST_LINE)
        g_string_replace(text, "\u00A0", " ", 0);
    return any;
}

static bool parse_time(Stimulus *stimulus, char **cursor, GError **error)
{
    static const struct {
        const char *name;
        double ns;
    } UNITS[] = {{"s", 1e9},       {"ms", 1e6},      {"us", 1e3},
                 {"\u00B5s", 1e3}, {"\u03BCs", 1e3}, {"ns", 1}};
    const char *text = *cursor;
    const double number = g_ascii_strtod(text, cursor);
    const bool numeric = *cursor != text && number >= 0;
    *cursor += strspn(*cursor, " \t");

    double unit_ns = number == 0 ? 0 : NAN;
    const size_t length = strcspn(*cursor, " \t");
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++) {
        if (length == strlen(UNITS[i].name) &&
            g_ascii_strncasecmp(*cursor, UNITS[i].name, length) == 0) {
            unit_ns = UNITS[i].ns;
            *cursor += length;
            break;
        }
    }
    if (!numeric || isnan(unit_ns))
        return stimulus_fail(stimulus, error,
                             "\"%s\" does not start with a time such as 1.5ms or +20us", text);

    const double time_ns = round(number * unit_ns) + (*text == '+' ? (double)stimulus->time_ns : 0);
    if (time_ns > LATEST_EVENT_NS)
        return stimulus_fail(stimulus, error, "the time is over an hour");
    if (time_ns < (double)stimulus->time_ns)
        return stimulus_fail(stimulus, error, "the time is before that of the line above");
    stimulus->time_ns = (int64_t)time_ns;
    return true;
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
    if (count != 2)
        return stimulus_fail(
            stimulus, error,
            "the time must be followed by \"word VALUE\", \"PIN LEVEL\" or \"end\"");
    if (g_ascii_strcasecmp(words[0], "word") == 0) {
        g_autoptr(GError) cause = NULL;
        event->kind = EVENT_WORD;
        return stimulus_parse_word(words[1], &event->value, &cause) ||
               stimulus_fail(stimulus, error, "%s", cause->message);
    }

    CcdtgWire wire;
    if (!stimulus_find_pin(stimulus->sensor, words[0], &wire)) {
        g_autofree char *pins = stimulus_pin_names(stimulus->sensor);
        return stimulus_fail(stimulus, error,
                             "the chips of sensor %s have no input \"%s\"; they have %s",
                             stimulus->sensor, words[0], pins);
    }
    *event = (Event){EVENT_LEVEL, stimulus->time_ns, wire.name, stimulus_level(words[1]) == 1};
    return stimulus_level(words[1]) >= 0 ||
           stimulus_fail(stimulus, error, "\"%s\" is not a level; write high, low, 1 or 0",
                         words[1]);
}

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    g_autoptr(GString) text = g_string_new(NULL);
    *event = (Event){.time_ns = stimulus->time_ns};
    while (event->kind == EVENT_NONE && read_line((Script *)stimulus, text)) {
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

static void free_script(Stimulus *stimulus)
{
    g_free(stimulus);
}

Stimulus *script_open(FILE *file, gint64 line, const char *sensor)
{
    Script *script = g_new(Script, 1);
    *script = (Script){{.file = file, .sensor = sensor, .next = next, .free = free_script}, line};
    return &script->base;
}
