/* What streaming allocates. This program stands in for malloc, so sanitizers cannot run it. */
#include <malloc.h>
#include <stdatomic.h>

#include "tests/support/pipeline.h"
#include "tests/support/shots.h"

static atomic_size_t largest_bytes;

static size_t noted(size_t bytes)
{
    if (bytes > largest_bytes)
        largest_bytes = bytes;
    return bytes;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t bytes);
void *__libc_calloc(size_t count, size_t bytes);
void *__libc_realloc(void *memory, size_t bytes);
void *__libc_memalign(size_t alignment, size_t bytes);
#define STANDS_IN __attribute__((visibility("default")))

STANDS_IN void *malloc(size_t bytes)
{
    return __libc_malloc(noted(bytes));
}

STANDS_IN void *calloc(size_t count, size_t bytes)
{
    noted(count * bytes);
    return __libc_calloc(count, bytes);
}

STANDS_IN void *realloc(void *memory, size_t bytes)
{
    return __libc_realloc(memory, noted(bytes));
}

STANDS_IN int posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    *memory = __libc_memalign(alignment, noted(bytes));
    return *memory ? 0 : ENOMEM;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-inconsistent-declaration-parameter-name)

static double heap_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

/* Lets the pool grow to its full size first, by holding more frames than the pipeline can. */
static gsize warm_up(const Pipeline *pipeline)
{
    GstSample *held[8];
    for (size_t i = 0; i < G_N_ELEMENTS(held); i++)
        held[i] = pull(pipeline);
    const gsize pixels = (gsize)(fact_number(held[0], "width") * fact_number(held[0], "height"));
    for (size_t i = 0; i < G_N_ELEMENTS(held); i++)
        gst_sample_unref(held[i]);
    return pixels;
}

static const char *const STREAMS[] = {
    "ccdtgsrc name=camera output=raw",
    "ccdtgsrc name=camera ! video/x-raw,format=I420",
    "ccdtgsrc name=camera mode=frame",
    "ccdtgsrc name=camera mains-frequency=50 scene=wheel output=truth",
    "ccdtgsrc name=camera output=raw ! ccdtgisp smear-removal=true",
    ("videotestsrc ! video/x-raw,format=I420,width=640,height=480,framerate=25/1 ! ccdtgfilter "
     "name=camera"),
};

START_TEST(no_pixel_buffer_is_allocated_for_a_frame)
{
    g_autoptr(Pipeline) pipeline = pipeline_new("%s", STREAMS[_i]);
    gst_element_set_state(pipeline->pipeline, GST_STATE_PLAYING);
    const gsize pixels = warm_up(pipeline);
    ck_assert_uint_ge(largest_bytes, pixels);
    largest_bytes = 0;
    for (int frame = 0; frame < 20; frame++) {
        g_object_set(pipeline->camera, "gain", (double)frame, NULL);
        gst_sample_unref(pull(pipeline));
    }
    /* A field of bytes is the smallest buffer of pixels that there could be. */
    ck_assert_uint_lt(largest_bytes, pixels / 2);
}
END_TEST

/* The camera remembers some thousands of changes of light, and ten minutes of flashes. */
enum { SETTLING_FRAMES = 20000, FRAMES = 100000 };
/* Less than the smallest block for every thirtieth frame. */
static const double FLAT_BYTES = 100000;

START_TEST(memory_is_flat_over_100000_frames_of_the_element)
{
    g_autoptr(Pipeline) pipeline =
        play("mode=af2 standard=ntsc output=raw scene=chart n-threads=1");
    warm_up(pipeline);
    double settled_bytes = 0;
    for (int frame = 0; frame < SETTLING_FRAMES + FRAMES; frame++) {
        if (frame == SETTLING_FRAMES)
            settled_bytes = heap_bytes();
        if (frame % 2 == 0)
            g_object_set(pipeline->camera, "exposure-time", (guint64)(frame % 7 + 1) * 1000000,
                         "luminance", 100.0 + frame % 13, NULL);
        gst_sample_unref(pull(pipeline));
    }
    ck_assert_double_le(heap_bytes() - settled_bytes, FLAT_BYTES);
}
END_TEST

/* Running, never reading out, and in standby. */
static const char *const LOW_PINS[] = {"EXT", "HTSG", "CLP2"};

START_TEST(memory_is_flat_over_100000_frames_of_a_video_camera)
{
    g_autoptr(CcdtgCamera) camera = camera_of("standard=ntsc mains-frequency=50 n-threads=1");
    g_autoptr(CcdtgSettings) settings = settings_of("standard=ntsc mains-frequency=50 n-threads=1");
    ck_assert(ccdtg_camera_set_pin(camera, "GM", true, 100000000, NULL));
    ck_assert(ccdtg_camera_set_pin(camera, LOW_PINS[_i], false, 100000000, NULL));
    const Shot shot = shoot_raw(camera);
    double settled_bytes = 0;
    for (int frame = 0; frame < SETTLING_FRAMES + FRAMES; frame++) {
        if (frame == SETTLING_FRAMES)
            settled_bytes = heap_bytes();
        const CcdtgFrame *made = ccdtg_camera_advance(camera);
        if (frame % 500 == 0 && !made->gap)
            ck_assert(ccdtg_camera_read(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, &shot.image,
                                        NULL, NULL));

        ccdtg_camera_flash(camera, ccdtg_camera_next_time_ns(camera), 0.1);
        ccdtg_settings_set_number(settings, "luminance", 100 + frame % 13, NULL);
        ccdtg_camera_configure(camera, settings, NULL);
    }
    ck_assert(ccdtg_camera_advance(camera)->gap == (_i == 2));
    ck_assert_double_le(heap_bytes() - settled_bytes, FLAT_BYTES);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, no_pixel_buffer_is_allocated_for_a_frame, STREAMS);
    tcase_add_test(long_tests(), memory_is_flat_over_100000_frames_of_the_element);
    ADD_TABLE_TEST(long_tests(), memory_is_flat_over_100000_frames_of_a_video_camera, LOW_PINS);
}
