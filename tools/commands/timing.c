#include <stdio.h>

#include "tools/commands/timing_words.h"
#include "tools/output/registers.h"

static void print_json(const CcdtgPlan *plan, const CcdtgRegisters *registers)
{
    JsonObject *root = registers_json_head(&plan->format, registers);
    json_object_set_object_member(root, "registers", registers_json(registers));
    JsonArray *words = json_array_new();
    for (int32_t i = 0; i < registers->word_count; i++) {
        g_autofree char *word = registers_word_text(registers, registers->words[i]);
        json_array_add_string_element(words, word);
    }
    json_object_set_array_member(root, "words", words);
    json_object_set_int_member(root, "exposure-time", (gint64)plan->exposure_ns);
    json_object_set_boolean_member(root, "clamped", plan->exposure_clamped);
    json_print(root);
}

static void print_text(const CcdtgPlan *plan, const CcdtgRegisters *registers)
{
    const CcdtgFormat *format = &plan->format;
    g_autofree char *values = registers_text(registers);
    g_autofree char *exposure = registers_exposure_text(plan->exposure_ns);
    printf("camera     %s, %s, %s, %d/%d frames a second\n", format->sensor, format->mode,
           format->standard, format->frame_rate.numerator, format->frame_rate.denominator);
    printf("chip       %s\nregisters  %s\n", registers->chip, values);
    for (int32_t i = 0; i < registers->word_count; i++) {
        g_autofree char *line = registers_word_line(registers, registers->words[i]);
        fputs(line, stdout);
    }
    printf("exposure   %s\n", exposure);
}

static Status run(const Command *command, char ***words, GError **error)
{
    gboolean json = FALSE;
    g_auto(GStrv) serial_words = NULL;
    const GOptionEntry entries[] = {
        {"word", 'w', 0, G_OPTION_ARG_STRING_ARRAY, &serial_words,
         "Decode a serial word, such as 0x4E6; may be repeated", "WORD"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &json, "Print JSON", NULL},
        {0},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    CcdtgPlan plan;
    CcdtgRegisters registers;
    if (!command_parse(command, words, entries, settings, 0, error))
        return STATUS_ERROR;
    if (serial_words)
        return timing_words_explain(settings, serial_words, json, error);
    if (!command_plan(settings, &plan, error) || !ccdtg_plan_registers(settings, &registers, error))
        return STATUS_ERROR;
    (json ? print_json : print_text)(&plan, &registers);
    return STATUS_OK;
}

const Command TIMING_COMMAND = {
    "timing", "", "Show the registers, serial words and exposure that settings lead to",
    "For example: ccdtg timing --sensor icx252aq --mode draft --shutter 1/500\n"
    "With --word it goes the other way, for the chip that --sensor or --mode chooses.\n",
    run};
