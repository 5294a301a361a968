#include "tools/stimulus.h"

#include <errno.h>

#include "tools/command.h"

bool stimulus_fail(const Stimulus *stimulus, GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return fail(error, "line %" G_GINT64_FORMAT ": %s", stimulus->line, text);
}

bool stimulus_find_pin(const char *sensor, const char *name, CcdtgWire *wire)
{
    for (size_t i = 0; ccdtg_wire_at(sensor, i, wire); i++) {
        if (wire->settable && g_ascii_strcasecmp(wire->name, name) == 0)
            return true;
    }
    return false;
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

int32_t stimulus_level(const char *text)
{
    static const char *const NAMES[] = {"0", "1", "l", "h", "low", "high"};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        if (g_ascii_strcasecmp(text, NAMES[i]) == 0)
            return (int32_t)(i % 2);
    }
    return -1;
}

Stimulus *stimulus_open(FILE *file, const char *sensor, char *const *maps, GError **error)
{
    int first = getc(file);
    if (first == 0xFF || first == 0xFE) {
        fail(error, "line 1: the file is in UTF-16; save it as UTF-8");
        return NULL;
    }
    /* Nothing that is ours starts with this byte but a byte order mark. */
    for (int32_t i = first == 0xEF ? 3 : 0; i > 0; i--)
        first = getc(file);
    gint64 line = 1;
    for (; first != EOF && g_ascii_isspace(first); first = getc(file))
        line += first == '\n';
    if (first == EOF) {
        fail(error, "%s", ferror(file) ? g_strerror(errno) : "the file is empty");
        return NULL;
    }
    ungetc(first, file);

    /* sigrok-cli can put a line of META before the header. */
    if (first == '$' || first == 'M')
        return vcd_open(file, line, sensor, maps, error);
    if (!maps)
        return script_open(file, line, sensor);
    fail(error, "--map is for VCD files, and this one starts like a script");
    return NULL;
}
