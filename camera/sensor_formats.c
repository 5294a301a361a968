#include "camera/sensor_formats.h"

#include "camera/settings/setting_table.h"
#include "sensor/file/describe.h"
#include "support/error.h"

static bool is_chosen(const CcdtgSettings *settings, uint32_t sensor, Standard standard)
{
    if (settings->sensor != SENSOR_AUTO)
        return settings->sensor == sensor;
    return !settings->family ||
           catalogue_at(sensor) == catalogue_default(settings->family->modes[0], standard);
}

/* `sensor` is the part's number, unless it is from a file. */
static void add_formats(GArray *formats, const CcdtgSettings *settings, const SensorPart *part,
                        uint32_t sensor)
{
    CcdtgSettings each = *settings;
    each.sensor = sensor;
    const Standard last = part->array->progressive ? STANDARD_PAL : STANDARD_NTSC;
    for (const Mode *mode = part->modes; *mode; mode++) {
        for (Standard standard = STANDARD_PAL; standard <= last; standard++) {
            each.mode = *mode;
            each.standard = STANDARD_CHOICE_PAL + standard;
            CcdtgPlan plan;
            if ((part->file || is_chosen(settings, sensor, standard)) &&
                (settings->mode == MODE_AUTO || settings->mode == *mode) &&
                (!settings->standard || settings->standard == each.standard ||
                 part->array->progressive) &&
                ccdtg_plan(&each, &plan, NULL))
                g_array_append_val(formats, plan.format);
        }
    }
}

GArray *sensor_formats_list(const CcdtgSettings *settings)
{
    GArray *formats = g_array_new(FALSE, FALSE, sizeof(CcdtgFormat));
    if (settings->files.sensor)
        add_formats(formats, settings, settings->files.sensor, SENSOR_AUTO);
    for (uint32_t sensor = 1; !settings->files.sensor && catalogue_at(sensor); sensor++)
        add_formats(formats, settings, catalogue_at(sensor), sensor);
    return formats;
}

bool sensor_formats_adopt(CcdtgSettings *settings, const char *sensor, const char *mode,
                          const char *standard, GError **error)
{
    const SensorPart *own = settings->files.sensor;
    const SensorPart *part = own && g_str_equal(own->name, sensor) ? own : catalogue_find(sensor);
    if (!part)
        return error_value(error, "sensor %s is not built in; give its file as sensor-location",
                           sensor);
    if (!part->file && !(ccdtg_settings_set(settings, "sensor-location", "", error) &&
                         ccdtg_settings_set(settings, "sensor", sensor, error)))
        return false;
    if (part->file)
        settings->files.sensor = part;
    return ccdtg_settings_set(settings, "mode", mode, error) &&
           ccdtg_settings_set(settings, "standard", standard, error);
}

char *sensor_formats_describe(const CcdtgFormat *format)
{
    const SensorPart *part = catalogue_find(format->sensor);
    return part->file ? g_strdup(part->file->text) : sensor_describe(part);
}

const char *sensor_formats_bayer_sensor(void)
{
    uint32_t sensor = 1;
    while (!mosaic_bayer_order(&catalogue_at(sensor)->filters->mosaic))
        sensor++;
    return catalogue_at(sensor)->name;
}

const char *sensor_formats_field_mixing_sensor(void)
{
    return catalogue_default(MODE_FIELD, STANDARD_PAL)->name;
}

char *sensor_formats_bayer_modes(void)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    ccdtg_settings_set(settings, "sensor", sensor_formats_bayer_sensor(), NULL);
    settings->standard = STANDARD_CHOICE_PAL;
    g_autoptr(GArray) formats = sensor_formats_list(settings);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < formats->len; i++) {
        const CcdtgFormat *format = &g_array_index(formats, CcdtgFormat, i);
        if (ccdtg_format_bayer_order(format, CCDTG_AREA_TOTAL))
            g_string_append_printf(text, "%s%s", text->len ? " or " : "", format->mode);
    }
    return g_string_free(text, FALSE);
}
