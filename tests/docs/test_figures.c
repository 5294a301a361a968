/* The manual's measured figures against the product. Speeds are the benchmark's. */
#include <json-glib/json-glib.h>

#include "sensor/catalogue.h"
#include "tests/support/lab.h"

static const char *section(const char *page, const char *heading)
{
    const char *text = run_ok(
        "awk '/^## / {inside = ($0 == \"## %s\")} inside' \"$SOURCE_ROOT/%s\"", heading, page);
    ck_assert_msg(*text, "%s has no section %s", page, heading);
    return text;
}

/* The parts of `text` that the pattern's first group matches, up to a NULL. They need no freeing.
 */
static const char **matches(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    GPtrArray *found = g_ptr_array_new();
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL))
        g_ptr_array_add(found, keep(g_match_info_fetch(match, 1)));
    g_ptr_array_add(found, NULL);
    return keep(g_ptr_array_free(found, FALSE));
}

static guint count(const char **texts)
{
    return g_strv_length((char **)texts);
}

/* Without the table's head. */
static const char **table_rows(const char *text)
{
    const char **rows = matches("^(\\|.*\\|)$", text);
    ck_assert_uint_gt(count(rows), 2);
    return rows + 2;
}

static const char **cells_of(const char *row)
{
    return matches("\\| *([^|]*?) *(?=\\|)", row);
}

/* The first number that the pattern finds must be `value`, rounded to two figures or more. */
static void assert_printed(const char *pattern, const char *text, double value)
{
    const char *printed = matches(pattern, text)[0];
    ck_assert_msg(printed, "no %s in: %s", pattern, text);
    const char *point = strchr(printed, '.');
    const char *due = keep(g_strdup_printf("%.*f", point ? (int)strlen(point + 1) : 0, value));
    ck_assert_msg(strcmp(printed, due) == 0, "the manual has %s for %s, in: %s", printed, due,
                  text);
    ck_assert_uint_ge(count(matches("([0-9])", printed + strspn(printed, "0."))), 2);
}

static const char *limits_text(JsonObject *result)
{
    static const char *const WORDS[][3] = {
        {"min", "", " or more"}, {"max", "up to ", ""}, {"typical", ", typically ", ""}};
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++) {
        if (!json_object_get_null_member(result, WORDS[i][0]))
            g_string_append_printf(text, "%s%g%s", WORDS[i][1],
                                   json_object_get_double_member(result, WORDS[i][0]), WORDS[i][2]);
    }
    return keep(g_string_free(text, FALSE));
}

static double measured(JsonObject *results, const char *symbol, const char *member)
{
    return json_object_get_double_member(json_object_get_object_member(results, symbol), member);
}

START_TEST(the_measured_table_and_the_headline_are_what_measure_gives)
{
    g_autoptr(JsonNode) root = json_from_string(run_ok("ccdtg measure --json"), NULL);
    JsonObject *results = json_node_get_object(root);
    const char *table = section("docs/sensor-model.md", "Measured");
    const char **entries = matches("(\\| [\\wΔ]+ \\| [0-9.]+ [^|]+\\|[^|]+\\|)", table);
    ck_assert_uint_eq(count(entries), json_object_get_size(results));
    for (; *entries; entries++) {
        const char **cells = cells_of(*entries);
        g_autoptr(GString) symbol = g_string_new(cells[0]);
        g_string_replace(symbol, "Δ", "d", 1);
        JsonObject *result = json_object_get_object_member(results, symbol->str);
        ck_assert_msg(result, "nothing measures %s", cells[0]);
        assert_printed("\\| ([0-9.]+) ", *entries, measured(results, symbol->str, "value"));
        ck_assert_str_eq(strchr(cells[1], ' ') + 1, json_object_get_string_member(result, "unit"));
        ck_assert_str_eq(cells[2], limits_text(result));
    }

    const char *headline = section("README.md", "Headline figures");
    assert_printed("([0-9.]+)\\smV\\sof\\ssensitivity", headline, measured(results, "S", "value"));
    assert_printed("typical\\s([0-9]+)", headline, measured(results, "S", "typical"));
    assert_printed("([0-9.]+)\\s%\\sof\\ssmear", headline, measured(results, "Sm", "value"));
}
END_TEST

static CcdtgFormat format_of(const char *sensor, const char *more)
{
    g_autoptr(CcdtgSettings) settings =
        settings_of("sensor=%s %s", (char *)keep(g_ascii_strdown(sensor, -1)), more);
    CcdtgPlan plan;
    ck_assert(ccdtg_plan(settings, &plan, NULL));
    return plan.format;
}

static const char *size_text(CcdtgRectangle size)
{
    return keep(g_strdup_printf("%d×%d", size.width, size.height));
}

static const char *rate_text(CcdtgFraction rate)
{
    return keep(rate.denominator == 1 ? g_strdup_printf("%d", rate.numerator)
                                      : g_strdup_printf("%d/%d", rate.numerator, rate.denominator));
}

static void check_sizes_and_rates(const char **cells, const char *mode)
{
    const char *sensor = matches("(ICX\\w+)", cells[0])[0];
    const CcdtgFormat format = format_of(sensor, keep(g_strconcat("mode=", mode, NULL)));
    const CcdtgFormat ntsc =
        format.interlaced ? format
                          : format_of(sensor, keep(g_strconcat("standard=ntsc mode=", mode, NULL)));
    if (format.af_shift < 0) {
        ck_assert_str_eq(cells[1], size_text(format.total));
        ck_assert_str_eq(cells[2], size_text(format.effective));
        ck_assert_str_eq(cells[3], size_text(format.picture));
    } else {
        ck_assert_str_eq(cells[1], keep(g_strdup_printf("as draft, %d or %d lines high",
                                                        format.total.height, ntsc.total.height)));
    }
    ck_assert_str_eq(cells[4], keep(g_strdup_printf("%d/%d", format.pixel_aspect.numerator,
                                                    format.pixel_aspect.denominator)));
    ck_assert_str_eq(
        cells[5],
        keep(g_strconcat(rate_text(format.frame_rate), format.interlaced ? ", " : "; ",
                         format.interlaced ? "interlaced" : rate_text(ntsc.frame_rate), NULL)));
}

START_TEST(the_sizes_and_rates_are_the_plans)
{
    const char *text = section("docs/elements.md", "Sizes and rates");
    for (const char **row = table_rows(text); *row; row++) {
        const char **cells = cells_of(*row);
        const char **modes = matches("`([^`]+)`", cells[0]);
        for (guint i = 0; i < MAX(count(modes), 1); i++)
            check_sizes_and_rates(cells, modes[i] ? modes[i] : "auto");
    }
    ck_assert_str_eq(matches("([0-9/]+)\\sfor\\sPAL", text)[0],
                     rate_text(format_of("icx252", "mechanical-shutter=true").frame_rate));
}
END_TEST

static void check_array(const char *sensor, const char **sizes, const char *cell_um,
                        const char *mosaic)
{
    const CcdtgFormat format = format_of(sensor, "mode=frame");
    const SensorPart *part = catalogue_find(format.sensor);
    ck_assert_str_eq(sizes[0], size_text(format.effective));
    ck_assert_str_eq(sizes[1],
                     size_text((CcdtgRectangle){0, 0, part->array->width, part->array->height}));
    ck_assert_str_eq(cell_um,
                     keep(g_strdup_printf("%g×%g", part->cell_width_um, part->cell_height_um)));

    g_autoptr(CcdtgSettings) settings = settings_of("sensor=%s mode=frame", format.sensor);
    CcdtgFacts facts;
    ck_assert(ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_EFFECTIVE,
                                   CCDTG_PIXELS_RAW16, &facts, NULL));
    ck_assert_str_eq(mosaic,
                     strchr(facts.cfa, ' ') ? keep(g_strdup_printf("`%s`", facts.cfa)) : "none");
}

START_TEST(the_arrays_are_the_sensors)
{
    const char *text = section("docs/sensor-model.md", "Arrays");
    const char *mosaic = NULL;
    guint checked = 0;
    for (const char **row = table_rows(text); *row; row++) {
        const char **cells = cells_of(*row);
        const char **sensors = matches("(ICX\\w+)", cells[0]);
        const char **likes = matches("(ICX\\w+)", cells[1]);
        const char **cells_um = matches("([0-9.]+×[0-9.]+)", cells[3]);
        ck_assert_uint_eq(count(cells_um), count(sensors));
        mosaic = strcmp(cells[4], "the same") == 0 ? mosaic : cells[4];
        for (guint i = 0; sensors[i]; i++, checked++) {
            const char *pattern =
                keep(g_strdup_printf("^(\\| %s \\|.*)", likes[0] ? likes[i] : ""));
            check_array(sensors[i], (likes[0] ? cells_of(matches(pattern, text)[0]) : cells) + 1,
                        cells_um[i], mosaic);
        }
    }
    ck_assert_str_eq(run_ok("ccdtg list --json | jq '[.formats[].sensor] | unique | length'"),
                     keep(g_strdup_printf("%u\n", checked)));
}
END_TEST

START_TEST(the_isps_accuracy_is_as_printed)
{
    const char *text = section("docs/isp.md", "Accuracy");
    const char **rows = table_rows(text);
    const char **sensors = cells_of(rows[-2]);
    for (guint i = 0; sensors[i]; i++) {
        const CcdtgFormat format = format_of(sensors[i], "");
        const Shot shot = first_picture("scene=chart sensor=%s", format.sensor);
        assert_printed("([0-9.]+)", cells_of(rows[0])[i],
                       chart_mean_delta_e(&shot, (double)format.pixel_aspect.numerator /
                                                     format.pixel_aspect.denominator));
    }

    /* An example lacks startup_leaks.c, so LeakSanitizer would report GLib's own table. */
    const char **scores =
        matches("([0-9.]+) dB", run_ok("ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 score_demosaic"));
    assert_printed("`bayer2rgb`\\s([0-9.]+)\\sdB", text, g_ascii_strtod(scores[0], NULL));
    assert_printed("scores\\s([0-9.]+)\\sdB", text, g_ascii_strtod(scores[1], NULL));
}
END_TEST

/* In a `console` block, a line that starts with "$ " is a command, and the lines after it are its
 * standard output. */
START_TEST(the_worked_examples_print_what_the_pages_show)
{
    const char *shown =
        run_ok("sed -n '/^```console$/,/^```$/{/^```/!p}' \"$SOURCE_ROOT\"/docs/*.md");
    const char **commands = matches("^\\$ (.*)$", shown);
    ck_assert_uint_gt(count(commands), 0);
    for (const char *rest = shown; *commands; commands++) {
        const char *printed = keep(g_strdup_printf("$ %s\n%s", *commands, run_ok("%s", *commands)));
        const char *next = strstr(rest, "\n$ ");
        const size_t length = next ? (size_t)(next + 1 - rest) : strlen(rest);
        ck_assert_str_eq(keep(g_strndup(rest, length)), printed);
        rest += length;
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_worked_examples_print_what_the_pages_show);
    tcase_add_test(tests, the_measured_table_and_the_headline_are_what_measure_gives);
    tcase_add_test(tests, the_sizes_and_rates_are_the_plans);
    tcase_add_test(tests, the_arrays_are_the_sensors);
    tcase_add_test(tests, the_isps_accuracy_is_as_printed);
}
