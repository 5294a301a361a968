#include <stdio.h>

#include "tools/cli/command.h"
#include "tools/output/json.h"

static void print_json(const GArray *defects)
{
    JsonArray *list = json_array_new();
    for (guint i = 0; i < defects->len; i++) {
        const CcdtgDefect *defect = &g_array_index(defects, CcdtgDefect, i);
        JsonObject *entry = json_object_new();
        json_object_set_int_member(entry, "x", defect->x);
        json_object_set_int_member(entry, "y", defect->y);
        json_object_set_string_member(entry, "kind", defect->hot ? "hot" : "dead");
        json_array_add_object_element(list, entry);
    }
    JsonObject *root = json_object_new();
    json_object_set_array_member(root, "defects", list);
    json_print(root);
}

static Status run(const Command *command, char ***words, GError **error)
{
    gboolean json = FALSE;
    const GOptionEntry entries[] = {{"json", 0, 0, G_OPTION_ARG_NONE, &json, "Print JSON", NULL},
                                    {0}};
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GArray) defects = command_parse(command, words, entries, settings, 0, error)
                                    ? ccdtg_defects(settings, error)
                                    : NULL;
    if (!defects)
        return STATUS_ERROR;
    if (json)
        print_json(defects);
    for (guint i = 0; !json && i < defects->len; i++) {
        const CcdtgDefect *defect = &g_array_index(defects, CcdtgDefect, i);
        printf("%d %d %s\n", defect->x, defect->y, defect->hot ? "hot" : "dead");
    }
    return STATUS_OK;
}

const Command DEFECTS_COMMAND = {
    .name = "defects",
    .arguments = "",
    .summary = "List a device's hot and dead pixels",
    .details =
        "Each line has a column, a row and the kind. They count the sensor's whole array, as raw\n"
        "frames of the total area do in frame mode. In field mode, row y shows in lines y - 1 and "
        "y.\n",
    .run = run};
