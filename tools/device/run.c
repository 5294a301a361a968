/* Runs a program with the V4L2 device preloaded. It becomes that program, so the exit status and
 * the signals are the program's own. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "camera/settings/key_file.h"
#include "tools/cli/command.h"
#include "tools/device/device_path.h"
#include "v4l2/loader.h"

/* The environment variable that an enclosing ccdtg run set for this path, or else an unused one. */
static char *choose_variable(const char *path, GError **error)
{
    g_autofree char *start = g_strconcat(path, "\n", NULL);
    g_autofree char *shown = g_filename_display_name(path);
    for (int i = 0; i < MOST_DEVICES; i++) {
        g_autofree char *variable = g_strdup_printf(DEVICE_VARIABLE, i);
        const char *value = g_getenv(variable);
        struct stat status;
        if (!value && lstat(path, &status) == 0) {
            error_value(error,
                        "\"%s\" exists, and would be hidden; choose another path with --device",
                        shown);
            return NULL;
        }
        if (!value || g_str_has_prefix(value, start))
            return g_steal_pointer(&variable);
    }
    error_value(error, "a program can have %d devices at most", MOST_DEVICES);
    return NULL;
}

/* The program may change its folder before it opens the device. The preset's own path does not
 * matter, since the key file has its values. */
static bool make_paths_absolute(CcdtgSettings *settings, GError **error)
{
    g_autofree char *folder = g_get_current_dir();
    g_auto(GStrv) files = key_file_inputs(settings);
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        const CcdtgSettingInfo *info = ccdtg_setting_at(i);
        if (info->type != CCDTG_SETTING_PATH || strcmp(info->name, "preset") == 0)
            continue;
        g_autofree char *path = ccdtg_settings_get(settings, info->name);
        g_autofree char *absolute =
            path && !g_path_is_absolute(path) && g_strv_contains((const char *const *)files, path)
                ? g_build_filename(folder, path, NULL)
                : NULL;
        if (absolute && !ccdtg_settings_set(settings, info->name, absolute, error))
            return false;
    }
    return true;
}

/* NULL if no setting was given. */
static char *key_file_of(const CcdtgSettings *settings)
{
    g_autofree char *text = key_file_write(settings);
    return strchr(text, '=') ? g_steal_pointer(&text) : NULL;
}

static bool plug_in(const char *device, const CcdtgSettings *settings, GError **error)
{
    CcdtgPlan plan;
    g_autofree char *path =
        command_plan(settings, &plan, NULL, error) ? device_path_resolve(device, error) : NULL;
    g_autofree char *variable = path ? choose_variable(path, error) : NULL;
    const DeviceCalls *calls = variable ? loader_device() : NULL;
    if (!calls)
        return variable && error_value(error, "the V4L2 device is not installed");

    g_autofree char *wanted = key_file_of(settings);
    g_autofree char *refusal = NULL;
    g_autofree char *in_force = calls->plug_in(path, wanted, &refusal);
    if (!in_force) {
        g_autofree char *shown = g_filename_display_name(path);
        return error_value(error, "%s: %s", shown, refusal);
    }
    g_autofree char *value = g_strconcat(path, "\n", in_force, NULL);
    return g_setenv(variable, value, TRUE);
}

static bool add_preload(GError **error)
{
    char path[PATH_MAX];
    if (!loader_find(PRELOAD_LIBRARY, path))
        return error_value(error, PRELOAD_LIBRARY " is not installed");
    if (strpbrk(path, " :"))
        return error_value(
            error,
            "LD_PRELOAD cannot name \"%s\"; build or install in a folder with no space or "
            "colon in its path",
            path);
    /* Ours goes last, because a sanitizer's runtime must come first. */
    const char *before = g_getenv("LD_PRELOAD");
    g_autofree char *list =
        before && *before ? g_strconcat(before, ":", path, NULL) : g_strdup(path);
    return (before && strstr(before, path)) || g_setenv("LD_PRELOAD", list, TRUE);
}

/* A switch such as --webcam takes the next word as its value, even if that is the program. */
static bool switch_takes_program(char *const *words)
{
    g_autoptr(CcdtgSettings) trial = ccdtg_settings_new();
    for (; words[0] && words[1]; words++) {
        const CcdtgSettingInfo *info =
            g_str_has_prefix(words[0], "--") ? ccdtg_setting_named(words[0] + strlen("--")) : NULL;
        if (info && info->type == CCDTG_SETTING_BOOLEAN && words[1][0] != '-' &&
            !ccdtg_settings_set(trial, info->name, words[1], NULL))
            return true;
    }
    return false;
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_autofree char *device = NULL;
    const GOptionEntry entries[] = {device_path_option(&device), {0}};
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    const bool needs_dashes =
        !g_strv_contains((const char *const *)*words, "--") && switch_takes_program(*words);
    if (!command_parse(command, words, entries, settings, PROGRAM_OPERANDS, error)) {
        if (needs_dashes)
            g_prefix_error(error, "put -- before the program: ");
        return STATUS_ERROR;
    }
    if (!make_paths_absolute(settings, error) || !plug_in(device, settings, error) ||
        !add_preload(error))
        return STATUS_ERROR;

    char **program = *words + 1 + (strcmp((*words)[1], "--") == 0);
    execvp(program[0], program);
    const int cause = errno;
    g_autofree char *name = g_filename_display_name(program[0]);
    g_printerr("ccdtg: cannot run \"%s\": %s\n", name, g_strerror(cause));
    return cause == ENOENT ? STATUS_NO_PROGRAM : STATUS_CANNOT_RUN;
}

const Command RUN_COMMAND = {
    .name = "run",
    .arguments = "-- PROGRAM [ARGUMENT...]",
    .summary = "Run a program that sees the camera as a V4L2 device",
    .details =
        "For example: ccdtg run --sensor icx057ak -- ffmpeg -f v4l2 -i /dev/video90 -t 2 out.mkv\n"
        "With --webcam, the device looks like a USB webcam, which most programs expect.\n"
        "With no camera setting, it joins a device that another ccdtg run has at that path.\n",
    .run = run};
