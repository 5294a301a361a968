#include "tools/cli/command.h"

#include <string.h>
#include <unistd.h>

#include "tools/cli/setting_options.h"

bool command_parse(const Command *command, char ***words, const GOptionEntry *entries,
                   CcdtgSettings *settings, guint operands, GError **error)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GOptionContext) context = g_option_context_new(command->arguments);
    g_option_context_set_summary(context, command->summary);
    g_autofree char *main_settings =
        settings ? setting_options_summary(command->has_own_scenes) : NULL;
    g_autofree char *details = g_strjoin("\n", command->details ? command->details : main_settings,
                                         command->details ? main_settings : NULL, NULL);
    g_option_context_set_description(context, *details ? details : NULL);
    g_option_context_set_strict_posix(context, operands >= OPTIONAL_PROGRAM_OPERANDS);
    g_option_context_add_main_entries(context, entries, NULL);
    if (settings)
        g_option_context_add_group(context, setting_options_new(settings, texts));
    if (!g_option_context_parse_strv(context, words, error))
        return false;

    const guint given = g_strv_length(*words) - 1;
    if (given > operands)
        return error_value(error, "\"%s\" is not expected here; see ccdtg %s --help",
                           (*words)[operands + 1], command->name);
    const bool has_program = given > 0 && given > (strcmp((*words)[1], "--") == 0);
    return operands == OPTIONAL_PROGRAM_OPERANDS ||
           (operands >= SOME_OPERANDS ? has_program : given == operands) ||
           error_value(error, "usage: ccdtg %s %s", command->name, command->arguments);
}

bool command_parse_region(const char *text, int32_t width, int32_t height, CcdtgRectangle *region,
                          GError **error)
{
    g_auto(GStrv) words = g_strsplit(text, ",", -1);
    gint64 numbers[4] = {0};
    bool good = g_strv_length(words) == G_N_ELEMENTS(numbers);
    for (size_t i = 0; good && i < G_N_ELEMENTS(numbers); i++)
        good = g_ascii_string_to_signed(g_strstrip(words[i]), 10, i >= 2, G_MAXINT32, &numbers[i],
                                        NULL);
    if (!good)
        return error_value(error,
                           "--region takes X,Y,W,H in whole pixels, such as 10,20,300,200, and not "
                           "\"%s\"",
                           text);
    *region = (CcdtgRectangle){(int32_t)numbers[0], (int32_t)numbers[1], (int32_t)numbers[2],
                               (int32_t)numbers[3]};
    return (numbers[0] + numbers[2] <= width && numbers[1] + numbers[3] <= height) ||
           error_value(error, "the region %s reaches beyond the picture, which is %dx%d", text,
                       width, height);
}

static bool has_value(const CcdtgSettings *settings, const char *name, const char *value)
{
    g_autofree char *own = ccdtg_settings_get(settings, name);
    return g_strcmp0(own, value) == 0;
}

static void warn_of_idle(const CcdtgSettings *settings)
{
    const struct {
        bool is_idle;
        const char *name, *needs;
    } pairs[] = {
        {!has_value(settings, "wb-mode", "manual"), "wb-gains", "--wb-mode manual"},
        {has_value(settings, "wb-mode", "ideal"), "wb-temperature", "--wb-mode temperature"},
        {has_value(settings, "auto-exposure", "false"), "exposure-bias", "--auto-exposure"},
    };
    g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        g_autofree char *initial = ccdtg_settings_get(defaults, pairs[i].name);
        if (pairs[i].is_idle && !has_value(settings, pairs[i].name, initial))
            g_printerr("ccdtg: warning: --%s does nothing without %s\n", pairs[i].name,
                       pairs[i].needs);
    }
}

bool command_plan(const CcdtgSettings *settings, CcdtgPlan *plan, CcdtgRegisters *registers,
                  GError **error)
{
    if (!ccdtg_plan(settings, plan, error))
        return false;
    warn_of_idle(settings);
    if (plan->exposure_clamped)
        g_printerr("ccdtg: warning: the shutter speed is beyond the chip's range, and is clamped "
                   "to %g s\n",
                   (double)plan->exposure_ns / 1e9);
    return !registers || ccdtg_plan_registers(settings, registers, error);
}

void command_progress(const char *what, guint64 done, guint64 total)
{
    const bool terminal = isatty(STDERR_FILENO);
    if (terminal || done * 10 / total != (done - 1) * 10 / total)
        g_printerr("%s%s: %" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT "%s", terminal ? "\r" : "",
                   what, done, total, terminal && done < total ? "" : "\n");
}
