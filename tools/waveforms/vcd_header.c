#include "tools/waveforms/vcd_header.h"

#include <math.h>
#include <string.h>

#include "support/error.h"

enum { DEEPEST_SCOPE = 1000 };

typedef struct {
    VcdTokens *tokens;
    VcdChannels *channels;
    GPtrArray *scopes;
    bool timescale_is_given;
    double ns_per_unit;
} Header;

/* In nanoseconds; 0 if it is no timescale. */
static double parse_timescale(const char *text)
{
    char *unit = NULL;
    const double number = g_ascii_strtod(text, &unit);
    const double ns = number * script_unit_ns(unit + strspn(unit, " "));
    return ns > 0 && isfinite(ns) ? ns : 0;
}

static bool take_timescale(Header *header, char **words, GError **error)
{
    if (header->timescale_is_given)
        return true;
    g_autofree char *text = g_strjoinv("", words);
    header->ns_per_unit = parse_timescale(text);
    return header->ns_per_unit > 0 ||
           stimulus_fail(header->tokens->stimulus, error,
                         "\"%s\" is not a timescale; give one with --timescale, such as 1ns", text);
}

/* Our comment is like "icx057ak, field, pal", and sigrok's "Acquisition with 8/8 channels at 24
 * MHz". */
static void take_comment(const Header *header, char **words)
{
    header->channels->is_pal |= g_strv_length(words) == 3 && strcmp(words[2], "pal") == 0;
    if (g_strv_length(words) != 7 || strcmp(words[0], "Acquisition") != 0)
        return;
    g_autofree char *rate = g_strconcat(words[5], words[6], NULL);
    header->channels->report.sample_period_ns = stimulus_period_ns(rate);
}

/* Joins the scopes and the variable's name into printable UTF-8, whatever bytes the file has. */
static char *path_of(const Header *header, char **name)
{
    g_autoptr(GString) path = g_string_new(NULL);
    for (guint i = 0; i < header->scopes->len; i++)
        g_string_append_printf(path, "%s.", (const char *)g_ptr_array_index(header->scopes, i));
    for (char **part = name; *part; part++)
        g_string_append_printf(path, "%s%s", part == name || **part == '[' ? "" : " ", *part);
    for (char *c = path->str; *c; c++)
        *c = g_ascii_iscntrl(*c) ? '?' : *c;
    return g_utf8_make_valid(path->str, -1);
}

static bool take_variable(const Header *header, char **words, GError **error)
{
    static const char *const NOT_LOGIC[] = {"real",  "realtime", "real_parameter", "shortreal",
                                            "event", "string",   "port",           NULL};
    if (g_strv_length(words) < 3)
        return stimulus_fail(header->tokens->stimulus, error,
                             "a $var needs a type, a width, a code and a name");
    g_autofree char *path = path_of(header, words + 3);
    const int64_t width =
        g_strv_contains(NOT_LOGIC, words[0]) ? 0 : g_ascii_strtoll(words[1], NULL, 10);
    vcd_channels_declare(header->channels,
                         &(VcdVariable){words[2], path, (int32_t)header->scopes->len, width});
    return true;
}

static bool take_declaration(Header *header, const char *keyword, GError **error)
{
    const bool is_text = strcmp(keyword, "$comment") == 0 || strcmp(keyword, "$version") == 0;
    const bool wanted =
        is_text ||
        g_strv_contains((const char *const[]){"$var", "$scope", "$timescale", NULL}, keyword);
    g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
    if (g_str_has_prefix(keyword, "PK\3\4"))
        return stimulus_fail(
            header->tokens->stimulus, error,
            "this is a zip file, such as sigrok's .sr; convert it with sigrok-cli -i FILE -O vcd");
    if (keyword[0] != '$')
        return stimulus_fail(header->tokens->stimulus, error,
                             "\"%.40s\" is neither a VCD declaration nor a script's time", keyword);
    if (!vcd_tokens_read_to_end(header->tokens, wanted ? words : NULL, is_text, error))
        return false;
    g_ptr_array_add(words, NULL);

    if (strcmp(keyword, "$timescale") == 0)
        return take_timescale(header, (char **)words->pdata, error);
    if (strcmp(keyword, "$comment") == 0)
        take_comment(header, (char **)words->pdata);
    if (strcmp(keyword, "$version") == 0)
        header->channels->is_from_first_version = g_strv_equal(
            (const char *const *)words->pdata, (const char *const[]){"ccdtg", "1.0.0", NULL});
    if (strcmp(keyword, "$var") == 0)
        return take_variable(header, (char **)words->pdata, error);
    if (strcmp(keyword, "$scope") == 0 && header->scopes->len == DEEPEST_SCOPE)
        return stimulus_fail(header->tokens->stimulus, error,
                             "scopes may be nested %d deep at most", DEEPEST_SCOPE);
    if (strcmp(keyword, "$scope") == 0)
        g_ptr_array_add(header->scopes,
                        g_strdup(words->len > 2 ? g_ptr_array_index(words, 1) : ""));
    if (strcmp(keyword, "$upscope") == 0 && header->scopes->len > 0)
        g_ptr_array_remove_index(header->scopes, header->scopes->len - 1);
    return true;
}

bool vcd_header_read(VcdTokens *tokens, const char *timescale, VcdChannels *channels,
                     GError **error)
{
    g_autoptr(GPtrArray) scopes = g_ptr_array_new_with_free_func(g_free);
    Header header = {tokens, channels, scopes, timescale != NULL,
                     timescale ? parse_timescale(timescale) : 0};
    if (timescale && header.ns_per_unit == 0)
        return error_value(error, "--timescale takes a time such as 1ns or 10us, not \"%s\"",
                           timescale);

    while (vcd_tokens_next(tokens)) {
        g_autofree char *keyword = g_strdup(tokens->token);
        if (!take_declaration(&header, keyword, error))
            return false;
        if (strcmp(keyword, "$enddefinitions") != 0)
            continue;
        channels->report.time_unit_ns = header.ns_per_unit;
        return header.ns_per_unit > 0
                   ? vcd_channels_finish(channels, tokens->stimulus, error)
                   : stimulus_fail(tokens->stimulus, error,
                                   "the header has no $timescale; give the unit of its times with "
                                   "--timescale, such as 1ns");
    }
    return stimulus_fail(tokens->stimulus, error, "the file ends before $enddefinitions");
}
