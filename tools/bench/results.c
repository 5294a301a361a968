#include "tools/bench/results.h"

/* Two good ISPs differ by more than a change to one of them should. */
static const double SHORTFALL_TOLERANCES = 3;

static void clear_case_result(gpointer data)
{
    CaseResult *result = data;
    g_free(result->skipped);
    g_free(result->failure);
    g_free(result->said);
    findings_clear(&result->own);
    findings_clear(&result->reference);
    findings_clear(&result->baseline);
    crops_clear(&result->crops);
    g_clear_pointer(&result->regressions, g_array_unref);
}

void results_init(Results *results)
{
    *results = (Results){.camera = ccdtg_settings_new(),
                         .cases = g_array_new(FALSE, TRUE, sizeof(CaseResult)),
                         .lost = g_ptr_array_new_with_free_func(g_free)};
    g_array_set_clear_func(results->cases, clear_case_result);
}

void results_clear(Results *results)
{
    g_free(results->command);
    g_clear_pointer(&results->battery, g_array_unref);
    ccdtg_settings_free(results->camera);
    g_array_unref(results->cases);
    g_ptr_array_unref(results->lost);
}

GArray *results_lapses(const Findings *own, const Findings *others, double tolerances)
{
    GArray *lapses = g_array_new(FALSE, FALSE, sizeof(Lapse));
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(own, i)); i++) {
        const Figure *other = findings_find(others, figure->key);
        const Lapse lapse = {figure, other ? other->value : figure->value};
        if (figures_worsening(figure->info, figure->value, lapse.other) >
            tolerances * figure->info->tolerance)
            g_array_append_val(lapses, lapse);
    }
    return lapses;
}

GArray *results_shortfalls(const CaseResult *result)
{
    GArray *lapses = results_lapses(&result->own, &result->reference, SHORTFALL_TOLERANCES);
    for (guint i = lapses->len; i > 0; i--) {
        if (figures_is_numbered(g_array_index(lapses, Lapse, i - 1).figure->info))
            g_array_remove_index(lapses, i - 1);
    }
    return lapses;
}

char *results_describe(const Lapse *lapse)
{
    const FigureInfo *info = lapse->figure->info;
    return g_strdup_printf("%s is %.*f%s%s, against %.*f", lapse->figure->key,
                           figures_decimals(info), lapse->figure->value, *info->unit ? " " : "",
                           info->unit, figures_decimals(info), lapse->other);
}

GStrv results_regression_lines(const CaseResult *result)
{
    if (!result->regressions || result->regressions->len == 0)
        return NULL;
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    const Lapse *lapses = &g_array_index(result->regressions, Lapse, 0);
    const bool counts_numbered = !figures_is_numbered(lapses[0].figure->info);
    guint counted = 0;
    for (const Lapse *lapse = lapses; lapse < lapses + result->regressions->len; lapse++) {
        const FigureInfo *info = lapse->figure->info;
        g_autofree char *text = results_describe(lapse);
        g_autofree char *line =
            g_strdup_printf("%s in the baseline (tolerance %g)", text, info->tolerance);
        if (counts_numbered && figures_is_numbered(info))
            counted++;
        else
            g_strv_builder_add(lines, line);
    }
    g_autofree char *rest =
        g_strdup_printf("figures of single patches or steps that are worse too: %u", counted);
    if (counted)
        g_strv_builder_add(lines, rest);
    return g_strv_builder_end(lines);
}

bool results_case_passes(const CaseResult *result)
{
    return !result->failure && !(result->regressions && result->regressions->len > 0);
}

bool results_pass(const Results *results)
{
    bool passes = results->lost->len == 0;
    for (guint i = 0; i < results->cases->len; i++)
        passes &= results_case_passes(results_case(results, i));
    return passes;
}

static const char *plural(guint count)
{
    return count == 1 ? "" : "s";
}

char *results_verdict(const Results *results)
{
    guint measured = 0;
    guint failed = 0;
    guint worse = 0;
    guint behind = 0;
    for (guint i = 0; i < results->cases->len; i++) {
        const CaseResult *result = results_case(results, i);
        g_autoptr(GArray) shortfalls = results_shortfalls(result);
        measured += !result->skipped;
        failed += result->failure != NULL;
        worse += result->regressions ? result->regressions->len : 0;
        behind += shortfalls->len;
    }
    GString *verdict = g_string_new(NULL);
    if (failed)
        g_string_append_printf(verdict, "%u of %u case%s failed", failed, measured,
                               plural(measured));
    else
        g_string_append_printf(verdict, "%u case%s ran", measured, plural(measured));
    if (worse)
        g_string_append_printf(verdict, "; %u figure%s got worse than the baseline", worse,
                               plural(worse));
    else if (results->has_baseline)
        g_string_append(verdict, "; no figure got worse than the baseline");
    if (results->lost->len)
        g_string_append_printf(verdict, "; %u of the baseline's did not run", results->lost->len);
    if (behind)
        g_string_append_printf(verdict, "; %u figure%s well behind the reference ISP", behind,
                               behind == 1 ? " is" : "s are");
    else if (results->command && failed < measured)
        g_string_append(verdict, "; no figure is well behind the reference ISP");
    return g_string_free(verdict, FALSE);
}

GStrv results_settings(const Results *results)
{
    /* A preset shows in the values that it gives. The battery sets the rest, or has no use for
     * them. */
    static const char *const UNLISTED[] = {"preset", "n-threads", "output",   "exposure-time",
                                           "sensor", "mode",      "standard", NULL};
    g_autoptr(CcdtgSettings) defaults = ccdtg_settings_new();
    g_autoptr(GStrvBuilder) pairs = g_strv_builder_new();
    const CcdtgFormat *format = &results->format;
    g_strv_builder_add_many(pairs, "sensor", format->sensor, "mode", format->mode, "standard",
                            format->standard, NULL);
    const CcdtgSettingInfo *info = NULL;
    for (size_t i = 0; (info = ccdtg_setting_at(i)); i++) {
        g_autofree char *value = ccdtg_settings_get(results->camera, info->name);
        g_autofree char *initial = ccdtg_settings_get(defaults, info->name);
        if (g_strcmp0(value, initial) == 0 || g_strv_contains(UNLISTED, info->name))
            continue;
        /* The same file lies in another folder on another machine. */
        g_autofree char *shown = info->type == CCDTG_SETTING_PATH
                                     ? g_filename_display_basename(value)
                                     : g_steal_pointer(&value);
        g_strv_builder_add_many(pairs, info->name, shown, NULL);
    }
    return g_strv_builder_end(pairs);
}
