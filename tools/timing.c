#include <stdio.h>

#include "tools/command.h"
#include "tools/json.h"
#include "tools/registers.h"

static char *word_text(const CcdtgRegisters *registers, int32_t index)
{
    return g_strdup_printf("0x%0*" G_GINT64_MODIFIER "X", registers->word_bits / 4,
                           registers->words[index]);
}

static void print_json(const CcdtgPlan *plan, const CcdtgRegisters *registers)
{
    JsonObject *root = json_object_new();
    json_object_set_string_member(root, "sensor", plan->format.sensor);
    json_object_set_string_member(root, "mode", plan->format.mode);
    json_object_set_string_member(root, "standard", plan->format.standard);
    json_object_set_string_member(root, "chip", registers->chip);
    JsonObject *values = json_object_new();
    for (int32_t i = 0; i < registers->value_count; i++)
        json_object_set_int_member(values, registers->values[i].name, registers->values[i].value);
    json_object_set_object_member(root, "registers", values);
    JsonArray *words = json_array_new();
    for (int32_t i = 0; i < registers->word_count; i++) {
        g_autofree char *word = word_text(registers, i);
        json_array_add_string_element(words, word);
    }
    json_object_set_int_member(root, "word-bits", registers->word_bits);
    json_object_set_array_member(root, "words", words);
    json_object_set_int_member(root, "exposure-time", (gint64)plan->exposure_ns);
    json_object_set_boolean_member(root, "clamped", plan->exposure_clamped);
    json_print(root);
}

static void print_text(const CcdtgPlan *plan, const CcdtgRegisters *registers)
{
    const CcdtgFormat *format = &plan->format;
    g_autofree char *values = registers_text(registers);
    g_autofree char *exposure = exposure_text(plan->exposure_ns);
    printf("camera     %s, %s, %s, %d/%d frames a second\n", format->sensor, format->mode,
           format->standard, format->frame_rate.numerator, format->frame_rate.denominator);
    printf("chip       %s\nregisters  %s\n", registers->chip, values);
    for (int32_t i = 0; i < registers->word_count; i++) {
        g_autofree char *word = word_text(registers, i);
        printf("word       %s, sent from bit 0: ", word);
        for (int32_t bit = 0; bit < registers->word_bits; bit++)
            putchar('0' + (int)(registers->words[i] >> bit & 1));
        putchar('\n');
    }
    printf("exposure   %s\n", exposure);
}

static Status run(const Command *command, char ***words, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry entries[] = {{"json", 0, 0, G_OPTION_ARG_NONE, &json, "Print JSON", NULL},
                                    {0}};
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    CcdtgPlan plan;
    CcdtgRegisters registers;
    if (!parse_options(command, words, entries, settings, 0, error) ||
        !plan_settings(settings, &plan, error) ||
        !ccdtg_plan_registers(settings, &registers, error))
        return STATUS_ERROR;
    (json ? print_json : print_text)(&plan, &registers);
    return STATUS_OK;
}

const Command TIMING_COMMAND = {
    "timing", "", "Show the registers, serial words and exposure that settings lead to",
    "For example: ccdtg timing --sensor icx252aq --mode draft --shutter 1/500\n", run};
