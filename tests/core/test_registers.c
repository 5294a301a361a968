/* Random writes to each chip: the pins, the facts and the signal must tell one exposure. */
#include "tests/support/scope.h"
#include "tests/support/words.h"

enum { FRAMES = 24, SEEDS = 6 };

static const char *const SENSORS[] = {"icx057ak", "icx056ak", "icx039", "icx038", "icx252aq"};

static void write_to_video_chip(const Scope *scope, GRand *random, int64_t time_ns)
{
    static const uint32_t MODES[] = {0, 0x200, 0x400, 0x400, 0x400, 0x600};
    const uint32_t mode = MODES[g_rand_int_range(random, 0, G_N_ELEMENTS(MODES))];
    const int32_t load =
        g_rand_int_range(random, mode == 0x200 ? 0x1FD : 0xC0, mode == 0x200 ? 0x1FF : 0x200);
    const uint32_t bits = g_rand_int(random);
    if (bits % 4 == 0) {
        scope_drive_pins(scope, time_ns, "PS=H ED0=%u ED1=%u ED2=%u", bits >> 2 & 1, bits >> 3 & 1,
                         bits >> 4 & 1);
    } else {
        scope_drive_pins(scope, time_ns, "ED0=H ED1=H PS=L");
        scope_send_word(scope, time_ns + US, mode | (uint32_t)load);
    }
    if (g_str_has_prefix(scope->sensor, "icx03") && bits >> 5 & 1)
        scope_pulse_low(scope, "TRIG", time_ns + 2 * MS, 10 * US);
}

static void write_to_still_chip(const Scope *scope, GRand *random, int64_t time_ns)
{
    static const uint32_t MODES[] = {DRAFT, DRAFT, DRAFT, FRAME_A, FRAME_B, FRAME, AF1, AF2};
    static const uint32_t SMDS[] = {STOPPED, SHUTTER_ON, SHUTTER_ON, SHUTTER_ON, 2, HTSG_MODE};
    const uint32_t svd =
        g_rand_int_range(random, 0, 4) ? 0 : (uint32_t)g_rand_int_range(random, 1, 3);
    if (g_rand_int_range(random, 0, 3) == 0)
        scope_send_word(scope, time_ns,
                        control_word(MODES[g_rand_int_range(random, 0, G_N_ELEMENTS(MODES))],
                                     SMDS[g_rand_int_range(random, 0, G_N_ELEMENTS(SMDS))], 100));
    else
        scope_send_word(scope, time_ns,
                        shutter_word(svd,
                                     g_rand_int(random) % 2048 >> g_rand_int_range(random, 0, 4),
                                     g_rand_int(random) % (svd + 1)));
}

/* The exposure that ends at `end_ns`: since the last SUB, or the gate's previous readout. */
static int64_t still_exposure_ns(const Scope *scope, int64_t end_ns)
{
    const char *gate =
        scope_next_fall(scope, "V1A_VH", end_ns - US) < end_ns + US ? "V1A_VH" : "V3A_VH";
    const int64_t readout_ns = scope_next_fall(scope, gate, end_ns - US);
    assert_near((double)readout_ns, (double)end_ns, 1);
    return readout_ns -
           MAX(scope_last_fall(scope, "SUB", readout_ns), scope_last_fall(scope, gate, readout_ns));
}

/* Green alone for Bayer, and the mean of both colours for the others. */
static double millivolts_of_field(const Shot *shot, int32_t field, bool still)
{
    const CcdtgRectangle centre = centre_of(shot);
    const int32_t y = centre.y + field;
    const double pair[2] = {millivolts_at(shot, centre.x, y), millivolts_at(shot, centre.x + 1, y)};
    g_auto(GStrv) lines = g_strsplit(shot->facts.cfa, "/", -1);
    return still ? pair[lines[(guint)y % g_strv_length(lines)][0] != 'G'] : (pair[0] + pair[1]) / 2;
}

START_TEST(trace_facts_and_signal_agree)
{
    const char *sensor = SENSORS[_i / SEEDS];
    const bool still = _i / SEEDS == 4;
    /* White gives the standard output in 4 ms at 706 cd/m2, so here in 400 ms. */
    g_autoptr(Scope) scope =
        scope_on(still ? "SUB V1A_VH V3A_VH" : "XSUB XSG1",
                 "sensor=%s mode=%s scene=flat effects=none bit-depth=16 luminance=7.06", sensor,
                 still ? "draft" : "field");
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    int32_t checked = 0;
    for (int32_t frame = 0; frame < FRAMES; frame++) {
        const int64_t start_ns = ccdtg_camera_next_time_ns(scope->camera);
        (still ? write_to_still_chip : write_to_video_chip)(
            scope, random, start_ns + g_rand_int_range(random, 1000000, 30000000));
        const Shot shot = shoot_raw(scope->camera);
        for (int32_t i = 0; frame > 0 && i < shot.facts.fields; i++) {
            const CcdtgFieldFacts facts = shot.facts.field[i];
            if (!facts.valid)
                continue;
            const int64_t end_ns = facts.exposure_start_ns + (int64_t)facts.exposure_ns;
            const int64_t traced_ns = still ? still_exposure_ns(scope, end_ns)
                                            : scope_video_exposure_ns(scope, "XSG1", end_ns - US);
            assert_near((double)facts.exposure_ns, (double)traced_ns, 1);

            const double rows = still && !g_str_has_prefix(shot.facts.mode, "frame") ? 2 : 1;
            const double expected =
                fmin((still ? 150 : 200) * rows * (double)traced_ns / 400e6, still ? 450 : 700);
            assert_near(millivolts_of_field(&shot, i, still), expected, expected / 1000 + 0.01);
            checked++;
        }
    }
    ck_assert_int_ge(checked, 4);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, trace_facts_and_signal_agree, 0, G_N_ELEMENTS(SENSORS) * SEEDS);
}
