#include <stdio.h>

#include "camera/sensor_formats.h"
#include "tools/cli/command.h"
#include "tools/output/json.h"

static void set_pair(JsonObject *object, const char *name, int32_t first, int32_t second)
{
    JsonArray *pair = json_array_new();
    json_array_add_int_element(pair, first);
    json_array_add_int_element(pair, second);
    json_object_set_array_member(object, name, pair);
}

static void add_json(JsonArray *list, const CcdtgFormat *format, const char *chip)
{
    JsonObject *entry = json_object_new();
    json_object_set_string_member(entry, "sensor", format->sensor);
    json_object_set_string_member(entry, "chip", chip);
    json_object_set_string_member(entry, "mode", format->mode);
    json_object_set_string_member(entry, "standard", format->standard);
    set_pair(entry, "total", format->total.width, format->total.height);
    set_pair(entry, "effective", format->effective.width, format->effective.height);
    set_pair(entry, "picture", format->picture.width, format->picture.height);
    set_pair(entry, "pixel-aspect", format->pixel_aspect.numerator,
             format->pixel_aspect.denominator);
    set_pair(entry, "frame-rate", format->frame_rate.numerator, format->frame_rate.denominator);
    json_object_set_boolean_member(entry, "interlaced", format->interlaced);
    json_array_add_object_element(list, entry);
}

static void print_row(const CcdtgFormat *format, const char *chip)
{
    printf("%-9s %-9s %-7s %-8s", format->sensor, chip, format->mode, format->standard);
    const CcdtgRectangle areas[] = {format->total, format->effective, format->picture};
    for (size_t i = 0; i < G_N_ELEMENTS(areas); i++)
        printf(" %4dx%-4d", areas[i].width, areas[i].height);
    printf(" %3d/%-3d %7.3f%s\n", format->pixel_aspect.numerator, format->pixel_aspect.denominator,
           (double)format->frame_rate.numerator / format->frame_rate.denominator,
           format->interlaced ? " interlaced" : "");
}

static void print_vsub(const CcdtgSettings *settings, bool as_json)
{
    double volts = 0;
    const char *code = ccdtg_vsub_code(settings, &volts);
    if (!as_json) {
        printf("VSUB code %s: %.2f V\n", code, volts);
        return;
    }
    JsonObject *root = json_object_new();
    json_object_set_string_member(root, "vsub-code", code);
    json_object_set_double_member(root, "vsub", volts);
    json_print(root);
}

static Status run(const Command *command, char ***words, GError **error)
{
    gboolean as_json = FALSE;
    gboolean vsub_code = FALSE;
    gboolean describes = FALSE;
    const GOptionEntry entries[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &as_json, "Print JSON", NULL},
        {"describe", 0, 0, G_OPTION_ARG_NONE, &describes,
         "Print the --sensor as a file for --sensor-location", NULL},
        {"vsub-code", 0, 0, G_OPTION_ARG_NONE, &vsub_code,
         "Print only the code on the package of this --seed's device, and its voltage", NULL},
        {0}};
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    CcdtgPlan plan;
    if (!command_parse(command, words, entries, settings, 0, error) ||
        !ccdtg_plan(settings, &plan, error))
        return STATUS_ERROR;
    if (describes) {
        g_autofree char *text = sensor_formats_describe(&plan.format);
        fputs(text, stdout);
        return STATUS_OK;
    }
    if (vsub_code) {
        print_vsub(settings, as_json);
        return STATUS_OK;
    }

    JsonArray *json = as_json ? json_array_new() : NULL;
    if (!json)
        printf(
            "sensor    chip      mode    standard   total   effective  picture  aspect      fps\n");
    g_autoptr(GArray) formats = sensor_formats_list(settings);
    for (guint i = 0; i < formats->len; i++) {
        const CcdtgFormat *format = &g_array_index(formats, CcdtgFormat, i);
        CcdtgWire wire;
        ccdtg_wire_at(format->sensor, 0, &wire);
        if (json)
            add_json(json, format, wire.chip);
        else
            print_row(format, wire.chip);
    }
    if (json) {
        JsonObject *root = json_object_new();
        json_object_set_array_member(root, "formats", json);
        json_print(root);
    }
    return STATUS_OK;
}

const Command LIST_COMMAND = {
    .name = "list",
    .arguments = "",
    .summary = "List the sensors with their modes, sizes and rates",
    .details =
        "--sensor, --mode and --standard narrow the list.\nThe progressive sensors are listed with "
        "--sensor-location icx424al, icx205ak or icx274aq.\n",
    .run = run,
};
