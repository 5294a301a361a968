#include "tools/commands/timing_words.h"

#include "tools/output/registers.h"
#include "tools/scripts/stimulus.h"

typedef struct {
    GString *lines;
    JsonObject *registers;
    JsonArray *words, *meanings, *problems;
} Findings;

static void take_word(void *user, int64_t time_ns, const CcdtgRegisters *decoded,
                      const char *meaning)
{
    (void)time_ns;
    const Findings *findings = user;
    g_autofree char *values = registers_text(decoded);
    g_string_append_printf(findings->lines, "means      %s (%s)\n", values, meaning);
    json_array_add_string_element(findings->meanings, meaning);
    for (int32_t i = 0; i < decoded->value_count; i++)
        json_object_set_int_member(findings->registers, decoded->values[i].name,
                                   decoded->values[i].value);
}

static void take_problem(void *user, int64_t time_ns, const char *text)
{
    (void)time_ns;
    const Findings *findings = user;
    g_string_append_printf(findings->lines, "problem    %s\n", text);
    json_array_add_string_element(findings->problems, text);
}

static bool send_words(CcdtgCamera *camera, const CcdtgRegisters *port, char **texts,
                       Findings *findings, GError **error)
{
    ccdtg_camera_on_word(camera, take_word);
    ccdtg_camera_on_warning(camera, take_problem);
    ccdtg_camera_start_probe(camera, &(CcdtgProbe){.user = findings, .fault = take_problem});
    for (; *texts; texts++) {
        uint64_t word = 0;
        if (!stimulus_parse_word(*texts, &word, error) ||
            !ccdtg_camera_write_word(camera, word, CCDTG_NOW, error))
            return false;
        g_autofree char *text = registers_word_text(port, word);
        g_autofree char *line = registers_word_line(port, word);
        json_array_add_string_element(findings->words, text);
        g_string_append(findings->lines, line);
        /* Between frames, where firmware writes, the port is free of every timing rule. */
        ccdtg_camera_advance(camera);
    }
    return true;
}

Status timing_words_explain(CcdtgSettings *settings, char **texts, bool json, GError **error)
{
    CcdtgPlan plan;
    CcdtgRegisters port;
    /* The still sequence would write its own words over these. */
    if (!ccdtg_settings_set(settings, "mechanical-shutter", "false", error) ||
        !command_plan(settings, &plan, error) || !ccdtg_plan_registers(settings, &port, error))
        return STATUS_ERROR;

    g_autoptr(GString) lines = g_string_new(NULL);
    Findings findings = {lines, json_object_new(), json_array_new(), json_array_new(),
                         json_array_new()};
    g_autoptr(JsonObject) root = registers_json_head(&plan.format, &port);
    json_object_set_object_member(root, "registers", findings.registers);
    json_object_set_array_member(root, "words", findings.words);
    json_object_set_array_member(root, "meanings", findings.meanings);
    json_object_set_array_member(root, "problems", findings.problems);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, error);
    if (!camera || !send_words(camera, &port, texts, &findings, error))
        return STATUS_ERROR;

    const uint64_t exposure_ns = ccdtg_camera_exposure_ns(camera);
    g_autofree char *exposure = registers_exposure_text(exposure_ns);
    json_object_set_int_member(root, "exposure-time", (gint64)exposure_ns);
    if (json)
        json_print(json_object_ref(root));
    else
        printf("sent to    %s, %s, %s\nchip       %s\n%sexposure   %s\n", plan.format.sensor,
               plan.format.mode, plan.format.standard, port.chip, lines->str, exposure);
    return json_array_get_length(findings.problems) > 0 ? STATUS_CHECK_FAILED : STATUS_OK;
}
