#include "tools/bench/report.h"

#include <math.h>

#include "analysis/metrics.h"
#include "tools/bench/markup.h"
#include "tools/output/plot.h"

static const char STYLE[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#1f2937;background:#f3f4f6;margin:0}"
    "main{max-width:1120px;margin:auto;padding:24px 16px}"
    "section{background:#fff;border-radius:8px;padding:16px 20px;margin:16px 0;overflow-x:auto}"
    "h1{margin:0;font-size:26px}h2{margin:0;font-size:19px}p{margin:4px 0 12px}"
    "a{color:#1d4ed8;text-decoration:none}code{overflow-wrap:anywhere}"
    ".verdict{border-left:8px solid}.verdict h2{font-size:22px}.verdict p{color:#1f2937}"
    ".pass{color:#15803d}.fail{color:#b91c1c}.behind{color:#b45309}.note{color:#6b7280}"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}.wide{width:100%}"
    "th,td{padding:3px 10px;border-bottom:1px solid #e5e7eb;text-align:left;vertical-align:top}"
    "th{color:#6b7280;font-weight:500}.number{text-align:right;white-space:nowrap}"
    "td:first-child{white-space:nowrap}td.fail{background:#fee2e2;font-weight:600}"
    "td.behind{background:#fef3c7;font-weight:600}"
    ".row{display:flex;flex-wrap:wrap;gap:12px 24px;justify-content:space-between;"
    "align-items:flex-start}svg{max-width:100%;height:auto}"
    ".crops{display:grid;grid-template-columns:repeat(auto-fit,minmax(160px,1fr));gap:10px;"
    "margin-top:14px}figure{margin:0}img{width:100%;display:block;outline:1px solid #d1d5db}"
    ".close img{image-rendering:pixelated}figcaption{font-size:13px;color:#6b7280}"
    "pre{background:#1f2937;color:#f9fafb;padding:10px;border-radius:6px;white-space:pre-wrap}"
    "summary{cursor:pointer;color:#6b7280;margin-top:8px}";

static void add_number(GString *page, const Figure *figure, const char *mood)
{
    if (!figure)
        markup_append(page, "<td class='number'>–</td>");
    else if (isinf(figure->value))
        markup_append(page, "<td class='number %s'>∞</td>", mood);
    else
        g_string_append_printf(page, "<td class='number %s'>%.*f</td>", mood,
                               figures_decimals(figure->info), figure->value);
}

static bool is_among(const GArray *lapses, const Figure *figure)
{
    for (guint i = 0; lapses && i < lapses->len; i++) {
        if (g_array_index(lapses, Lapse, i).figure == figure)
            return true;
    }
    return false;
}

static void add_headings(GString *page, const Results *results)
{
    markup_append(page, "<th>figure</th><th class='number'>%s</th>",
                  results->command ? "this ISP" : "reference ISP");
    if (results->has_baseline)
        markup_append(page, "<th class='number'>baseline</th>");
    if (results->command)
        markup_append(page, "<th class='number'>reference ISP</th>");
}

static void add_cells(GString *page, const Results *results, const CaseResult *result,
                      const Figure *figure)
{
    g_autoptr(GArray) shortfalls = results_shortfalls(result);
    markup_append(page, "<td>%s <span class='note'>%s %s</span></td>", figure->key,
                  figure->info->unit, figure->subject ? figure->subject : "");
    add_number(page, figure,
               is_among(result->regressions, figure) ? "fail"
               : is_among(shortfalls, figure)        ? "behind"
                                                     : "");
    if (results->has_baseline)
        add_number(page, findings_find(&result->baseline, figure->key), "");
    if (results->command)
        add_number(page, findings_find(&result->reference, figure->key), "");
}

static void add_figures(GString *page, const Results *results, const CaseResult *result,
                        bool numbered)
{
    markup_append(page, "<table><tr>");
    add_headings(page, results);
    markup_append(page, "<th>best</th></tr>\n");
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(&result->own, i)); i++) {
        const FigureInfo *info = figure->info;
        if (figures_is_numbered(info) != numbered)
            continue;
        markup_append(page, "<tr>");
        add_cells(page, results, result, figure);
        if (info->better == BETTER_NEARER)
            markup_append(page, "<td class='note'>%g</td></tr>\n", info->ideal);
        else
            markup_append(page, "<td class='note'>%s</td></tr>\n",
                          info->better == BETTER_HIGHER ? "high" : "low");
    }
    markup_append(page, "</table>\n");
}

static void add_crops(GString *page, const Results *results, const Crops *crops)
{
    const char *const captions[CROPS] = {results->command ? "this ISP" : "reference ISP",
                                         "reference ISP", "truth", "error"};
    markup_append(page, "<div class='crops%s'>\n", crops->place.width ? " close" : "");
    for (int32_t i = 0; i < CROPS; i++) {
        if (!crops->pngs[i])
            continue;
        g_autofree char *data = g_base64_encode(g_bytes_get_data(crops->pngs[i], NULL),
                                                g_bytes_get_size(crops->pngs[i]));
        g_string_append_printf(page,
                               "<figure><img alt='%s' style='aspect-ratio:%.4f' "
                               "src='data:image/png;base64,%s'><figcaption>%s",
                               captions[i], crops->aspect, data, captions[i]);
        if (i == CROP_OWN && crops->place.width)
            markup_append(page, ", where it is worst: %d, %d", crops->place.x, crops->place.y);
        if (i == CROP_ERROR)
            markup_append(page, ": black is ΔE 0, red %d, white %d", ERROR_MAP_TOP_DELTA_E / 2,
                          ERROR_MAP_TOP_DELTA_E);
        markup_append(page, "</figcaption></figure>\n");
    }
    markup_append(page, "</div>\n");
}

static void add_measurements(GString *page, const Results *results, const CaseResult *result)
{
    const Findings *own = &result->own;
    if (own->warning)
        markup_append(page, "<p class='behind'>Note: %s.</p>\n", own->warning);
    markup_append(page, "<div class='row'><div>\n");
    add_figures(page, results, result, false);
    if (figures_is_numbered(findings_at(own, own->figures->len - 1)->info)) {
        markup_append(page, "<details><summary>One by one</summary>\n");
        add_figures(page, results, result, true);
        markup_append(page, "</details>\n");
    }
    markup_append(page, "</div>\n");
    g_autofree char *svg = own->curve_count ? plot_svg(result->tested->kind, own,
                                                       results->command ? &result->reference : NULL)
                                            : NULL;
    g_string_append_printf(page, "%s</div>\n", svg ? svg : "");
}

static void add_case(GString *page, const Results *results, guint index)
{
    const CaseResult *result = results_case(results, index);
    markup_append(page, "<section id='case-%u'><h2>%s</h2><p class='note'>%s</p>\n", index,
                  result->tested->name, result->tested->about);
    if (result->skipped)
        markup_append(page, "<p>Skipped, since with this camera %s.</p>\n", result->skipped);
    if (result->failure)
        markup_append(page, "<p class='fail'>The ISP %s.</p>\n", result->failure);
    if (result->failure && result->said && *result->said)
        markup_append(page, "<pre>%s</pre>\n", result->said);
    if (result->own.figures)
        add_measurements(page, results, result);
    if (result->crops.pngs[CROP_OWN])
        add_crops(page, results, &result->crops);
    markup_append(page, "</section>\n");
}

/* The regressions if there are any, and else where it is behind the reference ISP. */
static void add_findings(GString *page, const Results *results)
{
    g_autoptr(GString) rows = g_string_new(NULL);
    const bool passes = results_pass(results);
    for (guint i = 0; i < results->cases->len; i++) {
        const CaseResult *result = results_case(results, i);
        g_autoptr(GArray) shortfalls = results_shortfalls(result);
        const GArray *lapses = passes || !results->has_baseline ? shortfalls : result->regressions;
        if (result->failure)
            markup_append(rows,
                          "<tr><td><a href='#case-%u'>%s</a></td><td class='fail' colspan='5'>"
                          "The ISP %s</td></tr>\n",
                          i, result->tested->name, result->failure);
        for (guint j = 0; lapses && j < lapses->len; j++) {
            const Figure *figure = g_array_index(lapses, Lapse, j).figure;
            if (j > 0 && figures_is_numbered(figure->info))
                break;
            markup_append(rows, "<tr><td><a href='#case-%u'>%s</a></td>", i,
                          j ? "" : result->tested->name);
            add_cells(rows, results, result, figure);
            markup_append(rows, "<td>%s</td></tr>\n", figure->info->suspect);
        }
    }
    for (guint i = 0; i < results->lost->len; i++)
        markup_append(rows,
                      "<tr><td>%s</td><td class='fail' colspan='5'>The baseline has this case, and "
                      "it did not run</td></tr>\n",
                      (const char *)results->lost->pdata[i]);
    if (rows->len == 0)
        return;
    markup_append(page, "<section><h2>%s</h2><table class='wide'><tr><th>case</th>",
                  passes ? "Where it is behind" : "What is wrong");
    add_headings(page, results);
    g_string_append_printf(page, "<th>look at</th></tr>\n%s</table></section>\n", rows->str);
}

static void add_summary(GString *page, const Results *results)
{
    g_autofree char *verdict = results_verdict(results);
    const bool passes = results_pass(results);
    bool is_behind = false;
    for (guint i = 0; !results->has_baseline && i < results->cases->len; i++) {
        g_autoptr(GArray) shortfalls = results_shortfalls(results_case(results, i));
        is_behind |= shortfalls->len > 0;
    }
    markup_append(page, "<section class='verdict %s'><h2>%s</h2><p>%s.</p>\n",
                  !passes     ? "fail"
                  : is_behind ? "behind"
                              : "pass",
                  !passes     ? "Failed"
                  : is_behind ? "It runs, with weak points"
                              : "Passed",
                  verdict);
    for (guint i = 0; i < results->cases->len; i++)
        markup_append(page, "%s<a href='#case-%u'%s>%s</a>\n", i ? "· " : "", i,
                      results_case_passes(results_case(results, i)) ? "" : " class=fail",
                      results_case(results, i)->tested->name);
    markup_append(page, "</section>\n");
}

char *report_text(const Results *results)
{
    GString *page = g_string_new(NULL);
    g_string_append_printf(page,
                           "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
                           "<meta name='viewport' content='width=device-width,initial-scale=1'>"
                           "<title>ISP bench: %s</title>\n<style>%s</style></head><body><main>\n",
                           results->format.sensor, STYLE);
    markup_append(page, "<h1>ISP bench</h1><p><code>%s</code><br><span class='note'>ccdtg %s",
                  results->command ? results->command : "The reference ISP", ccdtg_version());
    g_auto(GStrv) pairs = results_settings(results);
    for (char **pair = pairs; *pair; pair += 2)
        markup_append(page, " · %s=%s", pair[0], pair[1]);
    markup_append(page, "%s</span></p>\n", results->blind ? " · blind to the light" : "");
    add_summary(page, results);
    add_findings(page, results);
    for (guint i = 0; i < results->cases->len; i++)
        add_case(page, results, i);
    markup_append(page, "<p class='note'>Red is worse than the baseline by more than the figure’s "
                        "tolerance. Amber is behind the reference ISP by three times that. The "
                        "manual’s page analyze.md defines each figure.</p></main></body></html>\n");
    return g_string_free(page, FALSE);
}
