#include "sensor/file/sensor_file.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "sensor/figures.h"
#include "sensor/file/defect_list.h"
#include "sensor/file/filters.h"
#include "sensor/file/timing.h"
#include "support/text_file.h"

enum { MOST_SETTINGS = 32, MOST_INPUTS = 3 };

typedef struct {
    SensorPart part;
    SensorFile file;
    char name[CCDTG_NAME_BYTES];
    SensorLevels levels;
    OwnFilters filters;
    OwnTiming timing;
    SensorSetting settings[MOST_SETTINGS];
    char *text, *inputs[MOST_INPUTS + 1];
    GArray *defects;
    ShadingMap *shading;
} Sensor;

static void sensor_free(Sensor *sensor)
{
    g_free(sensor->text);
    for (char **input = sensor->inputs; *input; input++)
        g_free(*input);
    g_clear_pointer(&sensor->defects, g_array_unref);
    g_free(sensor->shading);
    g_free(sensor);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sensor, sensor_free)

static const SensorPart *find_base(const Entries *entries)
{
    const char *name = entries_text(entries, "based-on");
    if (!name)
        return catalogue_default(MODE_FRAME, STANDARD_PAL);
    g_autoptr(GString) names = g_string_new(NULL);
    const SensorPart *part = NULL;
    for (uint32_t i = 1; (part = catalogue_at(i)); i++) {
        if (g_ascii_strcasecmp(part->name, name) == 0 ||
            (part->alias.name && g_ascii_strcasecmp(part->alias.name, name) == 0))
            return part;
        g_string_append_printf(names, "%s%s", i > 1 ? ", " : "", part->name);
    }
    entries_fail(entries, "based-on", "based-on=%s: it takes %s", name, names->str);
    return NULL;
}

static bool read_name(Sensor *sensor, const Entries *entries)
{
    const char *name = entries_text(entries, "name") ? entries_text(entries, "name") : "custom";
    if (!g_regex_match_simple("^[A-Za-z0-9][-+._A-Za-z0-9]{0,14}$", name, G_REGEX_RAW, 0))
        return entries_fail(
            entries, "name",
            "name=%s: it takes up to 15 letters, digits and - + . _, such as my-sensor", name);
    g_strlcpy(sensor->name, name, sizeof sensor->name);
    sensor->part.name = sensor->name;
    return true;
}

static bool parse_setting(const Entries *entries, const char *key, SettingParser parse,
                          double *number)
{
    return parse(key, entries_text(entries, key), number, entries->error) ||
           entries_blame(entries, key);
}

static bool read_figure(Sensor *sensor, const Entries *entries, const SensorFigure *figure,
                        SettingParser parse)
{
    /* The least sensitivity, conversion gain and saturation that the camera takes. */
    const double least = strcmp(figure->name, "saturation") == 0 ? 1
                         : figure <= sensor_figure_at(1)         ? 0.01
                                                                 : 0;
    double given = -1;
    if (entries_text(entries, figure->name) && !parse_setting(entries, figure->name, parse, &given))
        return false;
    if (given >= 0 && given < least)
        return entries_fail(entries, figure->name, "%s=%g is too small: the least is %g",
                            figure->name, given, least);

    /* A figure that is the base's, as far as its digits go, stays exactly that. */
    SensorParameters typical = catalogue_typical_parameters(&sensor->part);
    const double wanted = given * sensor_figure_scale(&sensor->part, figure);
    if (given < 0 || fabs(wanted - *sensor_figure_in(&typical, figure)) <= 1e-9 * wanted)
        return true;
    *sensor_figure_in(&sensor->levels.parameters, figure) = wanted;
    if (figure->offset == offsetof(SensorParameters, sensitivity_mv_per_s)) {
        sensor->part.relative_sensitivity = 1;
        sensor->levels.quoted_cell_um2 = sensor->part.cell_width_um * sensor->part.cell_height_um;
    }
    return true;
}

static bool read_levels(Sensor *sensor, const Entries *entries, SettingParser parse)
{
    SensorPart *part = &sensor->part;
    const SensorLevels *base = part->levels;
    SensorLevels *levels = &sensor->levels;
    *levels = *base;
    part->levels = levels;
    if (!entries_number(entries, "cell-width", 0.5, 100, &part->cell_width_um))
        return false;
    if (entries_text(entries, "cell-width"))
        part->cell_height_um = part->cell_width_um;
    if (!entries_number(entries, "cell-height", part->cell_width_um / 4, part->cell_width_um * 4,
                        &part->cell_height_um))
        return false;
    /* A measured map has all of the shading in it. */
    if (entries_text(entries, "shading-location"))
        levels->parameters.shading = levels->parameters.colour_shading = 0;
    for (size_t i = 0; sensor_figure_at(i); i++) {
        if (!read_figure(sensor, entries, sensor_figure_at(i), parse))
            return false;
    }
    /* The ADC and the usual exposure keep their place against the saturation. */
    const double span = levels->parameters.saturation_mv / base->parameters.saturation_mv;
    levels->mv_per_code *= span;
    levels->standard_output_mv *= span;
    return entries_number(entries, "millivolts-per-code", 1e-4, 100, &levels->mv_per_code) &&
           entries_number(entries, "standard-output", 0.1, 5000, &levels->standard_output_mv);
}

static bool read_settings(Sensor *sensor, const Entries *entries, SettingParser parse)
{
    SensorSetting *next = sensor->settings;
    for (const char *const *name = SENSOR_FILE_SETTINGS; *name; name++) {
        if (!entries_text(entries, *name))
            continue;
        next->name = *name;
        if (!parse_setting(entries, *name, parse, &next++->value))
            return false;
    }
    /* A figure that the file gives wins over a preset's too. -1 stands for the sensor's own. */
    for (size_t i = 0; sensor_figure_at(i); i++) {
        if (entries_text(entries, sensor_figure_at(i)->name))
            *next++ = (SensorSetting){sensor_figure_at(i)->name, -1};
    }
    return true;
}

static bool read_inputs(Sensor *sensor, const Entries *entries)
{
    static const char *const KEYS[MOST_INPUTS] = {"spectra-location", "defects-location",
                                                  "shading-location"};
    char **next = sensor->inputs;
    for (size_t i = 0; i < MOST_INPUTS; i++) {
        if (entries_text(entries, KEYS[i]))
            *next++ = g_strdup(entries_text(entries, KEYS[i]));
    }
    const char *defects = entries_text(entries, "defects-location");
    const char *shading = entries_text(entries, "shading-location");
    sensor->defects =
        defects ? defect_list_read(defects, sensor->part.array, entries->error) : NULL;
    if (defects && !sensor->defects)
        return entries_blame(entries, "defects-location");
    sensor->shading = shading ? shading_map_read(shading, entries->error) : NULL;
    return !shading || sensor->shading || entries_blame(entries, "shading-location");
}

static bool read_sensor(Sensor *sensor, const char *path, SettingParser parse, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_auto(Entries) entries = {0};
    const SensorPart *base =
        entries_init(&entries, sensor->text, folder, error) ? find_base(&entries) : NULL;
    if (!base)
        return false;
    SensorPart *part = &sensor->part;
    *part = *base;
    part->filters = &sensor->filters.filters;
    part->file = &sensor->file;
    if (!read_name(sensor, &entries) || !filters_read(&sensor->filters, &entries, base->filters) ||
        !timing_read(&sensor->timing, &entries, part, base) ||
        !read_levels(sensor, &entries, parse) || !read_settings(sensor, &entries, parse) ||
        !read_inputs(sensor, &entries))
        return false;
    sensor->file = (SensorFile){sensor->text, (const char *const *)sensor->inputs, sensor->settings,
                                sensor->defects, sensor->shading};
    return true;
}

/* Of the file, of where its inputs are, and of what they held. */
static char *checksum_of(const Sensor *sensor)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(sum, (const guchar *)sensor->text, -1);
    for (char *const *input = sensor->inputs; *input; input++)
        g_checksum_update(sum, (const guchar *)*input, -1);
    g_checksum_update(sum, (const guchar *)sensor->filters.curves, sizeof sensor->filters.curves);
    for (guint i = 0; sensor->defects && i < sensor->defects->len; i++) {
        const CcdtgDefect *defect = &g_array_index(sensor->defects, CcdtgDefect, i);
        const int32_t values[] = {defect->x, defect->y, defect->hot};
        g_checksum_update(sum, (const guchar *)values, sizeof values);
    }
    const ShadingMap *map = sensor->shading;
    if (map)
        g_checksum_update(sum, (const guchar *)map,
                          (gssize)(sizeof *map + sizeof(float) * map->width * map->height));
    return g_strdup(g_checksum_get_string(sum));
}

static const SensorPart *keep(Sensor *sensor)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static GHashTable *kept;
    g_autofree char *checksum = checksum_of(sensor);
    pthread_mutex_lock(&lock);
    if (!kept)
        kept = g_hash_table_new(g_str_hash, g_str_equal);
    const Sensor *same = g_hash_table_lookup(kept, checksum);
    if (same)
        sensor_free(sensor);
    else
        g_hash_table_insert(kept, g_steal_pointer(&checksum), sensor);
    pthread_mutex_unlock(&lock);
    const SensorPart *part = same ? &same->part : &sensor->part;
    catalogue_add(part);
    return part;
}

const SensorPart *sensor_file_read(const char *path, const char *text, SettingParser parse,
                                   GError **error)
{
    g_autoptr(Sensor) sensor = g_new0(Sensor, 1);
    sensor->text = text ? g_strdup(text) : text_file_read(path, SENSOR_FILE_MOST_BYTES, error);
    if (sensor->text && read_sensor(sensor, path, parse, error))
        return keep(g_steal_pointer(&sensor));
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "cannot read the sensor \"%s\": ", name);
    return NULL;
}
