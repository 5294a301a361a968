#include "sensor/file/entries.h"

#include <string.h>

#include "sensor/figures.h"
#include "support/csv.h"
#include "support/error.h"

const char *const SENSOR_FILE_SETTINGS[] = {"pedestal",
                                            "bit-depth",
                                            "analog-clamp",
                                            "crosstalk",
                                            "nonlinearity",
                                            "row-noise",
                                            "v-transfer-inefficiency",
                                            "h-transfer-inefficiency",
                                            "register-capacity",
                                            "olpf",
                                            NULL};

static const char *const OWN_KEYS[] = {"format-version",
                                       "name",
                                       "based-on",
                                       "timing",
                                       "frame-rate",
                                       "width",
                                       "height",
                                       "effective-width",
                                       "effective-height",
                                       "black-left",
                                       "black-right",
                                       "black-top",
                                       "black-bottom",
                                       "cell-width",
                                       "cell-height",
                                       "mosaic",
                                       "millivolts-per-code",
                                       "standard-output",
                                       "spectra-location",
                                       "defects-location",
                                       "shading-location",
                                       NULL};

static bool is_path(const char *name, G_GNUC_UNUSED char *word)
{
    return g_str_has_suffix(name, "location");
}

static const KeyFileEntry *find(const Entries *entries, const char *key)
{
    for (guint i = entries->entries->len; i > 0; i--) {
        const KeyFileEntry *entry = &g_array_index(entries->entries, KeyFileEntry, i - 1);
        if (strcmp(entry->name, key) == 0)
            return entry;
    }
    return NULL;
}

static bool check_keys(const Entries *entries)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_addv(builder, (const char **)OWN_KEYS);
    for (size_t i = 0; sensor_figure_at(i); i++)
        g_strv_builder_add(builder, sensor_figure_at(i)->name);
    g_strv_builder_addv(builder, (const char **)SENSOR_FILE_SETTINGS);
    g_auto(GStrv) known = g_strv_builder_end(builder);
    for (guint i = 0; i < entries->entries->len; i++) {
        const char *name = g_array_index(entries->entries, KeyFileEntry, i).name;
        if (g_strv_contains((const char *const *)known, name))
            continue;
        g_autofree char *list = g_strjoinv(", ", known);
        return entries_fail(entries, name, "a sensor has no key \"%s\"; its keys are %s", name,
                            list);
    }
    return true;
}

bool entries_init(Entries *entries, const char *text, const char *folder, GError **error)
{
    static const KeyFileKind SENSOR = {"[sensor]", SENSOR_FILE_MOST_BYTES, is_path};
    *entries = (Entries){key_file_syntax_read(&SENSOR, text, folder, error), error};
    if (!entries->entries)
        return false;
    for (guint i = 0; i < entries->entries->len; i++) {
        const KeyFileEntry *entry = &g_array_index(entries->entries, KeyFileEntry, i);
        g_strdelimit(entry->name, "_", '-');
        if (!is_path(entry->name, NULL))
            g_strstrip(entry->value);
    }
    int32_t version = SENSOR_FILE_VERSION;
    if (!entries_whole(entries, "format-version", 1, INT32_MAX, &version))
        return false;
    if (version > SENSOR_FILE_VERSION)
        return entries_fail(entries, "format-version",
                            "format %d needs a later ccdtg; this one reads %d", version,
                            SENSOR_FILE_VERSION);
    return check_keys(entries);
}

void entries_clear(Entries *entries)
{
    g_clear_pointer(&entries->entries, g_array_unref);
}

const char *entries_text(const Entries *entries, const char *key)
{
    const KeyFileEntry *entry = find(entries, key);
    return entry && *entry->value ? entry->value : NULL;
}

bool entries_number(const Entries *entries, const char *key, double least, double most,
                    double *number)
{
    const char *text = entries_text(entries, key);
    return !text || (csv_number(text, "", number) && *number >= least && *number <= most) ||
           entries_fail(entries, key, "%s=%s: it takes a number from %g to %g", key, text, least,
                        most);
}

bool entries_whole(const Entries *entries, const char *key, int32_t least, int32_t most,
                   int32_t *number)
{
    const char *text = entries_text(entries, key);
    gint64 value = *number;
    if (text && !g_ascii_string_to_signed(text, 10, least, most, &value, NULL))
        return entries_fail(entries, key, "%s=%s: it takes a whole number from %d to %d", key, text,
                            least, most);
    *number = (int32_t)value;
    return true;
}

bool entries_fail(const Entries *entries, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    error_value(entries->error, "%s", text);
    return entries_blame(entries, key);
}

bool entries_blame(const Entries *entries, const char *key)
{
    const KeyFileEntry *entry = find(entries, key);
    if (entry)
        g_prefix_error(entries->error, "line %d: ", entry->line);
    return false;
}
