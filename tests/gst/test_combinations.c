/* Whatever is asked for either streams, or fails with a message that names the cause. */
#include "ccdtg.h"
#include "tests/support/pipeline.h"

/* NULL if the pipeline gives a frame. */
static const char *refusal_of(const Pipeline *pipeline)
{
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline->pipeline), GST_CLOCK_TIME_NONE,
                                   GST_MESSAGE_ERROR | GST_MESSAGE_ASYNC_DONE);
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
        g_autoptr(GError) error = NULL;
        gst_message_parse_error(message, &error, NULL);
        return keep(g_strdup(error->message));
    }
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert_str_eq(fact_text(sample, "valid"), "true");
    const char *meta = keep(gst_structure_to_string(meta_of(sample)));
    ck_assert_msg(!g_regex_match_simple("\\b(nan|inf)\\b", meta, 0, 0), "%s", meta);
    return NULL;
}

/* With the standard that each is made for. The ICX252 has both. */
static const char *const SENSORS[][2] = {
    {"icx057ak", "pal"},   {"auto", NULL},      {"icx252aq", NULL},   {"icx252ak", NULL},
    {"icx056ak", "ntsc"},  {"icx055ak", "pal"}, {"icx054ak", "ntsc"}, {"icx027cka", "pal"},
    {"icx026cka", "ntsc"}, {"icx039", "pal"},   {"icx059", "pal"},    {"icx038", "ntsc"},
    {"icx058", "ntsc"},
};

/* The word that the message must have, or NULL if the camera exists. */
static const char *impossible_part(int32_t sensor, const char *mode, const char *standard)
{
    const char *made_for = SENSORS[sensor][1];
    const bool video_mode = g_strv_contains((const char *[]){"auto", "field", "frame", NULL}, mode);
    if (made_for ? !video_mode
                 : strcmp(SENSORS[sensor][0], "auto") != 0 && strcmp(mode, "field") == 0)
        return mode;
    return made_for && strcmp(standard, "auto") != 0 && strcmp(standard, made_for) != 0 ? standard
                                                                                        : NULL;
}

#define EACH_CHOICE(choice, setting)                                                               \
    for (const CcdtgChoice *(choice) = ccdtg_setting_named(setting)->choices; (choice)->name;      \
         (choice)++)

/* One pipeline goes through every output and area, since a start costs more than a frame. */
static void try_outputs(const Pipeline *pipeline, bool has_composite)
{
    gboolean in_time = FALSE;
    guint64 sequence = 1;
    EACH_CHOICE(output, "output")
    {
        EACH_CHOICE(area, "area")
        {
            g_autoptr(GstStructure) controls =
                gst_structure_new("controls", "output", G_TYPE_STRING, output->name, "area",
                                  G_TYPE_STRING, area->name, NULL);
            g_signal_emit_by_name(pipeline->camera, "set-controls", sequence++, controls, &in_time);
            gst_sample_unref(pull(pipeline));
            g_autoptr(GstStructure) resolved = NULL;
            g_object_get(pipeline->camera, "resolved", &resolved, NULL);
            if (output->value == CCDTG_OUTPUT_COMPOSITE && !has_composite) {
                assert_contains(next_warning(pipeline), "has no composite output");
                break;
            }
            ck_assert_pstr_eq(next_warning(pipeline), NULL);
            if (output->value != CCDTG_OUTPUT_AUTO)
                ck_assert_str_eq(gst_structure_get_string(resolved, "output"), output->name);
            if (area->value != CCDTG_AREA_AUTO)
                ck_assert_str_eq(gst_structure_get_string(resolved, "area"), area->name);
        }
    }
}

START_TEST(every_sensor_mode_standard_output_and_area)
{
    EACH_CHOICE(mode, "mode")
    {
        EACH_CHOICE(standard, "standard")
        {
            g_autoptr(Pipeline) pipeline = pipeline_new(
                "ccdtgsrc name=camera lockstep=true scene=flat sensor=%s mode=%s standard=%s",
                SENSORS[_i][0], mode->name, standard->name);
            const char *cause = impossible_part(_i, mode->name, standard->name);
            const char *refusal = refusal_of(pipeline);
            if (cause) {
                assert_contains(refusal, cause);
                assert_contains(refusal, SENSORS[_i][0]);
            } else {
                ck_assert_pstr_eq(refusal, NULL);
                g_autoptr(GstStructure) resolved = NULL;
                g_object_get(pipeline->camera, "resolved", &resolved, NULL);
                try_outputs(pipeline, !strstr(gst_structure_get_string(resolved, "sensor"), "252"));
            }
        }
    }
}
END_TEST

START_TEST(the_table_has_every_sensor)
{
    size_t names = 0;
    EACH_CHOICE(sensor, "sensor") names += strcmp(sensor->name, "icx252") != 0;
    ck_assert_uint_eq(names, G_N_ELEMENTS(SENSORS));
}
END_TEST

static const char *const STREAMS[] = {
    "ccdtgsrc name=camera",
    "ccdtgsrc name=camera mode=af2",
    "videotestsrc ! ccdtgfilter name=camera",
    "ccdtgsrc mode=af2 scene=flat output=raw ! ccdtgisp name=camera",
};

static bool range_of(const GParamSpec *spec, GValue ends[2])
{
    if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
        g_value_set_double(ends, G_PARAM_SPEC_DOUBLE(spec)->minimum);
        g_value_set_double(ends + 1, G_PARAM_SPEC_DOUBLE(spec)->maximum);
    } else if (G_IS_PARAM_SPEC_INT(spec)) {
        g_value_set_int(ends, G_PARAM_SPEC_INT(spec)->minimum);
        g_value_set_int(ends + 1, G_PARAM_SPEC_INT(spec)->maximum);
    } else if (G_IS_PARAM_SPEC_UINT(spec)) {
        g_value_set_uint(ends, G_PARAM_SPEC_UINT(spec)->minimum);
        g_value_set_uint(ends + 1, G_PARAM_SPEC_UINT(spec)->maximum);
    } else if (G_IS_PARAM_SPEC_INT64(spec)) {
        g_value_set_int64(ends, G_PARAM_SPEC_INT64(spec)->minimum);
        g_value_set_int64(ends + 1, G_PARAM_SPEC_INT64(spec)->maximum);
    } else if (G_IS_PARAM_SPEC_UINT64(spec)) {
        g_value_set_uint64(ends, G_PARAM_SPEC_UINT64(spec)->minimum);
        g_value_set_uint64(ends + 1, G_PARAM_SPEC_UINT64(spec)->maximum);
    } else if (G_IS_PARAM_SPEC_BOOLEAN(spec)) {
        g_value_set_boolean(ends + 1, TRUE);
    } else {
        return false;
    }
    return true;
}

START_TEST(each_property_at_both_ends_of_its_range)
{
    g_autoptr(Pipeline) any = pipeline_new("%s", STREAMS[_i]);
    guint count = 0;
    GParamSpec **specs =
        keep(g_object_class_list_properties(G_OBJECT_GET_CLASS(any->camera), &count));
    for (guint i = 0; i < count; i++) {
        GValue ends[2] = {G_VALUE_INIT, G_VALUE_INIT};
        g_value_init(ends, specs[i]->value_type);
        g_value_init(ends + 1, specs[i]->value_type);
        const bool ours = specs[i]->owner_type == G_OBJECT_TYPE(any->camera) &&
                          specs[i]->flags & G_PARAM_WRITABLE;
        for (int end = 0; ours && end < 2 && range_of(specs[i], ends); end++) {
            if (g_param_value_defaults(specs[i], ends + end))
                continue;
            g_autoptr(Pipeline) pipeline = pipeline_new("%s", STREAMS[_i]);
            g_object_set_property(G_OBJECT(pipeline->camera), specs[i]->name, ends + end);
            const char *refusal = refusal_of(pipeline);
            if (refusal)
                assert_contains(refusal,
                                keep(g_strndup(specs[i]->name, strcspn(specs[i]->name, "-"))));
        }
    }
}
END_TEST

START_TEST(nan_is_refused_by_name_and_the_stream_goes_on)
{
    g_autoptr(Pipeline) pipeline = play("output=raw");
    gst_sample_unref(pull(pipeline));
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        const char *name = ccdtg_setting_at(i)->name;
        if (ccdtg_setting_at(i)->type == CCDTG_SETTING_PATH)
            continue;
        g_autoptr(GstStructure) controls =
            gst_structure_new("controls", name, G_TYPE_DOUBLE, NAN, NULL);
        gboolean taken = TRUE;
        g_signal_emit_by_name(pipeline->camera, "set-controls", (guint64)1000, controls, &taken);
        ck_assert(!taken);
        const char *warning = next_warning(pipeline);
        assert_contains(warning, name);
        gst_sample_unref(pull(pipeline));
    }
    /* As a property it does not reach us: GObject refuses it. */
    const Run result = run("G_DEBUG= gst-launch-1.0 ccdtgsrc gain=nan num-buffers=1 ! fakesink");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.err, "out of range for property 'gain'");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, every_sensor_mode_standard_output_and_area, 1, G_N_ELEMENTS(SENSORS));
    tcase_add_test(tests, the_table_has_every_sensor);
    ADD_LONG_LOOP_TEST(tests, each_property_at_both_ends_of_its_range, 1, G_N_ELEMENTS(STREAMS));
    tcase_add_test(tests, nan_is_refused_by_name_and_the_stream_goes_on);
}
