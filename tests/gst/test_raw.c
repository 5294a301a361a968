/* The layout of raw buffers. */
#include "tests/support/pipeline.h"
#include "tests/support/shots.h"

static void assert_rows(GstSample *sample, gsize stride, const Shot *shot, int32_t first,
                        int32_t step)
{
    GstMapInfo map;
    gst_buffer_map(gst_sample_get_buffer(sample), &map, GST_MAP_READ);
    const gsize row_bytes = (gsize)shot->image.strides[0];
    const guint8 zeros[64] = {0};
    for (gsize y = 0; y < (gsize)(shot->image.height / step); y++) {
        ck_assert(
            memcmp(map.data + y * stride,
                   (guint8 *)shot->image.planes[0] + (y * (gsize)step + (gsize)first) * row_bytes,
                   row_bytes) == 0);
        ck_assert(memcmp(map.data + y * stride + row_bytes, zeros, stride - row_bytes) == 0);
    }
    gst_buffer_unmap(gst_sample_get_buffer(sample), &map);
}

static const char *const CAMERAS[] = {
    "sensor=icx057ak",    "sensor=icx056ak mode=frame", "mode=frame",
    "mode=frame-a",       "sensor=icx252ak mode=draft", "mode=af1 standard=ntsc",
    "mode=af2 af-shift=3"};
static const char *const AREAS[] = {NULL, "picture", "effective", "total"};

START_TEST(gray16_has_the_code_in_the_top_bits_and_no_padding)
{
    for (CcdtgArea area = CCDTG_AREA_PICTURE; area <= CCDTG_AREA_TOTAL; area++) {
        const int32_t depth = 8 + (3 * _i + (int32_t)area) % 9;
        g_autoptr(Pipeline) pipeline =
            play("output=raw area=%s bit-depth=%d %s", AREAS[area], depth, CAMERAS[_i]);
        g_autoptr(GstSample) sample = pull(pipeline);
        g_autoptr(CcdtgCamera) camera = camera_of("bit-depth=%d %s", depth, CAMERAS[_i]);
        const Shot shot = shoot(camera, CCDTG_OUTPUT_RAW, area, CCDTG_PIXELS_RAW_CODES);
        for (size_t i = 0; i < shot.bytes / 2; i++)
            ((uint16_t *)shot.image.planes[0])[i] <<= 16 - depth;
        ck_assert_uint_eq(gst_buffer_get_size(gst_sample_get_buffer(sample)), shot.bytes);
        assert_rows(sample, (gsize)shot.image.strides[0], &shot, 0, 1);
        ck_assert_double_eq(fact_number(sample, "black-level"), 4096);
    }
}
END_TEST

START_TEST(bayer_is_as_deep_as_gstreamer_allows)
{
    g_autoptr(Pipeline) pipeline =
        play("mode=draft area=picture bit-depth=%d ! video/x-bayer", 8 + 2 * _i);
    g_autoptr(GstSample) sample = pull(pipeline);
    guint version[4];
    gst_version(&version[0], &version[1], &version[2], &version[3]);
    const bool deep = version[1] >= 24 && _i > 0;
    assert_contains(caps_text(sample),
                    deep ? keep(g_strdup_printf("rggb%dle", 8 + 2 * _i)) : "rggb,");

    g_autoptr(CcdtgCamera) camera = camera_of("mode=draft bit-depth=%d", 8 + 2 * _i);
    const Shot shot = shoot(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE,
                            deep ? CCDTG_PIXELS_RAW_CODES : CCDTG_PIXELS_RAW8);
    assert_rows(sample, (gsize)shot.image.strides[0], &shot, 0, 1);
    ck_assert_double_eq(fact_number(sample, "black-level"), deep ? 16 << 2 * _i : 16);
}
END_TEST

/* Proposes a pool with wide rows, and memory of a given alignment. */
static GstPadProbeReturn propose_padding(GstPad *pad, GstPadProbeInfo *info, gpointer proposed)
{
    (void)pad;
    GstQuery *query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
        return GST_PAD_PROBE_OK;
    GstCaps *caps = NULL;
    gst_query_parse_allocation(query, &caps, NULL);
    g_autoptr(GstBufferPool) pool = gst_video_buffer_pool_new();
    GstStructure *config = gst_buffer_pool_get_config(pool);
    GstVideoAlignment alignment = {.padding_right = 22};
    gst_buffer_pool_config_set_params(config, caps, 538 * 598 * 2, 0, 0);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment(config, &alignment);
    gst_buffer_pool_set_config(pool, config);
    gst_query_add_allocation_pool(query, pool, 538 * 598 * 2, 0, 0);
    gst_query_add_allocation_param(query, NULL, &(GstAllocationParams){.align = 31});
    *(GstBufferPool **)proposed = pool;
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    return GST_PAD_PROBE_HANDLED;
}

START_TEST(a_downstream_pools_stride_is_kept_and_its_padding_zeroed)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("ccdtgsrc name=camera output=raw");
    GstBufferPool *proposed = NULL;
    gst_pad_add_probe(pipeline->sink->sinkpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
                      propose_padding, &proposed, NULL);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    g_autoptr(GstSample) sample = pull(pipeline);
    ck_assert_int_eq(gst_buffer_get_video_meta(gst_sample_get_buffer(sample))->stride[0], 2 * 560);
    ck_assert_ptr_eq(gst_sample_get_buffer(sample)->pool, proposed);
    ck_assert_uint_eq(gst_buffer_peek_memory(gst_sample_get_buffer(sample), 0)->align, 31);
    g_autoptr(CcdtgCamera) camera = camera_of("seed=0");
    const Shot shot = shoot(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16);
    assert_rows(sample, 2 * 560, &shot, 0, 1);
}
END_TEST

START_TEST(gstreamers_own_padding_is_zeroed)
{
    g_autoptr(Pipeline) pipeline = play("standard=ntsc ! video/x-raw,format=GRAY8");
    g_autoptr(GstSample) sample = pull(pipeline);
    g_autoptr(CcdtgCamera) camera = camera_of("standard=ntsc");
    const Shot shot = shoot(camera, CCDTG_OUTPUT_PROCESSED, CCDTG_AREA_AUTO, CCDTG_PIXELS_GREY);
    assert_rows(sample, 512, &shot, 0, 1);
}
END_TEST

START_TEST(alternate_gives_a_buffer_for_each_field)
{
    g_autoptr(Pipeline) pipeline =
        play("output=%s ! video/x-raw(format:Interlaced),interlace-mode=alternate",
             _i ? "processed" : "raw");
    g_autoptr(CcdtgCamera) camera = camera_of("seed=0");
    Shot shot;
    for (int32_t field = 0; field < 4; field++) {
        if (field % 2 == 0)
            shot = shoot(camera, _i ? CCDTG_OUTPUT_PROCESSED : CCDTG_OUTPUT_RAW, CCDTG_AREA_AUTO,
                         _i ? CCDTG_PIXELS_BGRX : CCDTG_PIXELS_RAW16);
        g_autoptr(GstSample) sample = pull(pipeline);
        const GstBuffer *buffer = gst_sample_get_buffer(sample);
        ck_assert_uint_eq(GST_BUFFER_PTS(buffer), (GstClockTime)field * 20 * GST_MSECOND);
        ck_assert(field % 2 ? GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(buffer)
                            : GST_VIDEO_BUFFER_IS_TOP_FIELD(buffer));
        assert_rows(sample, (gsize)shot.image.strides[0], &shot, field % 2, 2);
        ck_assert_double_eq(fact_number(sample, "exposure-start"),
                            (double)shot.facts.field[field % 2].exposure_start_ns);
        ck_assert_double_eq(2 * fact_number(sample, "height"), shot.image.height);
    }
}
END_TEST

START_TEST(a_dump_opens_in_numpy_and_ffmpeg_from_its_size)
{
    run_ok("gst-launch-1.0 ccdtgsrc output=raw scene=flat effects=none num-buffers=3 ! filesink "
           "location=dump.raw");
    ck_assert_str_eq(
        run_ok("/usr/bin/python3 -c \"import numpy; a = numpy.fromfile('dump.raw', '<u2')"
               ".reshape(-1, 598, 538) >> 4; print(len(a), a[2, :, :7].max(), round(a[2, 14:594, "
               "7:507].mean()))\""),
        "3 256 1256\n");
    run_ok("ffmpeg -nostdin -y -f rawvideo -pix_fmt gray16le -s 538x598 -i dump.raw -vf "
           "crop=6:598:0:0 -f rawvideo ob.raw");
    ck_assert_str_eq(run_ok("od -v -An -tu2 -w2 ob.raw | uniq -c | tr -s ' '"), " 10764 4096\n");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, gray16_has_the_code_in_the_top_bits_and_no_padding, CAMERAS);
    tcase_add_loop_test(tests, bayer_is_as_deep_as_gstreamer_allows, 0, 5);
    tcase_add_test(tests, a_downstream_pools_stride_is_kept_and_its_padding_zeroed);
    tcase_add_test(tests, gstreamers_own_padding_is_zeroed);
    tcase_add_loop_test(tests, alternate_gives_a_buffer_for_each_field, 0, 2);
    tcase_add_test(tests, a_dump_opens_in_numpy_and_ffmpeg_from_its_size);
}
