/* The facts of the light and the lens, from the library, in GStreamer's meta and in JSON. */
#include <json-glib/json-glib.h>

#include "tests/support/pipeline.h"
#include "tests/support/shots.h"

static const struct {
    const char *name;
    double value;
} LENS[] = {{"olpf", 0.5}, {"distortion", -3}, {"lateral-color", 1.5}, {"corner-blur", 0.75},
            {"flare", 2},  {"vignetting", 40}, {"focus-offset", -30}};

/* Each setting is `before`, its name, `between` and its value. */
static const char *flawed(const char *before, const char *between)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%silluminant%sf11", before, between);
    for (size_t i = 0; i < G_N_ELEMENTS(LENS); i++)
        g_string_append_printf(text, " %s%s%s%g", before, LENS[i].name, between, LENS[i].value);
    return keep(g_string_free(text, FALSE));
}

static CcdtgExtraFacts *facts_of(const char *settings)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", settings);
    ccdtg_camera_advance(camera);
    return ccdtg_camera_extra_facts(camera);
}

static JsonNode *captured_facts(const char *options)
{
    return json_from_string(
        run_ok("ccdtg capture --scene flat -f pgm -o facts %s >&2 && cat facts/*.json", options),
        NULL);
}

START_TEST(the_library_gives_the_true_values)
{
    g_autoptr(CcdtgExtraFacts) facts = facts_of(flawed("", "="));
    ck_assert_str_eq(ccdtg_extra_facts_text(facts, "illuminant"), "f11");
    ck_assert_ptr_null(ccdtg_extra_facts_numbers(facts, "illuminant", NULL));
    ck_assert_ptr_null(ccdtg_extra_facts_text(facts, "olpf"));
    ck_assert_ptr_null(ccdtg_extra_facts_text(facts, "second-illuminant"));
    for (size_t i = 0; i < G_N_ELEMENTS(LENS); i++)
        assert_near(*ccdtg_extra_facts_numbers(facts, LENS[i].name, NULL), LENS[i].value, 0);
}
END_TEST

static void assert_numbers(const GValue *meta, JsonNode *json, const double *numbers, size_t count)
{
    for (guint i = 0; i < count; i++) {
        assert_near(g_value_get_double(count > 1 ? gst_value_array_get_value(meta, i) : meta),
                    numbers[i], 0);
        assert_near(json_node_get_double(
                        count > 1 ? json_array_get_element(json_node_get_array(json), i) : json),
                    numbers[i], 1e-9);
    }
}

static const char *const TAILS[] = {"", "output=raw ! ccdtgisp"};

START_TEST(meta_and_json_carry_them_all)
{
    g_autoptr(CcdtgExtraFacts) facts = facts_of(flawed("", "="));
    g_autoptr(JsonNode) json = captured_facts(flawed("--", " "));
    g_autoptr(Pipeline) pipeline = play("scene=flat %s %s", flawed("", "="), TAILS[_i]);
    g_autoptr(GstSample) sample = pull(pipeline);
    const char *name = NULL;
    for (size_t i = 0; (name = ccdtg_extra_facts_name(facts, i)); i++) {
        const GValue *meta = gst_structure_get_value(meta_of(sample), name);
        JsonNode *member = json_object_get_member(json_node_get_object(json), name);
        ck_assert_msg(meta && member, "%s is missing", name);
        size_t count = 0;
        const double *numbers = ccdtg_extra_facts_numbers(facts, name, &count);
        if (numbers) {
            assert_numbers(meta, member, numbers, count);
        } else {
            ck_assert_str_eq(g_value_get_string(meta), ccdtg_extra_facts_text(facts, name));
            ck_assert_str_eq(json_node_get_string(member), ccdtg_extra_facts_text(facts, name));
        }
    }
}
END_TEST

START_TEST(a_plain_camera_has_none)
{
    g_autoptr(CcdtgExtraFacts) none = facts_of("");
    ck_assert_ptr_null(ccdtg_extra_facts_name(none, 0));

    g_autoptr(CcdtgExtraFacts) all = facts_of(flawed("", "="));
    g_autoptr(JsonNode) json = captured_facts("");
    g_autoptr(Pipeline) pipeline = play("scene=flat %s", TAILS[_i]);
    g_autoptr(GstSample) sample = pull(pipeline);
    const char *name = NULL;
    for (size_t i = 0; (name = ccdtg_extra_facts_name(all, i)); i++) {
        ck_assert(!gst_structure_has_field(meta_of(sample), name));
        ck_assert(!json_object_has_member(json_node_get_object(json), name));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_library_gives_the_true_values);
    ADD_TABLE_TEST(tests, meta_and_json_carry_them_all, TAILS);
    ADD_TABLE_TEST(tests, a_plain_camera_has_none, TAILS);
}
