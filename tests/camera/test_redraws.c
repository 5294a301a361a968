/* Cancelling a slow redraw. The listener's calls stand in for another thread, so no test is timed.
 */
#include "camera/state.h"
#include "tests/support/shots.h"

#define PAIRS(...) ((const char *const[]){__VA_ARGS__, NULL})
/* Some seconds of work, even with vectors. */
#define SLOW "defocus=500 f-number=0.5 corner-blur=6 luminance=10 scene=chart"

typedef struct {
    CcdtgControls *controls;
    CcdtgCamera *camera;
    const char *const *change; /* to make during a slow redraw; with none, it is interrupted */
    int32_t calls;
    void (*before_read)(CcdtgControls *controls);
} Session;

static void upset(void *user)
{
    Session *session = user;
    session->calls++;
    if (session->change)
        ck_assert(ccdtg_controls_set(session->controls, CCDTG_NEXT_FRAME, session->change, NULL));
    else
        ccdtg_controls_interrupt(session->controls, true);
}

static void start(Session *session, const char *words, const char *const *change)
{
    g_setenv("CCDTG_CPU", "plain", TRUE);
    g_autoptr(CcdtgSettings) settings = settings_of("%s", words);
    *session = (Session){.change = change};
    session->controls = ccdtg_controls_new(
        settings, &(CcdtgControlListener){.user = session, .redraw_is_slow = upset});
    session->camera = ccdtg_controls_start(session->controls, NULL, NULL);
    g_unsetenv("CCDTG_CPU");
}

/* Of the next frame. It has no bytes if it was cancelled. */
static Shot try_frame(const Session *session)
{
    const CcdtgFrame *frame = ccdtg_controls_advance(session->controls);
    if (session->before_read)
        session->before_read(session->controls);
    const CcdtgRectangle area = frame->format.total;
    Shot shot;
    shot.bytes =
        ccdtg_image_init(&shot.image, CCDTG_PIXELS_RAW_CODES, area.width, area.height, NULL);
    shot.image.planes[0] = keep(g_malloc(shot.bytes));
    g_autoptr(GError) error = NULL;
    if (ccdtg_camera_read(session->camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, &shot.image,
                          &shot.facts, &error))
        return shot;
    ck_assert_int_eq(error->code, CCDTG_ERROR_CANCELLED);
    return (Shot){0};
}

static const char *const THREADS[] = {"n-threads=1", "n-threads=3"};

START_TEST(a_change_cancels_it_and_leaves_no_trace)
{
    Session session;
    start(&session, keep(g_strconcat("mode=frame " SLOW " ", THREADS[_i], NULL)),
          PAIRS("defocus", "0", "corner-blur", "0"));
    ck_assert_uint_eq(try_frame(&session).bytes, 0);
    ck_assert_int_eq(session.calls, 1);
    ck_assert_uint_eq(try_frame(&session).bytes, 0);
    ck_assert_int_eq(session.calls, 1);

    const Shot after = try_frame(&session);
    g_autoptr(CcdtgCamera) sharp = camera_of("mode=frame " SLOW " defocus=0 corner-blur=0");
    ck_assert(ccdtg_camera_seek(sharp, 2));
    const Shot expected = shoot_raw(sharp);
    ck_assert(same_pixels(&after, &expected));
    ccdtg_controls_free(session.controls);
}
END_TEST

START_TEST(after_a_stop_the_scene_is_drawn_whole)
{
    Session session;
    start(&session, "mode=frame n-threads=2 " SLOW, NULL);
    ck_assert_uint_eq(try_frame(&session).bytes, 0);
    ck_assert_int_eq(session.calls, 1);

    /* A change that needs no redraw cancels none. */
    session.change = PAIRS("gain", "6");
    ccdtg_controls_interrupt(session.controls, false);
    ck_assert(ccdtg_controls_seek(session.controls, 0));
    const Shot after = try_frame(&session);
    const Shot expected = first_raw("mode=frame " SLOW);
    ck_assert_int_gt(session.calls, 1);
    ck_assert(same_pixels(&after, &expected));
    ccdtg_controls_free(session.controls);
}
END_TEST

static void focus_here(CcdtgControls *controls)
{
    ccdtg_controls_set(controls, CCDTG_NEXT_FRAME, PAIRS("defocus", "0"), NULL);
}

static gpointer focus_there(gpointer controls)
{
    focus_here(controls);
    return NULL;
}

static void focus_elsewhere(CcdtgControls *controls)
{
    g_thread_join(g_thread_new("focus", focus_there, controls));
}

START_TEST(a_change_just_before_it_cancels_it_only_from_another_thread)
{
    Session session;
    start(&session, "mode=frame " SLOW, PAIRS("gain", "1"));
    session.before_read = _i == 0 ? focus_elsewhere : focus_here;
    ck_assert_int_eq(try_frame(&session).bytes > 0, _i);
    ccdtg_controls_free(session.controls);
}
END_TEST

START_TEST(in_lockstep_no_change_cancels_it)
{
    Session session;
    start(&session, "mode=frame " SLOW, PAIRS("defocus", "0"));
    ccdtg_controls_set_lockstep(session.controls, true);
    ck_assert_uint_gt(try_frame(&session).bytes, 0);
    ck_assert_int_eq(session.calls, 0);
    ccdtg_controls_free(session.controls);
}
END_TEST

static bool begin_work(G_GNUC_UNUSED void *is_stopped, G_GNUC_UNUSED bool may_lose_frame)
{
    return true;
}

static bool work_is_moot(void *is_stopped)
{
    return *(const bool *)is_stopped;
}

static void end_work(G_GNUC_UNUSED void *is_stopped, G_GNUC_UNUSED bool finished)
{
}

static const struct {
    const char *name;
    CcdtgOutput output;
    CcdtgPixels pixels;
} OUTPUTS[] = {
    {"raw", CCDTG_OUTPUT_RAW, CCDTG_PIXELS_RAW16},
    {"processed", CCDTG_OUTPUT_PROCESSED, CCDTG_PIXELS_BGRX},
    {"composite", CCDTG_OUTPUT_COMPOSITE, CCDTG_PIXELS_RAW16},
};

START_TEST(a_read_that_is_stopped_says_so_and_can_be_repeated)
{
    const CcdtgOutput output = OUTPUTS[_i].output;
    const CcdtgPixels pixels = OUTPUTS[_i].pixels;
    g_autoptr(CcdtgCamera) undisturbed = camera_of("n-threads=1 output=%s", OUTPUTS[_i].name);
    shoot(undisturbed, output, CCDTG_AREA_EFFECTIVE, pixels);
    const Shot expected = shoot(undisturbed, output, CCDTG_AREA_EFFECTIVE, pixels);

    /* The first frame draws the scene, so the stop finds the second being rendered. */
    bool is_stopped = false;
    g_autoptr(CcdtgCamera) camera = camera_of("n-threads=1 output=%s", OUTPUTS[_i].name);
    camera->redraw_guard = (RedrawGuard){&is_stopped, begin_work, work_is_moot, end_work};
    const Shot shot = shoot(camera, output, CCDTG_AREA_EFFECTIVE, pixels);
    ccdtg_camera_advance(camera);
    is_stopped = true;
    g_autoptr(GError) error = NULL;
    ck_assert(!ccdtg_camera_read(camera, output, CCDTG_AREA_EFFECTIVE, &shot.image, NULL, &error));
    ck_assert_int_eq(error->code, CCDTG_ERROR_CANCELLED);

    is_stopped = false;
    ck_assert(ccdtg_camera_read(camera, output, CCDTG_AREA_EFFECTIVE, &shot.image, NULL, NULL));
    ck_assert(same_pixels(&shot, &expected));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_read_that_is_stopped_says_so_and_can_be_repeated, 0,
                        G_N_ELEMENTS(OUTPUTS));
    ADD_LONG_LOOP_TEST(tests, a_change_cancels_it_and_leaves_no_trace, 1, G_N_ELEMENTS(THREADS));
    ADD_LONG_LOOP_TEST(tests, a_change_just_before_it_cancels_it_only_from_another_thread, 1, 2);
    tcase_add_test(long_tests(), after_a_stop_the_scene_is_drawn_whole);
    tcase_add_test(long_tests(), in_lockstep_no_change_cancels_it);
}
