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
