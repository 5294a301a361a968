#include "support/csv.h"

#include <math.h>
#include <string.h>

char csv_separator(const char *line)
{
    g_autoptr(GString) outside = g_string_new(NULL);
    bool quoted = false;
    for (const char *c = line; *c; c++) {
        quoted ^= *c == '"';
        if (!quoted)
            g_string_append_c(outside, *c);
    }
    const char *text = g_strstrip(outside->str);
    if (strchr(text, ';'))
        return ';';
    if (strchr(text, '\t') && !strstr(text, ",\t"))
        return '\t';

    /* In "380,5 0,25" the first space lies between two numbers, and in "380, 0.25" it does not. */
    const char *space = strchr(text, ' ');
    const bool spaces_part_numbers =
        space && g_ascii_isdigit(space[-1]) && strchr("0123456789+-.", space[strspn(space, " ")]);
    return strchr(text, ',') && !spaces_part_numbers ? ',' : ' ';
}

GStrv csv_cells(const char *line, char separator)
{
    g_autoptr(GStrvBuilder) cells = g_strv_builder_new();
    g_autoptr(GString) cell = g_string_new(NULL);
    bool quoted = false;
    for (const char *c = line;; c++) {
        if (*c == '"') {
            quoted = !quoted;
        } else if (*c && (quoted || *c != separator)) {
            g_string_append_c(cell, *c);
        } else if (!*c || separator != ' ' || cell->len > 0) {
            g_strv_builder_add(cells, g_strstrip(cell->str));
            g_string_truncate(cell, 0);
        }
        if (!*c)
            return g_strv_builder_end(cells);
    }
}

static bool plain_number(const char *cell, const char *unit, double *number)
{
    /* This keeps out what else strtod takes: nan, inf and hexadecimal. */
    const size_t length = strspn(cell, "0123456789+-.,eE");
    const char *after = cell + length + strspn(cell + length, " ");
    g_autofree char *digits = g_strdelimit(g_strndup(cell, length), ",", '.');
    char *rest = NULL;
    *number = g_ascii_strtod(digits, &rest);
    return length > 0 && !*rest && isfinite(*number) &&
           (!*after || g_ascii_strcasecmp(after, unit) == 0);
}

/* Only where the mark between the thousands cannot be a decimal one: 1,234.5, 1.234,5 or 1 234. */
static bool grouped_number(const char *cell, double *number)
{
    static const char GROUPED[] = "^\\d{1,3}((,\\d{3})+\\.\\d+|(\\.\\d{3})+,\\d+|"
                                  "(( |'|\u00A0|\u202F)\\d{3})+([.,]\\d+)?)$";
    if (!g_ascii_isdigit(*cell) || !g_regex_match_simple(GROUPED, cell, G_REGEX_RAW, 0))
        return false;
    const char *mark = csv_decimal_mark(cell);
    g_autoptr(GString) digits = g_string_new(NULL);
    for (const char *c = cell; *c; c++) {
        if (g_ascii_isdigit(*c) || c == mark)
            g_string_append_c(digits, *c);
    }
    return plain_number(digits->str, "", number);
}

const char *csv_decimal_mark(const char *cell)
{
    const char *point = strrchr(cell, '.');
    const char *comma = strrchr(cell, ',');
    return !point || (comma && comma > point) ? comma : point;
}

bool csv_number(const char *cell, const char *unit, double *number)
{
    return plain_number(cell, unit, number) || grouped_number(cell, number);
}
