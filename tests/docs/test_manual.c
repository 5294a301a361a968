/* The manual against the product. */
#include "ccdtg.h"
#include "tests/support/pipeline.h"

static const char *const PAGES_WITH_COMMANDS[] = {"analogue.md", "analyze.md",   "automatic.md",
                                                  "command.md",  "composite.md", "drive.md",
                                                  "tutorial.md", "v4l2.md",      "webcam.md"};

START_TEST(its_commands_run_as_written)
{
    run_ok("sed -n '/^```sh$/,/^```$/{/^```/!p}' \"$SOURCE_ROOT/docs/%s\" > commands && test -s "
           "commands",
           PAGES_WITH_COMMANDS[_i]);
    run_ok("xvfb-run -a bash -e commands");
}
END_TEST

START_TEST(no_other_page_has_such_commands)
{
    ck_assert_str_eq(run_ok("cd \"$SOURCE_ROOT/docs\" && grep -l '^```sh$' *.md | xargs"),
                     "analogue.md analyze.md automatic.md command.md composite.md drive.md "
                     "tutorial.md v4l2.md webcam.md\n");
}
END_TEST

/* They would play for ever, so each is given an end. */
START_TEST(the_readmes_commands_run)
{
    run_ok(
        "mkdir readme && cd readme && /usr/bin/convert rose: photo.jpg && "
        "grep -oP '^\\| \\[.*\\| `\\K.*(?=` \\|$)' \"$SOURCE_ROOT/README.md\" | "
        "grep -E '^(gst-launch|ccdtg |/usr/bin)' | sed 's/ccdtgsrc/& num-buffers=2/' > commands && "
        "test $(wc -l < commands) = 9 && xvfb-run -a bash -e commands");
}
END_TEST

static void assert_documented(const char *manual, const char *name)
{
    ck_assert_msg(strstr(manual, keep(g_strdup_printf("`%s`", name))), "the manual lacks %s", name);
}

static const char *const ELEMENTS[] = {"ccdtgsrc", "ccdtgfilter", "ccdtgisp", "ccdtgscore",
                                       "ccdtgtv"};

START_TEST(it_has_every_property_and_value)
{
    const char *manual = run_ok("cd \"$SOURCE_ROOT/docs\" && cat elements.md sensor-model.md");
    gst_init(NULL, NULL);
    g_autoptr(GstElement) element =
        gst_object_ref_sink(gst_element_factory_make(ELEMENTS[_i], NULL));
    guint count = 0;
    GParamSpec **specs = keep(g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count));
    for (guint i = 0; i < count; i++) {
        const CcdtgSettingInfo *info = ccdtg_setting_named(specs[i]->name);
        if (specs[i]->owner_type == G_OBJECT_TYPE(element))
            assert_documented(manual, specs[i]->name);
        for (const CcdtgChoice *choice = info ? info->choices : NULL; choice && choice->name;
             choice++)
            assert_documented(manual, choice->name);
    }
}
END_TEST

/* Whether the text has that number, as digits, as a power of ten or with a plus-minus sign. */
static bool mentions(const char *text, double number)
{
    static const char *const POWERS[] = {[4] = "10⁴", "10⁵", "10⁶", "10⁷", [15] = "10¹⁵"};
    if (number < 0 && strstr(text, "±10"))
        number = -number;
    for (size_t i = 0; i < G_N_ELEMENTS(POWERS); i++) {
        if (POWERS[i] && number == pow(10, (double)i) && strstr(text, POWERS[i]))
            return true;
    }
    if (number > 1 && number != floor(number))
        return strstr(text, keep(g_strdup_printf(" %g ", number))) != NULL;
    return g_regex_match_simple(
        keep(g_strdup_printf("(?<![-0-9.])(%.0f|±%.0f)(?![0-9.⁴-⁹¹])", number, fabs(number))), text,
        0, 0);
}

static void assert_row_agrees(const char *values, const GParamSpec *spec, bool gives_default)
{
    const CcdtgSettingInfo *info = ccdtg_setting_named(spec->name);
    g_autofree char *initial =
        gst_value_serialize(g_param_spec_get_default_value((GParamSpec *)spec));
    if (G_IS_PARAM_SPEC_ENUM(spec) || G_IS_PARAM_SPEC_BOOLEAN(spec)) {
        const char *name = G_IS_PARAM_SPEC_BOOLEAN(spec)
                               ? initial
                               : g_enum_get_value(G_PARAM_SPEC_ENUM(spec)->enum_class,
                                                  G_PARAM_SPEC_ENUM(spec)->default_value)
                                     ->value_nick;
        ck_assert_msg(g_str_has_prefix(values, keep(g_strdup_printf(" `%s`", name))),
                      "%s starts as %s", spec->name, name);
    } else if (info && !info->choices && spec->value_type != G_TYPE_STRING) {
        ck_assert_msg(!gives_default ||
                          g_ascii_strtod(values, NULL) == g_ascii_strtod(initial, NULL),
                      "%s starts as %s", spec->name, initial);
        ck_assert_msg(strcmp(spec->name, "flat-color") == 0 ||
                          (mentions(values, info->maximum) &&
                           (!gives_default || mentions(values, info->minimum))),
                      "%s goes from %g to %g", spec->name, info->minimum, info->maximum);
    }
}

static const char *const PROPERTY_TABLES[] = {
    "sed -n '/^## Camera properties/,/^## S/p' elements.md",
    "sed -n '/^## Figures/,/^## E/p' sensor-model.md",
};

START_TEST(its_tables_of_properties_agree_with_the_element)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera");
    g_auto(GStrv) rows = g_strsplit(
        run_ok("cd \"$SOURCE_ROOT/docs\" && %s | grep '^| `'", PROPERTY_TABLES[_i]), "\n", -1);
    for (char **row = rows; **row; row++) {
        g_auto(GStrv) cells = g_strsplit(*row, "|", -1);
        const char *name = g_strstrip(g_strdelimit(cells[1], "`", ' '));
        const GParamSpec *spec =
            g_object_class_find_property(G_OBJECT_GET_CLASS(pipeline->camera), name);
        ck_assert_msg(spec, "the element has no %s", name);
        ck_assert(!(spec->flags & G_PARAM_WRITABLE) == (strstr(cells[2], "read-only") != NULL));
        if (spec->flags & G_PARAM_WRITABLE)
            assert_row_agrees(cells[2], spec, _i == 0);
    }
}
END_TEST

START_TEST(the_man_page_has_every_option_and_no_fault)
{
    const Run page = run("groff -man -ww -Tascii -P-cbou -rLL=400n \"$(command -v ccdtg).1\"");
    ck_assert_str_eq(page.err, "");
    g_auto(GStrv) options =
        g_strsplit(run_ok("for command in $(ccdtg --help | grep -oP '^  \\K[a-z]+'); do ccdtg "
                          "$command --help-all; done | "
                          "grep -oP '^  (-., )?\\K--(?!help)[a-z-]+' | sort -u"),
                   "\n", -1);
    ck_assert_uint_gt(g_strv_length(options), 50);
    for (char **option = options; *option; option++)
        ck_assert_msg(strstr(page.out, *option), "the man page lacks %s", *option);
}
END_TEST

START_TEST(help_has_each_setting_once_and_in_the_manuals_order)
{
    const char *help = run_ok("ccdtg capture --help-camera | sed '1,/^Camera settings:/d' | grep "
                              "-oP '^(  --\\K[a-z-]+|[A-Z][a-z ]+(?=:$))'");
    g_auto(GStrv) lines = g_strsplit(help, "\n", -1);
    size_t settings = 0;
    for (; ccdtg_setting_at(settings); settings++)
        ck_assert_msg(g_strv_contains((const char *const *)lines, ccdtg_setting_at(settings)->name),
                      "the help lacks %s", ccdtg_setting_at(settings)->name);
    ck_assert(g_str_has_prefix(help, "Start with these\nsensor\nmode\nshutter\nscene\noutput\n"));

    /* The figures have a table on another page, and some properties are no settings. */
    g_auto(GStrv) manual = g_strsplit(
        run_ok("sed -n '/^## Camera properties/,/^## S/p' \"$SOURCE_ROOT/docs/elements.md\" | grep "
               "-oP '^(### \\K.*|\\| `\\K[a-z-]+)'"),
        "\n", -1);
    char **line = lines;
    size_t headings = 0;
    for (char **row = manual; **row; row++) {
        if (g_ascii_islower(**row) && !ccdtg_setting_named(*row))
            continue;
        while (g_ascii_isupper(**row) && g_ascii_islower(**line) &&
               !g_strv_contains((const char *const *)manual, *line))
            line++;
        ck_assert_str_eq(*row, *line);
        headings += g_ascii_isupper(**line++);
    }
    ck_assert_uint_eq(g_strv_length(lines) - 1, settings + headings);
}
END_TEST

/* The last word is the one being typed. */
static const char *const COMPLETIONS[][2] = {
    {"t", "timing trace"},
    {"capture --fo", "--focus-offset --folder --format"},
    {"capture --shu", "--shutter"},
    {"trace --mode a", "auto af1 af2"},
    {"trace --standard = ", "auto pal ntsc"},
    {"list --sensor = icx25", "icx252aq icx252 icx252ak"},
    {"capture --gain ''", ""},
    {"nothing --m", ""},
};

START_TEST(bash_completes_commands_options_and_values)
{
    ck_assert_str_eq(
        run_ok(
            "source \"$SOURCE_ROOT/tools/completion.bash\"; COMP_WORDS=(ccdtg %s); "
            "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _ccdtg ccdtg; printf %%s \"${COMPREPLY[*]}\"",
            COMPLETIONS[_i][0]),
        COMPLETIONS[_i][1]);
}
END_TEST

START_TEST(it_has_every_fact)
{
    const char *manual = run_ok("cat \"$SOURCE_ROOT/docs/meta.md\"");
    for (size_t i = 0; ccdtg_fact_at(i); i++)
        assert_documented(manual, ccdtg_fact_at(i)->name);
}
END_TEST

START_TEST(its_links_lead_to_files)
{
    ck_assert_str_eq(run_ok("cd \"$SOURCE_ROOT\" && for page in README.md docs/*.md; do "
                            "for link in $(grep -oP '\\]\\(\\K[^)#]+' $page); do "
                            "test -e $(dirname $page)/$link || echo $link; done; done"),
                     "");
}
END_TEST

START_TEST(the_architecture_names_real_files_and_functions)
{
    ck_assert_str_eq(
        run_ok(
            "cd \"$SOURCE_ROOT\" && page=docs/architecture.md; "
            "for path in $(grep -oP '`\\K[a-z4.]+[a-z2]/[\\w./-]*(?=[` ])' $page); do "
            "test -e $path || [[ $path = build/* ]] || echo $path; done; "
            "for name in $(grep -oP '`\\K([a-z]+_\\w+|[A-Z][a-z]\\w+)(?=`)' $page); do "
            "grep -rqw --include='*.[ch]' $name analysis camera core gst image include isp scene "
            "sensor || "
            "echo $name; done"),
        "");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, its_commands_run_as_written, PAGES_WITH_COMMANDS);
    tcase_add_test(tests, help_has_each_setting_once_and_in_the_manuals_order);
    ADD_TABLE_TEST(tests, it_has_every_property_and_value, ELEMENTS);
    tcase_add_test(tests, no_other_page_has_such_commands);
    tcase_add_test(tests, the_readmes_commands_run);
    ADD_TABLE_TEST(tests, its_tables_of_properties_agree_with_the_element, PROPERTY_TABLES);
    tcase_add_test(tests, the_man_page_has_every_option_and_no_fault);
    ADD_TABLE_TEST(tests, bash_completes_commands_options_and_values, COMPLETIONS);
    tcase_add_test(tests, it_has_every_fact);
    tcase_add_test(tests, its_links_lead_to_files);
    tcase_add_test(tests, the_architecture_names_real_files_and_functions);
}
