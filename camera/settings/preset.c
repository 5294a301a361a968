#include "camera/settings/preset.h"

#include <errno.h>
#include <unistd.h>

#include "camera/settings/assignment.h"
#include "camera/settings/built_in_files.h"
#include "camera/settings/key_file_entries.h"
#include "camera/settings/key_file_format.h"
#include "camera/settings/script.h"
#include "support/error.h"
#include "support/text_file.h"

/* One key file of the chain, and the line of it that names the next. */
typedef struct {
    const char *name;
    const char *base; /* NULL if it builds on none */
    int32_t base_line;
} Layer;

static char *text_of(const char *name, GError **error)
{
    const char *built_in = built_in_file_text(setting_named("preset"), name);
    if (built_in)
        return g_strdup(built_in);
    /* It may as well be a mistyped name as a missing file. */
    if (access(name, F_OK) != 0 && errno == ENOENT) {
        error_file(error, "%s; the built-in presets are %s", g_strerror(ENOENT),
                   built_in_preset_names());
        return NULL;
    }
    return text_file_read(name, KEY_FILE_MOST_BYTES, error);
}

/* Puts the layer's values before those of the layers above it, so that theirs win. */
static bool read_layer(Layer *layer, GPtrArray *supplied, GError **error)
{
    g_autofree char *text = text_of(layer->name, error);
    g_autofree char *folder = g_path_get_dirname(layer->name);
    g_autoptr(GArray) entries = text ? key_file_entries(text, folder, error) : NULL;
    gint place = 0;
    for (guint i = 0; entries && i < entries->len; i++) {
        const KeyFileEntry *entry = &g_array_index(entries, KeyFileEntry, i);
        Assignment *assignment = assignment_from_text(entry->name, entry->value, error);
        if (assignment)
            g_ptr_array_insert(supplied, place++, assignment);
        if (!assignment || !script_read_for(assignment, error)) {
            g_prefix_error(error, "line %d: ", entry->line);
            return false;
        }
        if (SETTING_IS(assignment->setting, preset)) {
            layer->base = assignment->text;
            layer->base_line = entry->line;
        }
        /* A choice here beats a file in the base, though not one in this layer. */
        const Setting *file = setting_replacement(assignment->setting);
        if (file) {
            g_ptr_array_insert(supplied, 0, assignment_from_text(file->info.name, "", NULL));
            place++;
        }
    }
    return entries != NULL;
}

static void name_layer(const Layer *layer, GError **error)
{
    g_autofree char *shown = g_filename_display_name(layer->name);
    g_prefix_error(error, "cannot read the preset \"%s\": ", shown);
}

GPtrArray *preset_read(const char *name, GError **error)
{
    g_autoptr(GPtrArray) supplied = assignment_list_new();
    Layer above = {.base = name};
    for (int32_t depth = 0; above.base; depth++) {
        Layer layer = {.name = above.base};
        if (depth == PRESET_MOST_DEPTH) {
            error_value(error, "presets may be %d deep at most; does one build on itself?",
                        PRESET_MOST_DEPTH);
        } else if (read_layer(&layer, supplied, error)) {
            above = layer;
            continue;
        } else {
            name_layer(&layer, error);
        }
        if (above.name) {
            g_prefix_error(error, "line %d: ", above.base_line);
            name_layer(&above, error);
        }
        return NULL;
    }
    return g_steal_pointer(&supplied);
}
