#include "tools/scripts/stimulus.h"

#include <string.h>

#include "support/error.h"

enum { MOST_IN_A_LIST = 24 };

bool stimulus_fail(const Stimulus *stimulus, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return error_value(error, "line %" G_GINT64_FORMAT ": %s", stimulus->line, text);
}

char *stimulus_pin_names(const char *sensor)
{
    GString *names = g_string_new(NULL);
    CcdtgWire wire;
    for (size_t i = 0; ccdtg_wire_at(sensor, i, &wire); i++) {
        if (wire.settable)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", wire.name);
    }
    return g_string_free(names, FALSE);
}

char *stimulus_channel_names(const GPtrArray *names, bool has_more)
{
    GString *text = g_string_new(names->len ? NULL : "none");
    for (guint i = 0; i < MIN(names->len, MOST_IN_A_LIST); i++)
        g_string_append_printf(text, "%s%s", i ? ", " : "", (const char *)names->pdata[i]);
    if (has_more || names->len > MOST_IN_A_LIST)
        g_string_append(text, " and more");
    return g_string_free(text, FALSE);
}

double stimulus_unit_ns(const char *name)
{
    static const struct {
        const char *name;
        double ns;
    } UNITS[] = {{"fs", 1e-6},     {"ps", 1e-3},     {"ns", 1},   {"us", 1e3},
                 {"\u00B5s", 1e3}, {"\u03BCs", 1e3}, {"ms", 1e6}, {"s", 1e9}};
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++) {
        if (g_ascii_strcasecmp(name, UNITS[i].name) == 0)
            return UNITS[i].ns;
    }
    return 0;
}

double stimulus_period_ns(const char *rate)
{
    static const struct {
        const char *name;
        double hz;
    } UNITS[] = {{"", 1},    {"Hz", 1},    {"k", 1e3}, {"kHz", 1e3},
                 {"M", 1e6}, {"MHz", 1e6}, {"G", 1e9}, {"GHz", 1e9}};
    char *unit = NULL;
    const double number = g_ascii_strtod(rate, &unit);
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS); i++) {
        const double hz = number * UNITS[i].hz;
        if (g_ascii_strcasecmp(unit + strspn(unit, " "), UNITS[i].name) == 0 && hz >= 1 &&
            hz <= 1e15)
            return 1e9 / hz;
    }
    return 0;
}

int32_t stimulus_level(const char *text)
{
    static const char *const NAMES[] = {"0", "1", "l", "h", "low", "high"};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        if (g_ascii_strcasecmp(text, NAMES[i]) == 0)
            return (int32_t)(i % 2);
    }
    return -1;
}

bool stimulus_parse_word(const char *text, uint64_t *word, GError **error)
{
    g_autofree char *digits = g_ascii_strdown(text, -1);
    const char *start = digits;
    guint base = 10;
    if (g_str_has_suffix(digits, "h")) {
        base = 16;
        digits[strlen(digits) - 1] = '\0';
    } else if (g_str_has_prefix(digits, "0x") || g_str_has_prefix(digits, "0b")) {
        base = digits[1] == 'x' ? 16 : 2;
        start += 2;
    }
    guint64 value = 0;
    if (!g_ascii_string_to_unsigned(start, base, 0, G_MAXUINT64, &value, NULL))
        return error_value(error, "\"%s\" is not a word; write it like 0x1FF or 1FFh", text);
    /* Data sheets print hexadecimal, so bare digits could mean either. */
    if (base == 10 && value > 9)
        return error_value(error, "\"%s\" is ambiguous; write it in hexadecimal, like 0x%s or %sh",
                           text, text, text);
    *word = value;
    return true;
}
