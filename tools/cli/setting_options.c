#include "tools/cli/setting_options.h"

#include <string.h>

/* In the manual's order. A test checks that each setting is here once. */
static const struct {
    const char *heading, *names;
} TOPICS[] = {
    {"Start with these", "sensor mode shutter scene output"},
    {"Exposure and levels", "gain f-number exposure-time mechanical-shutter bit-depth pedestal"},
    {"A whole camera", "preset sensor-location webcam script-location seed"},
    {"Format and timing",
     "standard area binning partial-scan-height partial-scan-start af-shift oscillator"},
    {"Scene", "scene-location scene-fit scene-shift-x scene-shift-y flat-color highlight-boost"},
    {"Light", "luminance color-temperature illuminant illuminant-location second-illuminant "
              "second-color-temperature mains-frequency flicker-depth light-filter"},
    {"Lens", "defocus focus-offset olpf distortion lateral-color corner-blur flare vignetting"},
    {"Colour and automatic modes", "auto-exposure exposure-bias auto-focus wb-mode wb-temperature "
                                   "wb-gains color-matrix flat-field-location statistics"},
    {"Sensor flaws",
     "effects disable-effects sensor-temperature crosstalk nonlinearity row-noise "
     "v-transfer-inefficiency h-transfer-inefficiency register-capacity drive-faults vsub"},
    {"Sensor figures",
     "sensitivity conversion-gain read-noise saturation dark-current dark-shading smear prnu "
     "defect-rate shading color-shading field-imbalance line-imbalance lag"},
    {"Analogue front end", "analog-clamp cds shp-delay shd-delay adc-timing settling-time "
                           "reset-noise drift-noise reset-feed-through output-dc-level"},
    {"Running", "noise n-threads"},
};

static gboolean take_setting(const char *option, const char *value, gpointer settings,
                             GError **error)
{
    return ccdtg_settings_set(settings, option + strlen("--"), value ? value : "true", error);
}

static char *describe_setting(const CcdtgSettingInfo *info, const CcdtgSettings *settings)
{
    GString *text = g_string_new(info->help);
    for (const CcdtgChoice *choice = info->choices; choice && choice->name; choice++)
        g_string_append_printf(text, "%s%s", choice == info->choices ? ": " : ", ", choice->name);
    const bool is_number = info->type == CCDTG_SETTING_DOUBLE || info->type == CCDTG_SETTING_INT ||
                           info->type == CCDTG_SETTING_UINT;
    if (is_number && info->maximum < UINT32_MAX)
        g_string_append_printf(text, "; %.10g to %.10g", info->minimum, info->maximum);
    g_autofree char *initial = ccdtg_settings_get(settings, info->name);
    if (initial)
        g_string_append_printf(text, " [%s]", initial);
    return g_string_free(text, FALSE);
}

static void add_option(GOptionGroup *group, const CcdtgSettingInfo *info, const char *help)
{
    GOptionFlags flags =
        info->type == CCDTG_SETTING_PATH ? G_OPTION_FLAG_FILENAME : G_OPTION_FLAG_NONE;
    if (info->type == CCDTG_SETTING_BOOLEAN)
        flags = G_OPTION_FLAG_OPTIONAL_ARG;
    const GOptionEntry entries[] = {
        {info->name, 0, flags, G_OPTION_ARG_CALLBACK, (gpointer)take_setting, help, "VALUE"}, {0}};
    g_option_group_add_entries(group, entries);
}

GOptionGroup *setting_options_new(CcdtgSettings *settings, GPtrArray *texts)
{
    char *title = g_strdup_printf("Camera settings:\n\n%s:", TOPICS[0].heading);
    g_ptr_array_add(texts, title);
    GOptionGroup *group =
        g_option_group_new("camera", title, "Show the camera's settings", settings, NULL);
    for (size_t topic = 0; topic < G_N_ELEMENTS(TOPICS); topic++) {
        g_auto(GStrv) names = g_strsplit(TOPICS[topic].names, " ", -1);
        for (char **name = names; *name; name++) {
            const CcdtgSettingInfo *info = ccdtg_setting_named(*name);
            g_autofree char *help = describe_setting(info, settings);
            /* GLib has no headings within a group, so a topic's last option carries the next. */
            char *text = name[1] || topic + 1 == G_N_ELEMENTS(TOPICS)
                             ? g_strdup(help)
                             : g_strdup_printf("%s\n\n%s:", help, TOPICS[topic + 1].heading);
            g_ptr_array_add(texts, text);
            add_option(group, info, text);
        }
    }
    return group;
}

char *setting_options_summary(bool has_own_scenes)
{
    GString *text =
        g_string_new("The camera's main settings; --help-camera has their values, and the rest:\n");
    g_auto(GStrv) names = g_strsplit(TOPICS[0].names, " ", -1);
    for (char **name = names; *name; name++) {
        if (!has_own_scenes || (strcmp(*name, "scene") != 0 && strcmp(*name, "output") != 0))
            g_string_append_printf(text, "    --%-9s %s\n", *name,
                                   ccdtg_setting_named(*name)->help);
    }
    return g_string_free(text, FALSE);
}
