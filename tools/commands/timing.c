#include "tools/cli/command.h"
#include "tools/output/registers.h"
#include "tools/scripts/stimulus.h"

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

typedef struct {
    GString *lines;
    JsonObject *registers;
    JsonArray *words, *meanings, *problems;
} WordReport;

static void take_word(void *user, G_GNUC_UNUSED int64_t time_ns, const CcdtgRegisters *decoded,
                      const char *meaning)
{
    const WordReport *report = user;
    g_autofree char *values = registers_text(decoded);
    g_string_append_printf(report->lines, "means      %s (%s)\n", values, meaning);
    json_array_add_string_element(report->meanings, meaning);
    for (int32_t i = 0; i < decoded->value_count; i++)
        json_object_set_int_member(report->registers, decoded->values[i].name,
                                   decoded->values[i].value);
}

static void take_problem(void *user, G_GNUC_UNUSED int64_t time_ns, const char *text)
{
    const WordReport *report = user;
    g_string_append_printf(report->lines, "problem    %s\n", text);
    json_array_add_string_element(report->problems, text);
}

static bool send_words(CcdtgCamera *camera, const CcdtgRegisters *port, char **texts,
                       WordReport *report, GError **error)
{
    ccdtg_camera_on_word(camera, take_word);
    ccdtg_camera_on_warning(camera, take_problem);
    ccdtg_camera_start_probe(camera, &(CcdtgProbe){.user = report, .fault = take_problem});
    for (; *texts; texts++) {
        uint64_t word = 0;
        if (!script_parse_word(*texts, &word, error) ||
            !ccdtg_camera_write_word(camera, word, CCDTG_NOW, error))
            return false;
        g_autofree char *text = registers_word_text(port, word);
        g_autofree char *line = registers_word_line(port, word);
        json_array_add_string_element(report->words, text);
        g_string_append(report->lines, line);
        /* This puts each word between two frames, where firmware writes and no timing rule
         * applies. */
        ccdtg_camera_advance(camera);
    }
    return true;
}

/* For --word: sends the words in turn to a camera with these settings, and prints what they did. */
static Status explain_words(CcdtgSettings *settings, char **texts, bool json, GError **error)
{
    CcdtgPlan plan;
    CcdtgRegisters port;
    /* With a mechanical shutter, the firmware would write its own words over these. */
    if (!ccdtg_settings_set(settings, "mechanical-shutter", "false", error) ||
        !command_plan(settings, &plan, &port, error))
        return STATUS_ERROR;

    g_autoptr(GString) lines = g_string_new(NULL);
    WordReport report = {lines, json_object_new(), json_array_new(), json_array_new(),
                         json_array_new()};
    g_autoptr(JsonObject) root = registers_json_head(&plan.format, &port);
    json_object_set_object_member(root, "registers", report.registers);
    json_object_set_array_member(root, "words", report.words);
    json_object_set_array_member(root, "meanings", report.meanings);
    json_object_set_array_member(root, "problems", report.problems);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, error);
    if (!camera || !send_words(camera, &port, texts, &report, error))
        return STATUS_ERROR;

    const uint64_t exposure_ns = ccdtg_camera_exposure_ns(camera);
    g_autofree char *exposure = registers_exposure_text(exposure_ns);
    json_object_set_int_member(root, "exposure-time", (gint64)exposure_ns);
    if (json)
        json_print(json_object_ref(root));
    else
        printf("sent to    %s, %s, %s\nchip       %s\n%sexposure   %s\n", plan.format.sensor,
               plan.format.mode, plan.format.standard, port.chip, lines->str, exposure);
    return json_array_get_length(report.problems) > 0 ? STATUS_CHECK_FAILED : STATUS_OK;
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
        return explain_words(settings, serial_words, json, error);
    if (!command_plan(settings, &plan, &registers, error))
        return STATUS_ERROR;
    (json ? print_json : print_text)(&plan, &registers);
    return STATUS_OK;
}

const Command TIMING_COMMAND = {
    .name = "timing",
    .arguments = "",
    .summary = "Show the registers, serial words and exposure that settings lead to",
    .details = "For example: ccdtg timing --sensor icx252aq --mode draft --shutter 1/500\n"
               "With --word it goes the other way, for the chip that --sensor or --mode chooses.\n",
    .run = run};
