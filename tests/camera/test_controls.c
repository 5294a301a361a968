/* The control queue, through the public header. */
#include "tests/support/shots.h"

#define PAIRS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A started queue, and its reports as lines such as "3 gain applied". */
typedef struct {
    CcdtgControls *controls;
    CcdtgCamera *camera;
    GString *log;
    int64_t last_time_ns;
    bool takes_raw;
} Session;

static void session_clear(Session *session)
{
    ccdtg_controls_free(session->controls);
    g_string_free(session->log, TRUE);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Session, session_clear)

static void note(void *user, const CcdtgControlReport *report)
{
    static const char *const OUTCOMES[] = {"applied", "clamped", "held", "refused"};
    Session *session = user;
    ck_assert((report->reason == NULL) == (report->outcome == CCDTG_CONTROL_APPLIED));
    g_string_append_printf(session->log, "%d %s %s%s%.24s\n", (int)report->sequence, report->name,
                           OUTCOMES[report->outcome], report->reason ? ": " : "",
                           report->reason ? report->reason : "");
    session->last_time_ns = report->time_ns;
}

static bool accepts(void *user, const CcdtgSettings *settings, const CcdtgFormat *format,
                    GError **error)
{
    (void)format;
    if (((const Session *)user)->takes_raw ||
        ccdtg_settings_get_number(settings, "output") != CCDTG_OUTPUT_RAW)
        return true;
    g_set_error_literal(error, CCDTG_ERROR, CCDTG_ERROR_COMBINATION, "no raw");
    return false;
}

static void start(Session *session, const char *words)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s", words);
    *session = (Session){.log = g_string_new(NULL)};
    session->controls = ccdtg_controls_new(
        settings, &(CcdtgControlListener){.user = session, .report = note, .accepts = accepts});
    session->camera = ccdtg_controls_start(session->controls, NULL, NULL);
    ck_assert_ptr_nonnull(session->camera);
}

static void advance(const Session *session, int32_t frames)
{
    for (int32_t i = 0; i < frames; i++)
        ck_assert_ptr_nonnull(ccdtg_controls_advance(session->controls));
}

static CcdtgFacts next_facts(const Session *session)
{
    const CcdtgRectangle size = ccdtg_controls_advance(session->controls)->format.total;
    CcdtgImage image;
    CcdtgFacts facts;
    ccdtg_image_init(&image, CCDTG_PIXELS_RAW8, size.width, size.height,
                     keep(g_malloc_n((gsize)size.width, (gsize)size.height)));
    ck_assert(ccdtg_camera_read(session->camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, &image, &facts,
                                NULL));
    return facts;
}

START_TEST(writes_land_on_their_frames_in_any_order_of_calls)
{
    g_auto(Session) session;
    start(&session, "scene=dark");
    ck_assert(ccdtg_controls_set(session.controls, 3, PAIRS("gain", "1"), NULL));
    ck_assert(
        ccdtg_controls_set(session.controls, 1, PAIRS("gain", "6", "shutter", "1/500"), NULL));
    ck_assert(ccdtg_controls_set(session.controls, 3, PAIRS("gain", "12"), NULL));
    /* The data sheet's load values for 1/250 and 1/500 come to 1/250 and 1/496. */
    static const double EXPECTED[][2] = {{0, 250}, {0, 250}, {6, 496}, {6, 496}, {12, 496}};
    for (size_t i = 0; i < G_N_ELEMENTS(EXPECTED); i++) {
        const CcdtgFacts facts = next_facts(&session);
        ck_assert_double_eq(facts.gain_db, EXPECTED[i][0]);
        assert_near(1e9 / (double)facts.field[0].exposure_ns, EXPECTED[i][1], 0.5);
    }
    ck_assert_str_eq(session.log->str,
                     "1 shutter applied\n1 exposure-time applied\n1 gain applied\n"
                     "3 gain applied\n");
    ck_assert_int_eq(session.last_time_ns, 120000000);
}
END_TEST

START_TEST(a_late_write_is_made_and_a_bad_one_is_dropped_whole)
{
    g_auto(Session) session;
    start(&session, "");
    advance(&session, 3);
    g_autoptr(GError) late = NULL;
    g_autoptr(GError) bad = NULL;
    ck_assert(!ccdtg_controls_set(session.controls, 2, PAIRS("gain", "6"), &late));
    ck_assert(!ccdtg_controls_set(session.controls, 3, PAIRS("seed", "1", "gain", "99"), &bad));
    ck_assert_int_eq(late->code, CCDTG_ERROR_LATE);
    assert_contains(late->message, "during frame 3");
    assert_contains(bad->message, "gain=99");
    advance(&session, 2);
    ck_assert_str_eq(session.log->str, "3 gain applied\n");
}
END_TEST

START_TEST(what_cannot_hold_waits_with_its_reason_while_the_rest_goes_on)
{
    g_auto(Session) session;
    start(&session, "sensor=icx057ak");
    ccdtg_controls_set(session.controls, 1,
                       PAIRS("mode", "draft", "gain", "3", "area", "total", "output", "raw",
                             "scene-location", "/absent", "f-number", "0.1"),
                       NULL);
    ccdtg_controls_set(session.controls, 2, PAIRS("seed", "5"), NULL);
    ccdtg_controls_set(session.controls, 3, PAIRS("sensor", "icx252ak", "scene-location", NULL),
                       NULL);
    advance(&session, 4);
    session.takes_raw = true;
    ccdtg_controls_flush(session.controls);
    ck_assert_str_eq(session.log->str, "1 gain applied\n1 area applied\n"
                                       "1 mode held: sensor icx057ak has no m\n"
                                       "1 f-number held: f-number=0.1 is too smal\n"
                                       "1 output held: no raw\n"
                                       "1 scene-location held: cannot read the picture \n"
                                       "2 seed applied\n3 sensor applied\n3 mode applied\n"
                                       "4 output applied\n");
    g_autoptr(CcdtgSettings) requested = ccdtg_controls_get_requested(session.controls);
    ck_assert_double_eq(ccdtg_settings_get_number(requested, "f-number"), 0.1);
    ck_assert_double_eq(
        ccdtg_settings_get_number(ccdtg_controls_get_applied(session.controls), "f-number"), 0);
}
END_TEST

START_TEST(words_and_pins_are_reported_and_the_last_write_wins)
{
    g_auto(Session) session;
    start(&session, "");
    advance(&session, 1);
    ccdtg_controls_set(session.controls, CCDTG_NEXT_FRAME, PAIRS("shutter", "1000s"), NULL);
    ccdtg_controls_write_word(session.controls, 0x4E6, CCDTG_NOW);
    ccdtg_controls_set_pin(session.controls, "RST", false, CCDTG_NOW);
    ccdtg_controls_set_pin(session.controls, "HTSG", true, 5000000000);
    advance(&session, 2);
    ck_assert_str_eq(session.log->str, "1 shutter applied\n1 exposure-time applied\n"
                                       "1 shutter clamped: shutter=1000s is beyond \n"
                                       "1 word applied\n1 RST refused: the chips of sensor icx0\n"
                                       "1 HTSG applied\n");
    ck_assert_int_eq(session.last_time_ns, 5000000000);
    CcdtgPlan plan;
    ck_assert(ccdtg_controls_plan(session.controls, &plan));
    assert_near(1e9 / (double)plan.exposure_ns, 496, 0.5);
}
END_TEST

static gpointer control_slowly(gpointer controls)
{
    for (uint64_t sequence = 1; sequence < 4; sequence++) {
        g_usleep(10000);
        ccdtg_controls_set(controls, sequence, PAIRS("gain", sequence % 2 ? "6" : "0"), NULL);
    }
    return NULL;
}

START_TEST(in_lockstep_a_frame_waits_for_its_writes_and_is_never_dropped)
{
    g_auto(Session) session;
    start(&session, "");
    ccdtg_controls_set_lockstep(session.controls, true);
    GThread *thread = g_thread_new(NULL, control_slowly, session.controls);
    advance(&session, 4);
    g_thread_join(thread);
    ck_assert_str_eq(session.log->str, "1 gain applied\n2 gain applied\n3 gain applied\n");
    ccdtg_controls_interrupt(session.controls, true);
    ck_assert_ptr_null(ccdtg_controls_advance(session.controls));

    /* Frame 3 starts at 120 ms, and the one after it is complete at 200 ms. */
    ck_assert(!ccdtg_controls_is_overrun(session.controls, 200000000));
    ccdtg_controls_set_lockstep(session.controls, false);
    ck_assert(ccdtg_controls_is_overrun(session.controls, 200000000));
    ck_assert(!ccdtg_controls_is_overrun(session.controls, 199999999));
}
END_TEST

START_TEST(after_a_seek_the_first_frame_has_its_settings_in_full)
{
    g_auto(Session) session;
    start(&session, "standard=ntsc scene=dark");
    advance(&session, 2);
    ccdtg_controls_set(session.controls, 1000, PAIRS("gain", "6"), NULL);
    ck_assert(ccdtg_controls_seek(session.controls, 33366666666));
    const CcdtgFacts facts = next_facts(&session);
    ck_assert_uint_eq(facts.sequence, 1000);
    ck_assert_double_eq(facts.gain_db, 6);
    ck_assert(!ccdtg_controls_seek(session.controls, INT64_MAX));
}
END_TEST

/* A frame of draft is 720,000 periods of half the oscillator, whose rate has no factor in common.
 */
START_TEST(a_far_seek_is_exact_at_any_oscillator)
{
    g_autoptr(CcdtgSettings) settings = settings_of("mode=draft oscillator=35999999");
    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(settings, NULL);
    ccdtg_controls_start(controls, NULL, NULL);
    ck_assert(ccdtg_controls_seek(controls, INT64_C(1000000000000000)));
    ck_assert_uint_eq(ccdtg_controls_advance(controls)->sequence,
                      INT64_C(35999999000000) / 1440000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, writes_land_on_their_frames_in_any_order_of_calls);
    tcase_add_test(tests, a_late_write_is_made_and_a_bad_one_is_dropped_whole);
    tcase_add_test(tests, what_cannot_hold_waits_with_its_reason_while_the_rest_goes_on);
    tcase_add_test(tests, words_and_pins_are_reported_and_the_last_write_wins);
    tcase_add_test(tests, in_lockstep_a_frame_waits_for_its_writes_and_is_never_dropped);
    tcase_add_test(tests, a_far_seek_is_exact_at_any_oscillator);
    tcase_add_test(tests, after_a_seek_the_first_frame_has_its_settings_in_full);
}
