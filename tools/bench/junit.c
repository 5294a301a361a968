#include "tools/bench/junit.h"

#include "tools/bench/markup.h"

static void add_case(GString *xml, const CaseResult *result, const char *sensor)
{
    markup_append(xml, "  <testcase classname=\"ccdtg.%s\" name=\"%s\">\n", sensor,
                  result->tested->name);
    g_auto(GStrv) lines = results_regression_lines(result);
    g_autofree char *worse = lines ? g_strjoinv("\n", lines) : NULL;
    if (result->skipped)
        markup_append(xml, "    <skipped message=\"%s\"/>\n", result->skipped);
    if (result->failure)
        markup_append(xml, "    <failure type=\"run\" message=\"The ISP %s\">%s</failure>\n",
                      result->failure, result->said ? result->said : "");
    if (worse)
        markup_append(xml, "    <failure type=\"regression\" message=\"%s\">%s</failure>\n",
                      lines[0], worse);
    g_string_append(xml, "    <system-out>");
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(&result->own, i)); i++)
        markup_append(xml, "%s=%.4f\n", figure->key, figure->value);
    g_string_append(xml, "</system-out>\n  </testcase>\n");
}

char *junit_text(const Results *results)
{
    guint failures = results->lost->len;
    guint skipped = 0;
    for (guint i = 0; i < results->cases->len; i++) {
        failures += !results_case_passes(results_case(results, i));
        skipped += results_case(results, i)->skipped != NULL;
    }
    GString *xml = g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    markup_append(xml,
                  "<testsuite name=\"ccdtg bench\" tests=\"%u\" failures=\"%u\" errors=\"0\" "
                  "skipped=\"%u\">\n",
                  results->cases->len + results->lost->len, failures, skipped);
    for (guint i = 0; i < results->cases->len; i++)
        add_case(xml, results_case(results, i), results->format.sensor);
    for (guint i = 0; i < results->lost->len; i++)
        markup_append(xml,
                      "  <testcase classname=\"ccdtg.baseline\" name=\"%s\"><failure type=\"lost\" "
                      "message=\"The baseline has this case, and it did not run\"/></testcase>\n",
                      (const char *)results->lost->pdata[i]);
    g_string_append(xml, "</testsuite>\n</testsuites>\n");
    return g_string_free(xml, FALSE);
}
