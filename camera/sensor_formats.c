#include "camera/sensor_formats.h"

#include "camera/settings/setting_table.h"

static bool is_allowed(const CcdtgSettings *settings, uint32_t sensor, Mode mode, Standard standard)
{
    const SensorPart *part = catalogue_at(sensor);
    const bool chosen =
        settings->sensor != SENSOR_AUTO
            ? settings->sensor == sensor
            : !settings->family || part == catalogue_default(settings->family->modes[0], standard);
    return chosen && catalogue_has_standard(part, standard) &&
           (settings->mode == MODE_AUTO || settings->mode == mode) &&
           (!settings->standard || settings->standard == STANDARD_CHOICE_PAL + standard) &&
           (!settings->mechanical_shutter || part->mechanical_shutter);
}

GArray *sensor_formats_list(const CcdtgSettings *settings)
{
    GArray *formats = g_array_new(FALSE, FALSE, sizeof(CcdtgFormat));
    CcdtgSettings each = *settings;
    for (each.sensor = 1; catalogue_at(each.sensor); each.sensor++) {
        for (const Mode *mode = catalogue_at(each.sensor)->modes; *mode; mode++) {
            for (Standard standard = STANDARD_PAL; standard <= STANDARD_NTSC; standard++) {
                each.mode = *mode;
                each.standard = STANDARD_CHOICE_PAL + standard;
                CcdtgPlan plan;
                if (is_allowed(settings, each.sensor, *mode, standard) &&
                    ccdtg_plan(&each, &plan, NULL))
                    g_array_append_val(formats, plan.format);
            }
        }
    }
    return formats;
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
