/* What each chip says of wrong inputs, and that it says nothing of right ones. */
#include "tests/support/scope.h"
#include "tests/support/words.h"

/* `fault` and `warning` are all that the chip must have reported, or NULL for nothing. */
static void assert_said(Scope *scope, int64_t until_ns, const char *fault, const char *warning)
{
    scope_run_until(scope, until_ns);
    const char *said[] = {scope->faults->str, scope->warnings->str};
    const char *expected[] = {fault, warning};
    for (size_t i = 0; i < G_N_ELEMENTS(said); i++)
        ck_assert_str_eq(*said[i] ? strchr(said[i], ' ') + 1 : "",
                         expected[i] ? keep(g_strconcat(expected[i], "\n", NULL)) : "");
}

static const struct {
    const char *pins;
    int64_t clocks;
    const char *fault, *warning;
} CLOCKS[] = {
    {"PS=L", 12, NULL, NULL},
    {"PS=L", 8, "8 clocks on ED1 before ED0's strobe, expected 12", NULL},
    {"PS=L", 11, "11 clocks on ED1 before ED0's strobe, expected 12", NULL},
    {"PS=L", 13, NULL, "13 clocks on ED1 before ED0's strobe, of which only the last 12 count"},
    {"PS=L", 16, NULL, "16 clocks on ED1 before ED0's strobe, of which only the last 12 count"},
    {"PS=L", 0, NULL, "ED0 strobes with no clock on ED1, and latches the old word"},
    {"PS=H", 12, NULL, "a serial word is ignored, since PS is high and selects parallel input"},
    {"PS=H", 1, NULL, NULL},
};

START_TEST(a_video_word_has_twelve_clocks)
{
    g_autoptr(Scope) scope = scope_on("HD", "sensor=%s", _i % 2 ? "icx039" : "icx057ak");
    scope_drive_pins(scope, 2 * MS, "%s", CLOCKS[_i / 2].pins);
    for (int64_t i = 0; i < CLOCKS[_i / 2].clocks; i++)
        scope_pulse_low(scope, "ED1", 3 * MS + 2 * i * US, US);
    scope_pulse_low(scope, "ED0", 4 * MS, US);
    assert_said(scope, 5 * MS, CLOCKS[_i / 2].fault, CLOCKS[_i / 2].warning);
}
END_TEST

static const struct {
    const char *sensor, *first, *second;
    int64_t apart_ns;
    const char *fault;
} LEVELS[] = {
    {"icx057ak", "TEST2=H", "GM=H", 0, NULL},
    {"icx057ak", "TEST2=H", "GM=H", 1000, NULL},
    {"icx057ak", "GM=H", "TEST2=H", MS, NULL},
    {"icx057ak", "TEST2=H", "GM=H", 1001,
     "TEST2 is high with GM low, which is none of the three signal modes"},
    {"icx057ak", "GM=H TEST2=H", "GM=L", MS,
     "TEST2 is high with GM low, which is none of the three signal modes"},
    {"icx057ak", "EXT=H", "HTSG=H", MS, NULL},
    {"icx039", "HTSG=H", "EXT=H HTSG=L", MS, NULL},
    {"icx039", "EXT=H", "HTSG=H", MS,
     "EXT and HTSG are both high; HTSG must stay low with external sync"},
};

START_TEST(forbidden_levels_are_reported_once)
{
    g_autoptr(Scope) scope = scope_on("HD", "sensor=%s", LEVELS[_i].sensor);
    scope_drive_pins(scope, 3 * MS, "%s", LEVELS[_i].first);
    scope_drive_pins(scope, 3 * MS + LEVELS[_i].apart_ns, "%s", LEVELS[_i].second);
    assert_said(scope, 50 * MS, LEVELS[_i].fault, NULL);
}
END_TEST

/* A `line_us` of 0 means no HD, and a `field_lines` of 0 no VD. */
static const struct {
    const char *settings;
    double line_us, field_lines, vd_us;
    const char *fault;
} RASTERS[] = {
    {"standard=pal", 64, 312.5, 480, NULL},
    {"standard=ntsc", 63.5556, 262.5, 63.556, NULL},
    {"standard=pal", 61, 312.5, 61, NULL},
    {"standard=pal", 46.4, 312.5, 480, "HD period 46.4 \u00B5s, expected 64"},
    {"standard=ntsc", 68, 262.5, 480, "HD period 68 \u00B5s, expected 63.56"},
    {"standard=pal", 200, 312.5, 480, "HD period 200 \u00B5s, expected 64"},
    {"standard=pal", 63.5556, 262.5, 572, "VD period 262.5 lines, expected 312.5"},
    {"standard=pal", 64, 312, 480, "VD period 312 lines, expected 312.5"},
    {"standard=pal", 64, 312.5, 63,
     "VD is low for 63000 ns, and must be for at least one line of 64000"},
    {"standard=pal", 64, 0, 0, "HD has run for 625 lines with no VD"},
    {"standard=pal", 0, 312.5, 480, "VD falls again with no HD since its last fall"},
    {"mode=draft", 127.111, 262, 381, NULL},
    {"mode=draft", 127.111, 400, 381, NULL},
    {"mode=draft", 64, 315, 381, "HD period 64 \u00B5s, expected 127.11"},
    {"mode=draft", 140, 315, 381, "HD period 140 \u00B5s, expected 127.11"},
    {"mode=draft oscillator=24000000", 127, 315, 381, "HD period 127 \u00B5s, expected 190.67"},
    {"mode=draft", 128, 261, 381, "VD period 261 full lines, and this mode needs at least 262"},
    {"mode=draft", 128, 315, 6,
     "VD is low for 6000 ns, and must be for at least one line of 127111"},
    {"mode=draft", 128, 0, 0, "HD has run for 1890 lines with no VD"},
};

static void send_pulses(const Scope *scope, const char *pin, double period_us, double width_us,
                        int64_t until_ns)
{
    for (int32_t i = 0; period_us > 0 && i * period_us * 1000 < (double)until_ns; i++)
        scope_pulse_low(scope, pin, 3 * MS + llround(i * period_us * 1000),
                        llround(width_us * 1000));
}

START_TEST(external_sync_must_keep_its_periods)
{
    g_autoptr(Scope) scope = scope_on("HD", "%s", RASTERS[_i].settings);
    const double line_us = RASTERS[_i].line_us;
    if (strstr(RASTERS[_i].settings, "draft"))
        scope_drive_pins(scope, 2 * MS, "SSGSL=L");
    send_pulses(scope, "HD", line_us, 6, 250 * MS);
    send_pulses(scope, "VD", RASTERS[_i].field_lines * (line_us > 0 ? line_us : 64),
                RASTERS[_i].vd_us, 250 * MS);
    /* Sync that ends with the input is no fault. */
    assert_said(scope, 350 * MS, RASTERS[_i].fault, NULL);
}
END_TEST

static const struct {
    const char *pin;
    double period_us;
    const char *fault;
} RESETS[] = {
    {"HR", 64, NULL},    {"HR", 640, NULL},   {"HR", 46.4, "HR period 46.4 \u00B5s, expected 64"},
    {"VR", 20000, NULL}, {"VR", 40000, NULL}, {"VR", 16683, "VR period 16.68 ms, expected 20"},
};

START_TEST(steady_resets_must_fit_the_standard)
{
    g_autoptr(Scope) scope = scope_on("HD", "sensor=%s", _i % 2 ? "icx039" : "icx057ak");
    const char *pin = RESETS[_i / 2].pin;
    scope_drive_pins(scope, 2 * MS, "EXT=H");
    send_pulses(scope, pin, RESETS[_i / 2].period_us, pin[0] == 'H' ? 6 : 480, 130 * MS);
    assert_said(scope, 140 * MS, RESETS[_i / 2].fault, NULL);
}
END_TEST

static const struct {
    const char *pins;
    uint64_t word;
    const char *warning;
} STILL_WORDS[] = {
    {"RST=H", 0x000012B00181, NULL},
    {"RST=H", 0x81800D480000,
     "word 81800D480000h selects no register, as D00 to D07 are not 81h; it seems to be sent MSB "
     "first, and D00 must come first"},
    {"RST=H", 0x000012B00182, "word 000012B00182h selects no register, as D00 to D07 are not 81h"},
    {"RST=H", 0x0000480D8081,
     "word 0000480D8081h sets the unused bits 000048000000h; is each byte sent from its lowest "
     "bit?"},
    {"RST=L", 0x000012B00181, "a serial word is ignored, since RST is low"},
};

START_TEST(a_still_word_that_goes_astray_is_a_warning)
{
    g_autoptr(Scope) scope = scope_on("HD", "mode=draft");
    scope_drive_pins(scope, 2 * MS, "%s", STILL_WORDS[_i].pins);
    scope_send_word(scope, 3 * MS, STILL_WORDS[_i].word);
    assert_said(scope, 5 * MS, NULL, STILL_WORDS[_i].warning);
}
END_TEST

START_TEST(the_probe_shows_each_input_edge_at_its_nanosecond)
{
    static const struct {
        const char *settings, *pin;
    } CHIPS[] = {{"standard=pal", "ED1"}, {"sensor=icx038", "ED1"}, {"mode=draft", "SCK"}};
    g_autoptr(Scope) scope =
        scope_on(keep(g_strconcat("HD ", CHIPS[_i].pin, NULL)), "%s", CHIPS[_i].settings);
    g_autoptr(Scope) idle = scope_on("HD", "%s", CHIPS[_i].settings);
    scope_run_until(idle, 30 * MS);
    int64_t falls_ns[100];
    for (int64_t i = 0, hd_ns = 3 * MS; i < (int64_t)G_N_ELEMENTS(falls_ns); i++) {
        hd_ns = scope_next_fall(idle, "HD", hd_ns + 1);
        falls_ns[i] = hd_ns - 90 + i;
        scope_pulse_low(scope, CHIPS[_i].pin, falls_ns[i], 25);
    }
    scope_run_until(scope, 30 * MS);
    for (size_t i = 0; i < G_N_ELEMENTS(falls_ns); i++) {
        ck_assert_int_eq(scope_next_fall(scope, CHIPS[_i].pin, falls_ns[i] - US), falls_ns[i]);
        ck_assert_int_eq(scope_low_width(scope, CHIPS[_i].pin, falls_ns[i]), 25);
    }
}
END_TEST

START_TEST(words_go_out_by_time_and_then_as_written)
{
    /* They take 11 ms, far longer than a chip looks ahead. */
    g_autoptr(Scope) scope = scope_on("SEN", "mode=draft");
    scope_run_until(scope, MS);
    for (uint32_t shd = 0; shd < 1000; shd++)
        scope_send_word(scope, _i ? CCDTG_NOW : (shd % 2 ? 50 : 55) * MS, shutter_word(0, shd, 0));
    ck_assert(ccdtg_camera_has_waiting_words(scope->camera));
    scope_run_until(scope, 100 * MS);
    ck_assert(!ccdtg_camera_has_waiting_words(scope->camera));
    ck_assert_int_eq(scope_count_falls(scope, "SEN", 0, 100 * MS), 1000);
    const CcdtgFieldReport *last = &g_array_index(scope->fields, CcdtgFieldReport, 2);
    ck_assert_uint_eq(last->loaded.words[1], shutter_word(0, _i ? 999 : 998, 0));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_video_word_has_twelve_clocks, 0, 2 * G_N_ELEMENTS(CLOCKS));
    ADD_TABLE_TEST(tests, forbidden_levels_are_reported_once, LEVELS);
    ADD_TABLE_TEST(tests, external_sync_must_keep_its_periods, RASTERS);
    tcase_add_loop_test(tests, steady_resets_must_fit_the_standard, 0, 2 * G_N_ELEMENTS(RESETS));
    ADD_TABLE_TEST(tests, a_still_word_that_goes_astray_is_a_warning, STILL_WORDS);
    tcase_add_loop_test(tests, the_probe_shows_each_input_edge_at_its_nanosecond, 0, 3);
    tcase_add_loop_test(tests, words_go_out_by_time_and_then_as_written, 0, 2);
}
