/* The device provider. */
#include "tests/support/pipeline.h"

static GList *devices_with(const char *cameras)
{
    g_setenv("XDG_CONFIG_HOME", scratch_path("config"), TRUE);
    g_setenv("CCDTG_CAMERAS", cameras, TRUE);
    gst_init(NULL, NULL);
    g_autoptr(GstDeviceProvider) provider =
        gst_device_provider_factory_get_by_name("ccdtgdeviceprovider");
    return gst_device_provider_get_devices(provider);
}

START_TEST(with_no_key_file_there_is_no_camera)
{
    run_ok("rm -rf config");
    ck_assert_ptr_null(devices_with(""));
}
END_TEST

START_TEST(it_lists_the_named_files_and_those_of_the_configuration_folder)
{
    run_ok("mkdir -p config/ccdtg; printf '[ccdtg]\\nmode=draft' > named.ini; printf "
           "'[ccdtg]\\nscene-location=absent.png' > bad.ini; cd config/ccdtg; "
           "printf '[ccdtg]\\nstandard=ntsc\\ngain=3' > door.ini; echo '1s drop' > script.txt");
    GList *devices = devices_with(
        keep(g_strjoin(":", scratch_path("bad.ini"), scratch_path("named.ini"), NULL)));
    ck_assert_uint_eq(g_list_length(devices), 2);
    ck_assert_str_eq(keep(gst_device_get_display_name(devices->data)),
                     "Virtual CCD camera (icx252aq, named.ini)");
    GstDevice *door = devices->next->data;
    ck_assert(gst_device_has_classes(door, "Video/Source"));

    g_autoptr(Pipeline) pipeline = pipeline_new("identity name=camera");
    GstElement *source = gst_device_create_element(door, NULL);
    gst_bin_add(GST_BIN(pipeline->pipeline), source);
    ck_assert(gst_element_link(source, pipeline->camera));
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstSample) sample = pull(pipeline);
    g_autoptr(GstCaps) caps = gst_device_get_caps(door);
    ck_assert_str_eq(fact_text(sample, "sensor"), "icx056ak");
    assert_near(fact_number(sample, "gain"), 3, 0);
    ck_assert(gst_caps_can_intersect(caps, gst_sample_get_caps(sample)));
    g_list_free_full(devices, gst_object_unref);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, with_no_key_file_there_is_no_camera);
    tcase_add_test(tests, it_lists_the_named_files_and_those_of_the_configuration_folder);
}
