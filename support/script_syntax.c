#include "support/script_syntax.h"

#include <math.h>
#include <string.h>

#include "support/error.h"

double script_unit_ns(const char *name)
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

int32_t script_level(const char *text)
{
    static const char *const NAMES[] = {"0", "1", "l", "h", "low", "high"};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        if (g_ascii_strcasecmp(text, NAMES[i]) == 0)
            return (int32_t)(i % 2);
    }
    return -1;
}

bool script_parse_word(const char *text, uint64_t *word, GError **error)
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

bool script_parse_time(char **cursor, int64_t *time_ns, GError **error)
{
    const char *text = *cursor;
    const double number = g_ascii_strtod(text, cursor);
    const bool numeric = *cursor != text && number >= 0;
    *cursor += strspn(*cursor, " \t");

    g_autofree char *unit = g_strndup(*cursor, strcspn(*cursor, " \t"));
    const double unit_ns = script_unit_ns(unit);
    /* Scripts count in whole nanoseconds. A time of 0 needs no unit. */
    if (unit_ns >= 1)
        *cursor += strlen(unit);
    if (!numeric || (unit_ns < 1 && (number != 0 || **cursor == ':')))
        return error_value(error, "\"%s\" does not start with a time such as 1.5ms or +20us", text);

    const double at_ns = round(number * unit_ns) + (*text == '+' ? (double)*time_ns : 0);
    if (at_ns > LATEST_EVENT_NS)
        return error_value(error, "the time is over an hour");
    if (at_ns < (double)*time_ns)
        return error_value(error, "the time is before that of the line above");
    *time_ns = (int64_t)at_ns;
    return true;
}
