#include "tools/bench/results_file.h"

#include <math.h>
#include <string.h>

#include "tools/input/json_file.h"
#include "tools/output/json.h"

enum { FORMAT_VERSION = 1 };
static const char FORMAT_KEY[] = "ccdtg-bench";

static JsonObject *settings_of(const Results *results)
{
    JsonObject *object = json_object_new();
    g_auto(GStrv) pairs = results_settings(results);
    for (char **pair = pairs; *pair; pair += 2)
        json_object_set_string_member(object, pair[0], pair[1]);
    json_object_set_string_member(object, "blind", results->blind ? "true" : "false");
    return object;
}

static void add_findings(JsonObject *object, const char *name, const Findings *findings)
{
    if (!findings->figures)
        return;
    JsonObject *figures = json_object_new();
    json_add_figures(figures, findings);
    json_object_set_object_member(object, name, figures);
}

static void add_text(JsonObject *object, const char *name, const char *text)
{
    if (text && *text)
        json_object_set_string_member(object, name, text);
}

static JsonObject *object_of(const CaseResult *result)
{
    JsonObject *object = json_object_new();
    json_object_set_boolean_member(object, "passed", results_case_passes(result));
    add_text(object, "skipped", result->skipped);
    add_text(object, "failure", result->failure);
    add_text(object, "stderr", result->failure ? result->said : NULL);
    add_findings(object, "figures", &result->own);
    add_findings(object, "reference", &result->reference);
    if (!result->regressions)
        return object;
    JsonArray *keys = json_array_new();
    for (guint i = 0; i < result->regressions->len; i++)
        json_array_add_string_element(keys,
                                      g_array_index(result->regressions, Lapse, i).figure->key);
    json_object_set_array_member(object, "worse", keys);
    return object;
}

char *results_file_text(const Results *results)
{
    JsonObject *root = json_object_new();
    g_autofree char *verdict = results_verdict(results);
    json_object_set_int_member(root, FORMAT_KEY, FORMAT_VERSION);
    add_text(root, "version", ccdtg_version());
    add_text(root, "command", results->command);
    json_object_set_object_member(root, "settings", settings_of(results));
    json_object_set_boolean_member(root, "passed", results_pass(results));
    add_text(root, "verdict", verdict);
    JsonObject *cases = json_object_new();
    for (guint i = 0; i < results->cases->len; i++) {
        const CaseResult *result = results_case(results, i);
        json_object_set_object_member(cases, result->tested->name, object_of(result));
    }
    json_object_set_object_member(root, "cases", cases);
    return json_text(root, true);
}

static bool check_settings(JsonObject *theirs, JsonObject *ours, GError **error)
{
    g_autoptr(GList) names =
        g_list_concat(json_object_get_members(ours), json_object_get_members(theirs));
    for (const GList *name = names; name; name = name->next) {
        const char *then = json_file_text(theirs, name->data);
        const char *now = json_file_text(ours, name->data);
        if (g_strcmp0(then, now) != 0)
            return error_file(error, "it was made with %s as %s, and this run has %s",
                              (char *)name->data, then ? then : "the default",
                              now ? now : "the default");
    }
    return true;
}

/* A figure that is not a number would otherwise pass for one that the baseline lacks. */
static bool check_figures(JsonObject *cases, GError **error)
{
    g_autoptr(GList) names = json_object_get_members(cases);
    for (const GList *name = names; name; name = name->next) {
        JsonObject *figures = json_file_object(json_file_object(cases, name->data), "figures");
        g_autoptr(GList) keys = figures ? json_object_get_members(figures) : NULL;
        for (const GList *key = keys; key; key = key->next) {
            if (figures_find(key->data) && isnan(json_file_number(figures, key->data)) &&
                !JSON_NODE_HOLDS_NULL(json_object_get_member(figures, key->data)))
                return error_file(error, "%s of %s is not a number", (char *)key->data,
                                  (char *)name->data);
        }
    }
    return true;
}

static bool check_baseline(JsonObject *baseline, const Results *results, GError **error)
{
    const double version = json_file_number(baseline, FORMAT_KEY);
    JsonObject *settings = json_file_object(baseline, "settings");
    JsonObject *cases = json_file_object(baseline, "cases");
    if (version > FORMAT_VERSION)
        return error_file(error, "it has format %g, which needs a newer ccdtg", version);
    if (version != FORMAT_VERSION || !settings || !cases)
        return error_file(error, "it is not the results.json of a bench");
    g_autoptr(JsonObject) ours = settings_of(results);
    return check_settings(settings, ours, error) && check_figures(cases, error);
}

JsonObject *results_file_read_baseline(const char *path, const Results *results, GError **error)
{
    g_autoptr(JsonObject) baseline = json_file_read(path, error);
    if (baseline && check_baseline(baseline, results, error))
        return g_steal_pointer(&baseline);
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "cannot use the baseline \"%s\": ", name);
    return NULL;
}

static void compare_case(JsonObject *figures, CaseResult *result)
{
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(&result->own, i)); i++) {
        const double value = json_file_number(figures, figure->key);
        if (json_object_has_member(figures, figure->key))
            findings_add(&result->baseline, figure->key, isnan(value) ? INFINITY : value);
    }
    result->regressions = results_lapses(&result->own, &result->baseline, 1);
}

void results_file_compare(JsonObject *baseline, Results *results, bool is_whole)
{
    JsonObject *cases = json_file_object(baseline, "cases");
    g_autoptr(GList) names = json_object_get_members(cases);
    results->has_baseline = true;
    for (const GList *name = names; name; name = name->next) {
        JsonObject *figures = json_file_object(json_file_object(cases, name->data), "figures");
        guint i = 0;
        while (i < results->cases->len &&
               strcmp(results_case(results, i)->tested->name, name->data) != 0)
            i++;
        CaseResult *result = i < results->cases->len ? results_case(results, i) : NULL;
        if (figures && result && !result->skipped)
            compare_case(figures, result);
        else if (figures && (result || is_whole))
            g_ptr_array_add(results->lost, g_strdup(name->data));
    }
}
