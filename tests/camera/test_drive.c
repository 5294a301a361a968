/* The sensor driven by its pins: the round trip, and the rules. */
#include "camera/sensor_formats.h"
#include "tests/support/recording.h"

#define VERTICAL "XV1 XV2 XV3 XV4 XSG1 XSG2 XSUB "
#define ALL_PINS VERTICAL "HD VD PBLK H1 H2 RG"

static void assert_round_trip(const char *format, const char *shutter, const char *pins,
                              int32_t frames)
{
    g_autoptr(Recording) recording = recording_new(frames, pins, "%s shutter=%s", format, shutter);
    /* The shutter is left out, so only the pulses can tell it. */
    const Played played = recording_play(recording, "%s", format);
    ck_assert_str_eq(played.breaches, "");
    ck_assert_str_eq(played.warnings, "");
    ck_assert_int_ge(played.frame_count, frames - 1);

    g_autoptr(CcdtgCamera) camera = camera_of("%s shutter=%s", format, shutter);
    int32_t whole_exposures = 0;
    for (int32_t i = 0; i < played.frame_count; i++) {
        const Shot direct = shoot_raw(camera);
        const CcdtgFieldFacts *fields = direct.facts.field;
        if (fields[0].exposure_start_ns < 0 ||
            fields[direct.facts.fields - 1].exposure_start_ns < 0)
            continue;
        ck_assert_msg(same_pixels(&direct, &played.frames[i]), "%s at %s: frame %d", format,
                      shutter, i);
        ck_assert_uint_eq(played.frames[i].facts.field[0].exposure_ns, fields[0].exposure_ns);
        whole_exposures += fields[0].valid || fields[1].valid;
    }
    ck_assert_int_gt(whole_exposures, 0);
}

static GArray *all_formats(void)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return sensor_formats_list(settings);
}

START_TEST(a_trace_gives_the_bytes_of_a_capture)
{
    g_autoptr(GArray) formats = all_formats();
    const CcdtgFormat *format = &g_array_index(formats, CcdtgFormat, _i);
    const char *settings =
        keep(g_strdup_printf("sensor=%s mode=%s standard=%s scene=wheel mains-frequency=47",
                             format->sensor, format->mode, format->standard));
    const double frame_s = (double)format->frame_rate.denominator / format->frame_rate.numerator;
    assert_round_trip(settings, "1/10000", "", 3);
    assert_round_trip(settings, "off", "", 3);
    assert_round_trip(settings, keep(g_strdup_printf("%.0fms", 1900 * frame_s)), "", 7);
}
END_TEST

static const char *const PIN_SETS[][2] = {
    {"", VERTICAL "PBLK"},
    {"", VERTICAL "HD VD"},
    {"", ALL_PINS},
    {"standard=ntsc", VERTICAL "HD VD H2"},
    {"sensor=icx039", VERTICAL "PBLK H1 RG"},
    {"sensor=icx038 register-capacity=500 v-transfer-inefficiency=0.001", ALL_PINS},
    {"mode=af1 af-shift=31", "V1A V2 V3A V4 V1A_VH V3A_VH SUB PBLK"},
    {"mode=draft standard=ntsc oscillator=27000000", "V1A V2 V3B V4 V1A_VH V3A_VH SUB PBLK"},
    {"mode=af2", "V1A V1B V2 V3A V3B V4 V1A_VH V3A_VH SUB HD VD PBLK H1 H2 RG"},
};

START_TEST(it_needs_only_some_of_the_pins)
{
    assert_round_trip(PIN_SETS[_i][0], "1/1000", PIN_SETS[_i][1], 3);
}
END_TEST

/* A PAL clock is 35.24 ns. Our XSG has 71 of them, XSUB 47 and a vertical step 16. H1 has 1.5 at
 * each level, and RG 0.6 and 2.4. */
static const struct {
    const char *pin;
    bool high;
    int64_t by_ns;
    const char *pins, *breaches;
    int64_t measured, limit;
} MOVED_EDGES[] = {
    {"XSG1", false, 200, "", "", 0, 0},
    {"XSG1", false, 205, "", "XSG1 readout-width, ", 2297, 2300},
    {"XSUB", false, 155, "", "", 0, 0},
    {"XSUB", false, 160, "", "XSUB sub-width, ", 1496, 1500},
    {"XSUB", true, 6000, "", "", 0, 0},
    {"XSUB", true, 6020, "", "XSUB sub-place, ", 12011, 12000},
    {"XV1", true, -310, "", "", 0, 0},
    {"XV1", true, -320, "", "XV1 v-step, ", 244, 250},
    {"XV1", true, 700, "", "XV4 v-many, XV1 v-step, ", 4, 3},
    {"XSUB", true, 3300, ALL_PINS, "XSUB sub-clocks, ", 1, 0},
    {"H2", true, 10, ALL_PINS, "", 0, 0},
    {"H2", true, 14, ALL_PINS, "H2 h-high, ", 39, 41},
    {"H2", true, -14, ALL_PINS, "H2 h-low, ", 39, 41},
    {"RG", true, 13, ALL_PINS, "RG rg-high, ", 8, 11},
    {"RG", true, -11, ALL_PINS, "RG rg-low, ", 74, 76},
    {"PBLK", true, 106, ALL_PINS, "H1 h-lead, ", 17, 16},
};

START_TEST(a_breach_has_its_pin_its_value_and_its_limit)
{
    g_autoptr(Recording) recording = recording_new(1, MOVED_EDGES[_i].pins, "%s", "");
    recording_shift(recording, MOVED_EDGES[_i].pin, MOVED_EDGES[_i].high, MOVED_EDGES[_i].by_ns);
    const Played played = recording_play(recording, "scene=dark");
    ck_assert_str_eq(played.breaches, MOVED_EDGES[_i].breaches);
    assert_near((double)played.first.measured, (double)MOVED_EDGES[_i].measured,
                MOVED_EDGES[_i].limit > 16);
    ck_assert_int_eq(played.first.limit, MOVED_EDGES[_i].limit);
}
END_TEST

START_TEST(a_breach_must_exceed_a_sample)
{
    g_autoptr(Recording) recording = recording_new(1, "", "%s", "");
    recording->sample_period_ns = 1e3 / 24;
    recording_shift(recording, "XSG1", false, 240);
    ck_assert_str_eq(recording_play(recording, "scene=dark").breaches, "");
    recording_shift(recording, "XSG1", false, 8);
    ck_assert_str_eq(recording_play(recording, "scene=dark").breaches, "XSG1 readout-width, ");
}
END_TEST

START_TEST(a_field_is_summed_up)
{
    g_autoptr(Recording) recording = recording_new(2, "", "standard=ntsc shutter=1/500");
    const CcdtgFieldSummary field =
        recording_play(recording, "standard=ntsc scene=dark").second_field;
    assert_near((double)field.duration_ns, 1e9 * 1001 / 60000, 1);
    assert_near(field.lines, 262.5, 0.5);
    assert_near(field.transfers, 262.5, 0.5);
    ck_assert_int_eq(field.readouts, 1);
    assert_near(field.shutter_pulses, 262.5 - 31, 1.5);
    assert_near((double)field.exposure_ns, 2e6, 32000);
}
END_TEST

static const double SLOWER[] = {1.03, 7, 1000};

START_TEST(it_takes_any_clock_rate)
{
    g_autoptr(Recording) recording =
        recording_new(2, _i == 1 ? VERTICAL "HD VD" : VERTICAL "HD VD H1 H2 RG", "shutter=1/1000");
    for (guint i = 0; i < recording->edges->len; i++) {
        int64_t *time_ns = &g_array_index(recording->edges, Edge, i).time_ns;
        *time_ns = llround((double)*time_ns * SLOWER[_i]);
    }
    const char *plain = "scene=chart effects=none";
    const Played played = recording_play(recording, "%s luminance=%.0f", plain, 7000 / SLOWER[_i]);
    ck_assert_str_eq(played.breaches, "");
    const Shot direct = first_raw("%s shutter=1/1000 luminance=7000", plain);
    for (int32_t y = 0; y < direct.image.height; y += 7) {
        for (int32_t x = 0; x < direct.image.width; x += 5)
            assert_near(raw_at(&played.frames[0], x, y), raw_at(&direct, x, y), 2);
    }
}
END_TEST

START_TEST(gates_may_open_one_after_the_other)
{
    g_autoptr(Recording) recording = recording_new(2, "", "%s", "");
    recording_shift(recording, "XSG1", false, -500);
    recording_shift(recording, "XSG1", true, -500);
    const Played played = recording_play(recording, "scene=chart effects=none");
    ck_assert_str_eq(played.breaches, "");
    const Shot direct = first_raw("scene=chart effects=none");
    for (int32_t y = 0; y < direct.image.height; y++)
        assert_near(raw_at(&played.frames[0], 100, y), raw_at(&direct, 100, y), 1);
}
END_TEST

START_TEST(a_capture_may_start_anywhere)
{
    g_autoptr(Recording) recording = recording_new(4, _i % 2 ? VERTICAL "PBLK" : "", "%s", "");
    const int64_t start_ns = 1000000 + 4999700 * (int64_t)_i;
    for (guint i = 0; i < recording->edges->len; i++) {
        int64_t *time_ns = &g_array_index(recording->edges, Edge, i).time_ns;
        *time_ns = MAX(*time_ns - start_ns, 0);
    }
    const char *still = "scene=chart disable-effects=shot-noise+read-noise";
    const Played played = recording_play(recording, "%s", still);
    ck_assert_str_eq(played.breaches, "");
    ck_assert_int_ge(played.frame_count, 2);
    const Shot direct = first_raw("%s", still);
    ck_assert(same_pixels(&played.frames[0], &direct));
}
END_TEST

typedef enum {
    LOSE_TRANSFER,
    ADD_READOUT,
    JAM_GATE,
    SHUTTER_AT_READOUT,
    SAME_ROWS,
    LOSE_READOUT
} Slip;

static const char *const SLIPS[] = {
    [LOSE_TRANSFER] = "XV4 v-count, ", [ADD_READOUT] = "XSG1 readout-in-image, ",
    [JAM_GATE] = "XSG1 stuck, ",       [SHUTTER_AT_READOUT] = "XSUB sub-at-readout, ",
    [SAME_ROWS] = "XSG1 interlace, ",  [LOSE_READOUT] = "shutter pulses but no readout"};

static void add_pulse(const Recording *recording, guint pin, int64_t end_ns)
{
    const Edge edges[] = {{end_ns - 2500, recording->pins->pdata[pin], false},
                          {end_ns, recording->pins->pdata[pin], true}};
    g_array_append_vals(recording->edges, edges, 2);
}

START_TEST(a_slip_does_not_pass)
{
    enum { XSG1 = 4, XSUB = 6 };
    const char *settings = _i == SAME_ROWS ? "sensor=icx057ak mode=frame" : "";
    g_autoptr(Recording) recording = recording_new(2, "", "%s", settings);
    for (guint i = 0; i < recording->edges->len; i++) {
        Edge *edge = &g_array_index(recording->edges, Edge, i);
        const bool is_gate = g_str_has_prefix(edge->pin, "XSG");
        if (_i == LOSE_TRANSFER && g_str_has_prefix(edge->pin, "XV") &&
            edge->time_ns / 64000 == 100)
            edge->high = edge->pin[2] > '2';
        edge->high &= _i != JAM_GATE || strcmp(edge->pin, "XSG1") != 0;
        edge->high |= _i == LOSE_READOUT && is_gate && edge->time_ns / 20000000 == 1;
        edge->pin = _i == SAME_ROWS && is_gate ? recording->pins->pdata[XSG1] : edge->pin;
    }
    if (_i == ADD_READOUT || _i == SHUTTER_AT_READOUT)
        add_pulse(recording, _i == ADD_READOUT ? XSG1 : XSUB,
                  _i == ADD_READOUT ? 6430000 : 1062132);
    const Played played = recording_play(recording, "%s scene=dark", settings);
    assert_contains(_i == LOSE_READOUT ? played.warnings : played.breaches, SLIPS[_i]);
}
END_TEST

static const char *const WRONG_MODES[][3] = {
    {"sensor=icx057ak mode=frame", "mode=field", "XSG2 readout-missing"},
    {"mode=field", "sensor=icx057ak mode=frame", "XSG2 readout-extra"},
    {"standard=ntsc", "standard=pal", "VD field-lines"},
    {"mode=af2", "mode=draft", "VD field-lines"},
};

START_TEST(a_drive_for_another_mode_is_a_breach_and_still_a_picture)
{
    g_autoptr(Recording) recording = recording_new(3, "", "%s", WRONG_MODES[_i][0]);
    const Played played = recording_play(recording, "%s scene=flat", WRONG_MODES[_i][1]);
    assert_contains(played.breaches, WRONG_MODES[_i][2]);
    ck_assert_int_ge(played.frame_count, 2);
}
END_TEST

static const char *const REFUSALS[][3] = {
    {"", "XV1 XV2 XV3 HD VD", "nothing drives XV4"},
    {"", VERTICAL "HD", "HD and VD, or PBLK"},
    {"", VERTICAL "V1A", "no pin \"V1A\""},
    {"", VERTICAL "xv1", "XV1 is named twice"},
    {"drive-faults=no-rg", VERTICAL "PBLK", "drive-faults acts through our chips"},
    {"mode=frame mechanical-shutter=true", "PBLK", "mechanical-shutter"},
};

START_TEST(a_drive_that_cannot_work_is_refused)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s", REFUSALS[_i][0]);
    g_auto(GStrv) pins = g_strsplit(REFUSALS[_i][1], " ", -1);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(ccdtg_drive_new(settings, (const char *const *)pins, 1, NULL, &error));
    assert_contains(error->message, REFUSALS[_i][2]);
}
END_TEST

/* Edges are lost, flipped or moved to other pins, from one in a thousand to every one. */
START_TEST(any_edges_give_frames_within_range_and_a_breach)
{
    static const char *const SETTINGS[] = {
        "scene=wheel",
        "scene=wheel mains-frequency=50 register-capacity=300 h-transfer-inefficiency=0.001",
        "mode=af2 scene=flat"};
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    const char *settings = SETTINGS[_i % 3];
    g_autoptr(Recording) recording = recording_new(3,
                                                   _i % 3 == 2   ? ""
                                                   : _i % 4 == 0 ? ALL_PINS
                                                   : _i % 4 == 1 ? VERTICAL "PBLK"
                                                                 : "",
                                                   "%s", settings);
    const double share = pow(10, -g_rand_double_range(random, 0, 3));
    for (guint i = 0; i < recording->edges->len; i++) {
        Edge *edge = &g_array_index(recording->edges, Edge, i);
        if (g_rand_double(random) < share)
            *edge =
                (Edge){edge->time_ns,
                       recording->pins
                           ->pdata[g_rand_int_range(random, 0, (gint32)recording->pins->len - 1)],
                       g_rand_boolean(random)};
    }
    const Played played = recording_play(recording, "%s", settings);
    ck_assert_str_ne(played.breaches, "");
    for (int32_t i = 0; i < played.frame_count; i++) {
        assert_finite_facts(&played.frames[i].facts);
        ck_assert_double_ge(
            mean_millivolts(&played.frames[i], played.frames[i].facts.picture, 3, 3), -1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    g_autoptr(GArray) formats = all_formats();
    ADD_LONG_LOOP_TEST(tests, a_trace_gives_the_bytes_of_a_capture, 2, (int)formats->len);
    ADD_LONG_LOOP_TEST(tests, it_needs_only_some_of_the_pins, 2, G_N_ELEMENTS(PIN_SETS));
    ADD_LONG_LOOP_TEST(tests, a_breach_has_its_pin_its_value_and_its_limit, 10,
                       G_N_ELEMENTS(MOVED_EDGES));
    tcase_add_test(tests, a_breach_must_exceed_a_sample);
    tcase_add_test(tests, a_field_is_summed_up);
    ADD_LONG_LOOP_TEST(tests, it_takes_any_clock_rate, 0, G_N_ELEMENTS(SLOWER));
    tcase_add_test(tests, gates_may_open_one_after_the_other);
    tcase_add_loop_test(tests, a_capture_may_start_anywhere, 0, 8);
    ADD_TABLE_TEST(tests, a_slip_does_not_pass, SLIPS);
    ADD_TABLE_TEST(tests, a_drive_for_another_mode_is_a_breach_and_still_a_picture, WRONG_MODES);
    ADD_TABLE_TEST(tests, a_drive_that_cannot_work_is_refused, REFUSALS);
    ADD_LONG_LOOP_TEST(tests, any_edges_give_frames_within_range_and_a_breach, 8, 24);
}
