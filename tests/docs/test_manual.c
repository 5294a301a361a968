/* The manual against the product. */
#include "ccdtg.h"
#include "tests/support/pipeline.h"

static const char *const PAGES_WITH_COMMANDS[] = {"tutorial.md", "command.md", "v4l2.md"};

START_TEST(its_commands_run_as_written)
{
    run_ok("sed -n '/^```sh$/,/^```$/{/^```/!p}' \"$SOURCE_ROOT/docs/%s\" > commands && test -s "
           "commands",
           PAGES_WITH_COMMANDS[_i]);
    run_ok("xvfb-run -a bash -e commands");
}
END_TEST

static void assert_documented(const char *manual, const char *name)
{
    ck_assert_msg(strstr(manual, keep(g_strdup_printf("`%s`", name))), "the manual lacks %s", name);
}

static const char *const ELEMENTS[] = {"ccdtgsrc", "ccdtgfilter", "ccdtgisp"};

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

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, its_commands_run_as_written, PAGES_WITH_COMMANDS);
    ADD_TABLE_TEST(tests, it_has_every_property_and_value, ELEMENTS);
    tcase_add_test(tests, it_has_every_fact);
    tcase_add_test(tests, its_links_lead_to_files);
}
