/* Changes settings of a V4L2 device that is running. */
#include <string.h>

#include "camera/settings/key_file.h"
#include "tools/cli/command.h"
#include "tools/device/device_path.h"
#include "v4l2/loader.h"

static bool add_pair(GStrvBuilder *pairs, const char *word, GError **error)
{
    const char *equals = strchr(word, '=');
    g_autofree char *shown = g_filename_display_name(word);
    if (!equals)
        return error_value(error, "\"%s\" is not NAME=VALUE, such as luminance=50", shown);
    g_autofree char *name = g_strndup(word, (gsize)(equals - word));
    g_autoptr(CcdtgSettings) trial = ccdtg_settings_new();
    if (!ccdtg_settings_set(trial, name, equals + 1, error))
        return false;

    /* The device's program has a folder of its own. */
    const CcdtgSettingInfo *info = ccdtg_setting_named(name);
    g_auto(GStrv) inputs = key_file_inputs(trial);
    g_autofree char *value =
        info->type == CCDTG_SETTING_PATH && g_strv_contains((const char *const *)inputs, equals + 1)
            ? g_canonicalize_filename(equals + 1, NULL)
            : g_strdup(equals + 1);
    if (key_file_hider_of(name))
        g_strv_builder_add_many(pairs, key_file_hider_of(name), "", NULL);
    g_strv_builder_add_many(pairs, info->name, value, NULL);
    return true;
}

static Status set(const Command *command, char ***words, GError **error)
{
    g_autofree char *device = NULL;
    const GOptionEntry entries[] = {device_path_option(&device), {0}};
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    if (!command_parse(command, words, entries, NULL, SOME_OPERANDS, error)) {
        if (g_error_matches(*error, G_OPTION_ERROR, G_OPTION_ERROR_UNKNOWN_OPTION))
            g_prefix_error(error, "write a setting as NAME=VALUE, with no dashes: ");
        return STATUS_ERROR;
    }
    for (char **word = *words + 1; *word; word++) {
        if (!add_pair(builder, *word, error))
            return STATUS_ERROR;
    }
    g_autofree char *path = device_path_resolve(device, error);
    const DeviceCalls *calls = path ? loader_device() : NULL;
    if (path && !calls)
        error_value(error, "the V4L2 device is not installed");
    if (!calls)
        return STATUS_ERROR;

    g_auto(GStrv) pairs = g_strv_builder_end(builder);
    g_autofree char *refusal = calls->change(path, (const char *const *)pairs);
    g_autofree char *shown = g_filename_display_name(path);
    if (refusal)
        error_value(error, "%s: %s", shown, refusal);
    return refusal ? STATUS_ERROR : STATUS_OK;
}

const Command SET_COMMAND = {
    .name = "set",
    .arguments = "NAME=VALUE...",
    .summary = "Change settings of a V4L2 device that is running",
    .details =
        "For example: ccdtg set --device /dev/video90 luminance=50 illuminant=f11\n"
        "\"ccdtg run --help-all\" lists the settings. They change together, or not at all.\n",
    .run = set};
