#include "tools/dataset/records.h"

#include "tools/output/json.h"

enum { FORMAT_VERSION = 1 };

static void set_text(JsonObject *object, const char *name, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);
    json_object_set_string_member(object, name, valid);
}

static JsonObject *json_of_settings(const CcdtgSettings *settings, char **names)
{
    JsonObject *object = json_object_new();
    for (; *names; names++) {
        const CcdtgSettingType type = ccdtg_setting_named(*names)->type;
        const double number = ccdtg_settings_get_number(settings, *names);
        g_autofree char *text = ccdtg_settings_get(settings, *names);
        if (type == CCDTG_SETTING_DOUBLE)
            json_object_set_double_member(object, *names, number);
        else if (type == CCDTG_SETTING_INT || type == CCDTG_SETTING_UINT ||
                 type == CCDTG_SETTING_UINT64)
            json_object_set_int_member(object, *names, (gint64)number);
        else
            set_text(object, *names, text);
    }
    return object;
}

char *records_of_recipe(const DatasetRecipe *recipe, const Dataset *dataset)
{
    g_auto(GStrv) names = dataset_given_settings(recipe->settings);
    g_autofree char *checksum = dataset_photo_checksum(dataset);
    JsonArray *variations = json_array_new();
    for (const char *const *text = recipe->variations; text && *text; text++) {
        g_autofree char *valid = g_utf8_make_valid(*text, -1);
        json_array_add_string_element(variations, valid);
    }
    JsonObject *object = json_object_new();
    json_object_set_int_member(object, "ccdtg-dataset", FORMAT_VERSION);
    json_object_set_int_member(object, "photos", dataset_photo_count(dataset));
    json_object_set_string_member(object, "photo-names", checksum);
    json_object_set_int_member(object, "patch", recipe->patch);
    json_object_set_int_member(object, "burst", recipe->burst);
    json_object_set_boolean_member(object, "keep-level", recipe->keeps_level);
    json_object_set_object_member(object, "settings", json_of_settings(recipe->settings, names));
    json_object_set_array_member(object, "vary", variations);
    return json_text(object, true);
}

char *records_file_name(int64_t index, const char *kind)
{
    return g_strdup_printf("%06" G_GINT64_FORMAT "-%s.npy", index, kind);
}

char *records_of_sample(const Sample *sample)
{
    g_autofree char *raw = records_file_name(sample->index, "raw");
    g_autofree char *truth = records_file_name(sample->index, "truth");
    JsonArray *frames = json_array_new();
    for (int32_t i = 0; i < sample->burst; i++)
        json_array_add_int_element(frames, (gint64)sample->sequences[i]);
    JsonObject *object = json_object_new();
    json_object_set_int_member(object, "index", sample->index);
    json_object_set_string_member(object, "raw", raw);
    json_object_set_string_member(object, "truth", truth);
    set_text(object, "source", sample->source);
    json_object_set_int_member(object, "x", sample->area.x);
    json_object_set_int_member(object, "y", sample->area.y);
    json_object_set_array_member(object, "frames", frames);
    json_object_set_object_member(object, "settings",
                                  json_of_settings(sample->settings, sample->named));
    json_object_set_object_member(object, "facts", json_of_facts(&sample->facts, sample->extra));
    return json_text(object, false);
}
