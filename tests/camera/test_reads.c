/* A property: what a read gives does not depend on which reads came before it. */
#include <sys/inotify.h>
#include <unistd.h>

#include "tests/support/shots.h"

enum { FRAMES = 12, PICTURES_PER_FRAME = 5, PICTURE_SIDE = 16 };

static const struct {
    CcdtgOutput output;
    CcdtgPixels pixels;
} READS[] = {{CCDTG_OUTPUT_RAW, CCDTG_PIXELS_RAW16},
             {CCDTG_OUTPUT_PROCESSED, CCDTG_PIXELS_BGRX},
             {CCDTG_OUTPUT_TRUTH, CCDTG_PIXELS_GREY},
             {CCDTG_OUTPUT_TRUTH_LINEAR, CCDTG_PIXELS_RGBA64}};
enum { READ_KINDS = G_N_ELEMENTS(READS) };

static const struct {
    const char *settings;
    bool video;
} CAMERAS[] = {
    {"shutter=1/60 luminance=100", true},
    {"shutter=0.12s luminance=20", false},
    /* More pictures than the camera keeps apart. */
    {"shutter=0.32s luminance=8", true},
    {"sensor=icx038 mode=frame shutter=off luminance=50", true},
    {"mode=frame scene=chart shutter=0.4s luminance=7", false},
    {"mode=frame shutter=0.3s luminance=9", true},
};

static const char *const CHANGES[] = {"gain=6", "color-temperature=5000", "defocus=90",
                                      "seed=4", "mains-frequency=60",     "highlight-boost=9"};

/* Everything but the reads: the same for the same seed. */
static const CcdtgFrame *run_frame(CcdtgCamera *camera, size_t index, GRand *random)
{
    if (g_rand_int_range(random, 0, 3) == 0)
        configure(camera, "%s %s", CAMERAS[index].settings,
                  CHANGES[g_rand_int_range(random, 0, G_N_ELEMENTS(CHANGES))]);
    const CcdtgFrame *frame = ccdtg_camera_advance(camera);
    for (int32_t i = 0; CAMERAS[index].video && i < PICTURES_PER_FRAME; i++) {
        guint32 pixels[PICTURE_SIDE * PICTURE_SIDE];
        for (size_t at = 0; at < G_N_ELEMENTS(pixels); at++)
            pixels[at] = g_rand_int(random);
        CcdtgFootage footage = {.pixel_aspect = {1, 1}};
        ccdtg_image_init(&footage.image, i % 2 ? CCDTG_PIXELS_I420 : CCDTG_PIXELS_BGRX,
                         PICTURE_SIDE, PICTURE_SIDE, pixels);
        ck_assert(ccdtg_camera_show(
            camera, &footage, frame->time_ns + i * frame->duration_ns / PICTURES_PER_FRAME, NULL));
    }
    return frame;
}

static const char *read_checksum(CcdtgCamera *camera, const CcdtgFrame *frame, int32_t kind)
{
    const CcdtgRectangle area = frame->format.picture;
    CcdtgImage image;
    const size_t bytes =
        ccdtg_image_init(&image, READS[kind].pixels, area.width, area.height, NULL);
    g_autofree guchar *data = g_malloc(bytes);
    ccdtg_image_init(&image, READS[kind].pixels, area.width, area.height, data);
    ck_assert(
        ccdtg_camera_read(camera, READS[kind].output, CCDTG_AREA_PICTURE, &image, NULL, NULL));
    return keep(g_compute_checksum_for_data(G_CHECKSUM_MD5, data, bytes));
}

START_TEST(any_reads_in_any_order_give_the_same_bytes)
{
    const guint32 seed = (guint32)_i;
    const size_t index = (size_t)_i % G_N_ELEMENTS(CAMERAS);
    g_autoptr(CcdtgCamera) always = camera_of("%s output=truth", CAMERAS[index].settings);
    g_autoptr(CcdtgCamera) seldom = camera_of("%s", CAMERAS[index].settings);
    g_autoptr(GRand) course = g_rand_new_with_seed(seed);
    g_autoptr(GRand) same_course = g_rand_new_with_seed(seed);
    g_autoptr(GRand) random = g_rand_new_with_seed(seed + 1000);
    const int32_t frames = strstr(CAMERAS[index].settings, "shutter=0.3s") ? FRAMES / 3 : FRAMES;

    for (int32_t sequence = 0; sequence < frames; sequence++) {
        const CcdtgFrame *frame = run_frame(always, index, course);
        run_frame(seldom, index, same_course);
        const char *expected[READ_KINDS] = {[1] = read_checksum(always, frame, 1)};
        const bool last = sequence + 1 == frames;
        if (!last && g_rand_int_range(random, 0, 3) > 0)
            continue;
        /* Truth comes late, so that the camera has gone without it for a while. */
        for (int32_t i = 0; i < 5; i++) {
            const int32_t kind =
                g_rand_int_range(random, 0, 2 * sequence < frames ? 2 : READ_KINDS);
            if (!expected[kind])
                expected[kind] = read_checksum(always, frame, kind);
            ck_assert_msg(strcmp(read_checksum(seldom, frame, kind), expected[kind]) == 0,
                          "frame %d, read %d, of kind %d", sequence, i, kind);
        }
    }
}
END_TEST

START_TEST(a_refused_picture_is_read_again_only_when_it_changes)
{
    run_ok("printf 'PF\\n1 1\\n-1\\nshort' > late.pfm");
    g_autoptr(CcdtgCamera) camera = camera_of("seed=0");
    g_autoptr(CcdtgSettings) settings = settings_of("scene-location=%s", scratch_path("late.pfm"));
    ck_assert(!ccdtg_camera_configure(camera, settings, NULL));

    const int watch = inotify_init1(IN_NONBLOCK);
    ck_assert_int_ge(inotify_add_watch(watch, scratch_path("late.pfm"), IN_OPEN), 0);
    g_autoptr(GError) error = NULL;
    ck_assert(!ccdtg_camera_configure(camera, settings, &error));
    assert_contains(error->message, "cut off");
    struct inotify_event opened;
    ck_assert_int_eq(read(watch, &opened, sizeof opened), -1);

    run_ok("printf 1234567 >> late.pfm");
    ck_assert(ccdtg_camera_configure(camera, settings, NULL));
    ck_assert_int_gt(read(watch, &opened, sizeof opened), 0);
    close(watch);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LONG_LOOP_TEST(tests, any_reads_in_any_order_give_the_same_bytes, 4,
                       2 * G_N_ELEMENTS(CAMERAS) - 2);
    tcase_add_test(tests, a_refused_picture_is_read_again_only_when_it_changes);
}
