/* The CXD2492R through its serial port and its pins. */
#include "tests/support/scope.h"
#include "tests/support/words.h"

static const double CK_NS = 1e9 / 18e6;
static const double LINE_NS = 2288e9 / 18e6;

static int64_t vd_period_ns(const Scope *scope, int64_t time_ns)
{
    const int64_t vd_ns = scope_next_fall(scope, "VD", time_ns);
    return scope_next_fall(scope, "VD", vd_ns + 1) - vd_ns;
}

/* The pin status table. A three-level pin is two wires: VH is HH, VM is HL and VL is LL. */
static const char *const STATUS[][2] = {
    {"ID", "ALLL"},     {"WEN", "ALLL"},   {"RG", "ALLA"},     {"H1", "ALLA"},
    {"H2", "ALLA"},     {"XSHP", "ALLA"},  {"XSHD", "ALLA"},   {"XRS", "ALLA"},
    {"PBLK", "ALLH"},   {"CLPDM", "ALLH"}, {"OBCLP", "ALLH"},  {"ADCLK", "ALLA"},
    {"CKO", "AALA"},    {"OSCO", "AAAA"},  {"MCKO", "AALA"},   {"VD", "ALLH"},
    {"HD", "ALLH"},     {"V2", "AHHH"},    {"V4", "AHHL"},     {"V1A", "AHHH"},
    {"V1A_VH", "AHHL"}, {"V1B", "AHHH"},   {"V1B_VH", "AHHL"}, {"V3A", "AHHL"},
    {"V3A_VH", "AHHL"}, {"V3B", "AHHL"},   {"V3B_VH", "AHHL"}, {"SUB", "AHHL"},
};

START_TEST(the_pin_status_table_holds)
{
    /* Only frame mode uses the B gates, and only the short modes keep the clocks' edges few. */
    const char *pin = STATUS[_i][0];
    const bool b_gate = strstr(pin, "B_VH");
    const int64_t ms = (b_gate ? 24 : 1) * MS;
    g_autoptr(Scope) scope = scope_on(pin, "mode=%s", b_gate ? "frame" : "af2");
    scope_send_word(scope, 12 * ms, control_word(AF2, SHUTTER_ON, 0) | SLEEP_BITS);
    scope_send_word(scope, 14 * ms, control_word(AF2, SHUTTER_ON, 0) | STANDBY_BITS);
    scope_drive_pins(scope, 16 * ms, "RST=L");
    scope_run_until(scope, 18 * ms);
    const char states[] = {scope_state_of(scope, pin, 1, 12 * ms),
                           scope_state_of(scope, pin, 12 * ms + 12 * US, 14 * ms),
                           scope_state_of(scope, pin, 14 * ms + 12 * US, 16 * ms),
                           scope_state_of(scope, pin, 16 * ms + 100, 18 * ms), 0};
    ck_assert_msg(strcmp(states, STATUS[_i][1]) == 0, "%s is %s", pin, states);
}
END_TEST

START_TEST(standby_acts_at_the_rise_of_sen)
{
    g_autoptr(Scope) scope = scope_on("SEN SUB VD", "mode=draft shutter=off");
    scope_send_word(scope, 5 * MS, control_word(DRAFT, STOPPED, 0) | STANDBY_BITS);
    scope_send_word(scope, 50 * MS, control_word(DRAFT, STOPPED, 0));
    scope_run_until(scope, 140 * MS);
    /* tpdPULSE is 100 ns at most. */
    assert_near((double)(scope_next_rise(scope, "SUB", 0) - scope_next_rise(scope, "SEN", 5 * MS)),
                50, 50);
    assert_near((double)(scope_next_fall(scope, "SUB", 0) - scope_next_rise(scope, "SEN", 50 * MS)),
                50, 50);
    ck_assert_int_eq(vd_period_ns(scope, 51 * MS), 40 * MS);
}
END_TEST

START_TEST(a_reset_gives_ntsc_draft_and_shuts_the_port)
{
    g_autoptr(Scope) scope = scope_on("VD SUB", "mode=af1");
    scope_pulse_low(scope, "RST", 5 * MS, MS);
    scope_send_word(scope, 5 * MS + 100 * US, control_word(AF2, SHUTTER_ON, 0));
    scope_run_until(scope, 120 * MS);
    assert_near((double)vd_period_ns(scope, 7 * MS), 600600 * CK_NS, 1);
    ck_assert_int_eq(scope_state_of(scope, "SUB", 7 * MS, 120 * MS), 'L');
    const CcdtgRegisters loaded =
        g_array_index(scope->fields, CcdtgFieldReport, scope->fields->len - 1).loaded;
    ck_assert_uint_eq(loaded.words[0], 0x81 | UINT64_C(1) << 34 | UINT64_C(1) << 36);
    ck_assert_uint_eq(loaded.words[1], 0x181);
}
END_TEST

START_TEST(other_chips_words_and_test_words_are_ignored)
{
    g_autoptr(Scope) scope = scope_on("VD", "mode=draft");
    scope_send_word(scope, 5 * MS, control_word(AF2, STOPPED, 0) ^ 0x02);
    scope_run_until(scope, 30 * MS);
    ck_assert_str_eq(scope->faults->str, "");
    scope_send_word(scope, 45 * MS, control_word(AF2, STOPPED, 0) | 1 << 9);
    scope_run_until(scope, 130 * MS);
    ck_assert_int_eq(scope_count_falls(scope, "VD", 1, 130 * MS), 3);
    assert_contains(scope->faults->str, "test mode");
}
END_TEST

START_TEST(a_mode_loads_at_vd_and_the_shutter_at_the_readout_line)
{
    /* After VD and before AF2's readout in line 11. */
    g_autoptr(Scope) scope = scope_on("VD SUB", "mode=af2 shutter=off");
    scope_send_word(scope, 10 * MS + 500 * US, shutter_word(0, 3, 0));
    scope_send_word(scope, 10 * MS + 500 * US, shutter_word(0, 9, 0));
    scope_send_word(scope, 10 * MS + 500 * US, control_word(AF1, SHUTTER_ON, 0));
    scope_run_until(scope, 50 * MS);
    ck_assert_int_eq(vd_period_ns(scope, 10 * MS), 10 * MS);
    ck_assert_int_eq(vd_period_ns(scope, 20 * MS), 20 * MS);
    ck_assert_int_eq(scope_count_falls(scope, "SUB", 0, 10 * MS), 0);
    ck_assert_int_eq(scope_count_falls(scope, "SUB", 10 * MS, 20 * MS), 10);
}
END_TEST

START_TEST(nothing_loads_during_a_slow_exposure_and_spl_places_sub)
{
    g_autoptr(Scope) scope = scope_on("VD SUB V1A_VH WEN", "mode=draft");
    scope_send_word(scope, 5 * MS, shutter_word(2, 15, 1));
    scope_send_word(scope, 45 * MS, control_word(AF1, STOPPED, 0));
    scope_run_until(scope, 210 * MS);
    for (int64_t period = 1; period < 4; period++) {
        const int64_t from_ns = period * 40 * MS;
        ck_assert_int_eq(vd_period_ns(scope, from_ns), 40 * MS);
        ck_assert_int_eq(scope_count_falls(scope, "V1A_VH", from_ns, from_ns + 40 * MS),
                         period == 1);
        ck_assert_int_eq(scope_level_at(scope, "WEN", from_ns + 20 * MS), period == 1);
        ck_assert_int_eq(scope_count_falls(scope, "SUB", from_ns, from_ns + 40 * MS),
                         period == 2 ? 16 : 0);
    }
    ck_assert_int_eq(vd_period_ns(scope, 160 * MS), 20 * MS);
}
END_TEST

START_TEST(htsg_mode_adds_its_periods_to_the_exposure)
{
    g_autoptr(Scope) scope = scope_on("V1A_VH", "mode=draft");
    scope_send_word(scope, 5 * MS, control_word(DRAFT, HTSG_MODE, 0));
    scope_send_word(scope, 85 * MS, control_word(DRAFT, SHUTTER_ON, 0));
    scope_run_until(scope, 200 * MS);
    ck_assert_int_eq(scope_count_falls(scope, "V1A_VH", 5 * MS, 120 * MS), 0);
    const CcdtgFieldReport *fields = (const CcdtgFieldReport *)scope->fields->data;
    ck_assert(!fields[1].facts.valid && !fields[2].facts.valid);
    ck_assert_uint_eq(fields[3].facts.exposure_ns, fields[0].facts.exposure_ns + 80 * MS);
}
END_TEST

START_TEST(ldad_turns_adclk_by_quarters)
{
    g_autoptr(Scope) scope = scope_on("MCKO ADCLK", "mode=af2");
    scope_send_word(scope, 500 * US,
                    (control_word(AF2, STOPPED, 0) & ~(UINT64_C(3) << 36)) | (uint64_t)_i << 36);
    scope_run_until(scope, 5 * MS);
    const int64_t before_ns = scope_next_rise(scope, "MCKO", MS);
    const int64_t after_ns = scope_next_rise(scope, "MCKO", 4 * MS);
    assert_near((double)(scope_next_rise(scope, "ADCLK", before_ns) - before_ns), CK_NS / 4, 1);
    assert_near((double)(scope_next_rise(scope, "ADCLK", after_ns) - after_ns), _i * CK_NS / 4, 1);
}
END_TEST

START_TEST(id_is_low_on_the_lines_with_red)
{
    static const char *const MODES[] = {"draft", "af1 af-shift=6", "af2 af-shift=7", "frame-a",
                                        "frame-b"};
    g_autoptr(Scope) scope = scope_on("ID WEN", "mode=%s", MODES[_i]);
    const Shot shot = shoot_raw(scope->camera);
    const int64_t image_ns = scope_next_rise(scope, "WEN", 0);
    g_auto(GStrv) lines = g_strsplit(shot.facts.cfa, "/", -1);
    for (guint line = 0; line < 4; line++)
        ck_assert_int_eq(scope_level_at(scope, "ID", image_ns + (int64_t)((line + 0.5) * LINE_NS)),
                         !strchr(lines[line % g_strv_length(lines)], 'R'));
}
END_TEST

static void send_sync(const Scope *scope, int64_t from_ns, int64_t line_ns, int64_t hd_ns)
{
    scope_drive_pins(scope, from_ns - 200 * US, "SSGSL=L");
    for (int64_t line = 0; line < 5 * 280; line++) {
        if (line % 280 == 0)
            scope_pulse_low(scope, "VD", from_ns + line * line_ns, 3 * line_ns);
        scope_pulse_low(scope, "HD", from_ns + line * line_ns, hd_ns);
    }
}

START_TEST(external_hd_and_vd_set_the_pace)
{
    /* HD comes 0.2 ck after a tick. MCKO sync sees it at the next, CKI sync at the nearest. */
    const int64_t line_ns = 130 * US;
    const int64_t from_ns = 3 * MS + 11;
    g_autoptr(Scope) scope = scope_on("V1A_VH SUB", "mode=draft scene=flat effects=none");
    scope_drive_pins(scope, MS, "SNCSL=%d", _i);
    scope_send_word(scope, MS, shutter_word(0, 249, 0));
    send_sync(scope, from_ns, line_ns, 5 * US);
    scope_run_until(scope, 100 * MS);
    const int64_t readout_ns = scope_next_fall(scope, "V1A_VH", 70 * MS);
    assert_near((double)(readout_ns - from_ns - (2 * 280 + 1) * line_ns),
                (1000 + (_i ? -0.2 : 0.8)) * CK_NS, 1.5);
    const Shot shot = shoot_raw(scope->camera);
    assert_near((double)shot.facts.field[0].exposure_ns, 31 * (double)line_ns - 120 * CK_NS, 1);
    assert_within_percent(millivolts_at(&shot, 100, 100),
                          300 * (double)shot.facts.field[0].exposure_ns / 4e6, 0.2);
    ck_assert_str_eq(scope->faults->str, "");
}
END_TEST

START_TEST(an_external_hd_must_have_the_printed_width)
{
    static const int64_t WIDTHS_NS[] = {2800, 2900, 9500, 9600};
    g_autoptr(Scope) scope = scope_on("SUB", "mode=draft");
    send_sync(scope, 3 * MS, 128 * US, WIDTHS_NS[_i]);
    scope_run_until(scope, 10 * MS);
    ck_assert_int_eq(strstr(scope->faults->str, "HD is low for") != NULL, _i == 0 || _i == 3);
}
END_TEST

START_TEST(the_oscillator_scales_rates_and_exposures)
{
    g_autoptr(Scope) scope = scope_on("VD HD", "mode=draft oscillator=24000000 shutter=1/100");
    scope_send_word(scope, 5 * MS, shutter_word(0, 283, 0));
    const CcdtgFrame first = *ccdtg_camera_advance(scope->camera);
    scope_run_until(scope, 180 * MS);
    ck_assert(first.format.frame_rate.numerator == 50 && first.format.frame_rate.denominator == 3);
    ck_assert_int_eq(vd_period_ns(scope, 1), 60 * MS);
    assert_near((double)scope_low_width(scope, "HD", 1), 115e9 / 12e6, 1);

    g_autoptr(CcdtgCamera) fast = camera_of("mode=draft");
    ccdtg_camera_write_word(fast, shutter_word(0, 283, 0), CCDTG_NOW, NULL);
    ccdtg_camera_advance(fast);
    const CcdtgFieldReport *fields = (const CcdtgFieldReport *)scope->fields->data;
    assert_near((double)fields[0].facts.exposure_ns, 10e6, 0.75 * LINE_NS);
    assert_near((double)fields[2].facts.exposure_ns,
                1.5 * (double)shoot_raw(fast).facts.field[0].exposure_ns, 2);
}
END_TEST

START_TEST(draft_frame_draft_as_serial_words)
{
    /* SHD 283 gives draft 4 ms, and frame mode needs 913 for the same. The last draft readout's
     * SUB starts the A field's exposure, which goes on through the sweep. */
    g_autoptr(Scope) scope = scope_on("VD", "mode=draft scene=flat effects=none");
    scope_send_word(scope, 50 * MS, control_word(FRAME, SHUTTER_ON, 0));
    scope_send_word(scope, 50 * MS, shutter_word(0, 913, 0));
    scope_send_word(scope, 450 * MS, control_word(DRAFT, SHUTTER_ON, 0));
    scope_send_word(scope, 450 * MS, shutter_word(0, 283, 0));
    static const struct {
        const char *mode;
        int64_t time_ms;
        bool valid;
    } FRAMES[] = {{"draft", 0, true},   {"draft", 40, true},   {"frame", 80, false},
                  {"frame", 320, true}, {"draft", 560, false}, {"draft", 600, true}};
    for (size_t i = 0; i < G_N_ELEMENTS(FRAMES); i++) {
        ck_assert_int_eq(ccdtg_camera_next_time_ns(scope->camera), FRAMES[i].time_ms * MS);
        const Shot shot = shoot_raw(scope->camera);
        const bool frame = shot.facts.fields == 2;
        ck_assert_str_eq(shot.facts.mode, FRAMES[i].mode);
        ck_assert_int_eq(shot.image.height, frame ? 1560 : 260);
        ck_assert_msg(shot.facts.field[0].valid == FRAMES[i].valid, "frame %zu", i);
        if (FRAMES[i].valid)
            assert_within_percent(millivolts_at(&shot, 100 + frame, 100), frame ? 150 : 300, 3);
    }
    ck_assert_str_eq(scope->faults->str, "");
}
END_TEST

START_TEST(an_af_mode_clamps_a_black_line_and_id_follows_its_shift)
{
    const int32_t shift = 40 + _i;
    g_autoptr(Scope) scope =
        scope_on("V1A_VH V2 OBCLP PBLK ID WEN", "mode=af%d af-shift=%d", 1 + _i, shift);
    scope_run_until(scope, 10 * MS);
    const int64_t readout_ns = scope_next_fall(scope, "V1A_VH", 0);
    const int64_t image_ns = scope_next_rise(scope, "WEN", readout_ns);
    ck_assert_int_eq(scope_count_falls(scope, "OBCLP", readout_ns, image_ns), 1);
    ck_assert(scope_level_at(scope, "PBLK", readout_ns + 127 * US));
    ck_assert(!scope_level_at(scope, "PBLK", readout_ns + 254 * US));

    /* Draft's lines are green and blue, and red and green, in turn. Each takes three transfers. */
    int64_t transfer_ns = scope_next_rise(scope, "V2", readout_ns + 10 * US);
    for (int32_t line = 0; line < shift + 5; line++) {
        ck_assert_int_eq(scope_level_at(scope, "ID", transfer_ns), line % 2 == 0);
        for (int32_t i = 0; i < 3; i++)
            transfer_ns = scope_next_rise(scope, "V2", transfer_ns + 1);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_af_mode_clamps_a_black_line_and_id_follows_its_shift, 0, 2);
    ADD_TABLE_TEST(tests, the_pin_status_table_holds, STATUS);
    tcase_add_test(tests, standby_acts_at_the_rise_of_sen);
    tcase_add_test(tests, a_reset_gives_ntsc_draft_and_shuts_the_port);
    tcase_add_test(tests, other_chips_words_and_test_words_are_ignored);
    tcase_add_test(tests, a_mode_loads_at_vd_and_the_shutter_at_the_readout_line);
    tcase_add_test(tests, nothing_loads_during_a_slow_exposure_and_spl_places_sub);
    tcase_add_test(tests, htsg_mode_adds_its_periods_to_the_exposure);
    tcase_add_loop_test(tests, ldad_turns_adclk_by_quarters, 0, 4);
    tcase_add_loop_test(tests, id_is_low_on_the_lines_with_red, 0, 5);
    tcase_add_loop_test(tests, external_hd_and_vd_set_the_pace, 0, 2);
    tcase_add_loop_test(tests, an_external_hd_must_have_the_printed_width, 0, 4);
    tcase_add_test(tests, the_oscillator_scales_rates_and_exposures);
    tcase_add_test(tests, draft_frame_draft_as_serial_words);
}
