#include "camera/settings/speed.h"

#include "support/error.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    double ns;
} UNITS[] = {
    {"s", 1e9},   {"ms", 1e6},      {"us", 1e3},      {"ns", 1},
    {"sec", 1e9}, {"\u00B5s", 1e3}, {"\u03BCs", 1e3}, {"", 1e9},
};
enum { WRITTEN_UNITS = 4 };

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " \t\n\f\r");
}

/* Plain decimals only: strtod alone would take "nan", "-1" and "0x10" too. */
static const char *read_decimal(const char *text, double *number)
{
    char *rest = NULL;
    *number = g_ascii_strtod(text, &rest);
    const bool plain = (g_ascii_isdigit(*text) || *text == '.') && rest != text &&
                       strspn(text, "0123456789.eE+-") >= (size_t)(rest - text);
    return plain && isfinite(*number) ? skip_spaces(rest) : NULL;
}

bool speed_from_text(const char *text, double longest_ns, double *ns, GError **error)
{
    *ns = 0;
    if (g_ascii_strcasecmp(text, "off") == 0)
        return true;

    double number = 0;
    double divisor = 1;
    const char *unit = read_decimal(text, &number);
    const bool fraction = unit && *unit == '/';
    if (fraction)
        unit = read_decimal(skip_spaces(unit + 1), &divisor);

    if (unit && !*unit && !fraction && number >= 1)
        return error_value(error, "shutter=%s is ambiguous: did you mean 1/%s or %ss?", text, text,
                           text);
    for (size_t i = 0; unit && divisor > 0 && i < G_N_ELEMENTS(UNITS); i++) {
        if (g_ascii_strcasecmp(unit, UNITS[i].name) == 0) {
            const double rounded = floor(number / divisor * UNITS[i].ns + 0.5);
            *ns = number > 0 ? CLAMP(rounded, 1, longest_ns) : 0;
            return true;
        }
    }
    return error_value(
        error, "shutter=\"%s\" is not a speed; write it like 1/250, 0.002, 2ms, 500us, 2s or off",
        text);
}

char *speed_to_text(double ns)
{
    if (ns == 0)
        return g_strdup("off");

    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(digits, sizeof digits, "%.5g", 1e9 / ns);
    const double per_second = g_ascii_strtod(digits, NULL);
    if (ns < 1e9 && per_second < 1e5 && floor(1e9 / per_second + 0.5) == ns)
        return g_strconcat("1/", digits, NULL);

    size_t unit = 0;
    while (unit + 1 < WRITTEN_UNITS && ns < UNITS[unit].ns)
        unit++;
    g_ascii_formatd(digits, sizeof digits, "%.15g", ns / UNITS[unit].ns);
    return g_strconcat(digits, UNITS[unit].name, NULL);
}
