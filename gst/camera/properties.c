#include "gst/camera/properties.h"

#include <string.h>

/* "light-filter" has the type GstCcdtgLightFilter. Both sets of effects share one. */
static char *type_name(const CcdtgSettingInfo *info)
{
    GString *name = g_string_new("GstCcdtg");
    const char *words = g_str_has_suffix(info->name, "effects") ? "effects" : info->name;
    for (const char *c = words; *c; c++) {
        if (*c != '-')
            g_string_append_c(name, c == words || c[-1] == '-' ? g_ascii_toupper(*c) : *c);
    }
    return g_string_free(name, FALSE);
}

static GType listed_type(const CcdtgSettingInfo *info)
{
    g_autofree char *name = type_name(info);
    if (g_type_from_name(name))
        return g_type_from_name(name);

    /* The type system keeps this table for ever. Enums and flags lay their values out alike. */
    G_STATIC_ASSERT(sizeof(GEnumValue) == sizeof(GFlagsValue));
    GArray *values = g_array_new(TRUE, FALSE, sizeof(GEnumValue));
    for (const CcdtgChoice *choice = info->choices; choice->name; choice++) {
        const GEnumValue value = {(gint)choice->value, choice->help, choice->name};
        g_array_append_val(values, value);
    }
    const void *table = g_array_free(values, FALSE);
    const GType type = info->type == CCDTG_SETTING_FLAGS ? g_flags_register_static(name, table)
                                                         : g_enum_register_static(name, table);
    gst_type_mark_as_plugin_api(type, 0);
    return type;
}

GParamSpec *properties_spec_of(const CcdtgSettingInfo *info)
{
    const char *name = info->name;
    const GParamFlags flags =
        G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
    const GParamFlags numeric = flags | GST_PARAM_CONTROLLABLE;
    switch (info->type) {
    case CCDTG_SETTING_BOOLEAN:
        return g_param_spec_boolean(name, name, info->help, info->initial != 0, flags);
    case CCDTG_SETTING_CHOICE:
        return g_param_spec_enum(name, name, info->help, listed_type(info), (gint)info->initial,
                                 flags);
    case CCDTG_SETTING_FLAGS:
        return g_param_spec_flags(name, name, info->help, listed_type(info), (guint)info->initial,
                                  flags);
    case CCDTG_SETTING_INT:
        return g_param_spec_int(name, name, info->help, (gint)info->minimum, (gint)info->maximum,
                                (gint)info->initial, numeric);
    case CCDTG_SETTING_UINT:
        return g_param_spec_uint(name, name, info->help, (guint)info->minimum, (guint)info->maximum,
                                 (guint)info->initial, flags);
    case CCDTG_SETTING_UINT64:
        return g_param_spec_uint64(name, name, info->help, (guint64)info->minimum,
                                   (guint64)info->maximum, (guint64)info->initial, numeric);
    case CCDTG_SETTING_DOUBLE:
        return g_param_spec_double(name, name, info->help, info->minimum, info->maximum,
                                   info->initial, numeric);
    default: {
        g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
        g_autofree char *initial = ccdtg_settings_get(defaults, name);
        return g_param_spec_string(name, name, info->help, initial, flags);
    }
    }
}

/* GStreamer would write each number's type too. */
static char *text_of_array(const GValue *array)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < gst_value_array_get_size(array); i++) {
        g_autofree char *number = gst_value_serialize(gst_value_array_get_value(array, i));
        g_string_append_printf(text, "%s%s", i ? "," : "", number ? number : "?");
    }
    return g_string_free(text, FALSE);
}

char *properties_text_of(const char *name, const GValue *value)
{
    if (G_VALUE_HOLDS_STRING(value))
        return g_value_dup_string(value);
    if (GST_VALUE_HOLDS_ARRAY(value))
        return text_of_array(value);
    if (!G_VALUE_HOLDS_ENUM(value) && !G_VALUE_HOLDS_FLAGS(value)) {
        char *text = gst_value_serialize(value);
        return text ? text : g_strdup(G_VALUE_TYPE_NAME(value));
    }
    /* GStreamer would write these by their help texts. */
    const double number =
        G_VALUE_HOLDS_ENUM(value) ? g_value_get_enum(value) : (double)g_value_get_flags(value);
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return ccdtg_settings_set_number(settings, name, number, NULL)
               ? ccdtg_settings_get(settings, name)
               : g_strdup_printf("%.0f", number);
}

void properties_get_value(const CcdtgSettings *settings, const char *name, GValue *value)
{
    GValue number = G_VALUE_INIT;
    g_value_set_double(g_value_init(&number, G_TYPE_DOUBLE),
                       ccdtg_settings_get_number(settings, name));
    if (G_VALUE_HOLDS_STRING(value))
        g_value_take_string(value, ccdtg_settings_get(settings, name));
    else if (G_VALUE_HOLDS_ENUM(value))
        g_value_set_enum(value, (gint)g_value_get_double(&number));
    else if (G_VALUE_HOLDS_FLAGS(value))
        g_value_set_flags(value, (guint)g_value_get_double(&number));
    else if (G_VALUE_HOLDS_BOOLEAN(value))
        g_value_set_boolean(value, g_value_get_double(&number) != 0);
    else
        g_value_transform(&number, value);
}

const char **properties_changed(const char *name, const CcdtgSettings *before,
                                const CcdtgSettings *after)
{
    GPtrArray *names = g_ptr_array_new();
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        const CcdtgSettingInfo *info = ccdtg_setting_at(i);
        if (strcmp(info->name, name) == 0 || ccdtg_settings_differ(before, after, i))
            g_ptr_array_add(names, (gpointer)info->name);
    }
    g_ptr_array_add(names, NULL);
    return (const char **)g_ptr_array_free(names, FALSE);
}

void properties_notify(GObject *object, const char *name)
{
    GParamSpec *spec = g_object_class_find_property(G_OBJECT_GET_CLASS(object), name);
    if (spec)
        g_object_notify_by_pspec(object, spec);
}

bool properties_is_exposure(const char *name)
{
    return strcmp(name, "shutter") == 0 || strcmp(name, "exposure-time") == 0;
}
