#include "core/cxd2492r/cxd2492r.h"
#include "core/cxd2492r/cxd2492r_shutter.h"
#include "tests/support/suite.h"

enum { H = 2288 };

typedef struct {
    Cxd2492r chip;
    InputQueue inputs;
    Ticks emptied[READOUT_GATES];
} Bench;

/* What came out between two falls of VD. */
typedef struct {
    Ticks length;
    int32_t lines, last_line_ck;
    int32_t sub_pulses, transfers_before_image;
    Ticks sweep_end, exposure;
    uint8_t gates;
} Period;

static Bench start(Cxd2492rRegisters registers)
{
    Bench bench = {0};
    cxd2492r_start(&bench.chip, &registers, 0);
    return bench;
}

static void follow_charge(Bench *bench, const DriveLine *line, Period *period)
{
    for (int32_t gate = 0; gate < READOUT_GATES; gate++) {
        if (line->open_gates >> gate & 1) {
            period->exposure = line->readout.end - bench->emptied[gate];
            bench->emptied[gate] = line->readout.end;
        }
        if (drive_pulse_fires(line->sub))
            bench->emptied[gate] = line->sub.end;
    }
}

static Period next_period(Bench *bench)
{
    Period period = {0};
    bool in_image = false;
    for (;;) {
        DriveLine line;
        Framing framing;
        cxd2492r_next_line(&bench->chip, &bench->inputs, &(TimingChecker){0}, &line, &framing);
        const Transfers moves = line.transfers;
        in_image |= framing.image_line == 0;
        if (moves.count > 0 && !period.gates)
            period.sweep_end =
                period.length + moves.first - line.start + (Ticks)(moves.count - 1) * moves.spacing;
        if (period.gates && !in_image)
            period.transfers_before_image += moves.count;
        follow_charge(bench, &line, &period);
        period.gates |= line.open_gates;
        period.sub_pulses += drive_pulse_fires(line.sub);
        period.length += line.length;
        period.lines++;
        period.last_line_ck = line.length;
        if (line.start + line.length == framing.period_end)
            return period;
    }
}

/* The data sheet's VD periods: whole lines, and the length of the last. */
static const struct {
    Cxd2492rMode mode;
    Standard ptsg;
    int32_t lines, last_line_ck;
    double per_second;
} PERIODS[] = {
    {CXD2492R_FRAME, STANDARD_NTSC, 918, 1716, 60000.0 / 7007},
    {CXD2492R_DRAFT, STANDARD_NTSC, 262, 1144, 30000.0 / 1001},
    {CXD2492R_AF1, STANDARD_NTSC, 131, 572, 60000.0 / 1001},
    {CXD2492R_AF2, STANDARD_NTSC, 65, 1430, 120000.0 / 1001},
    {CXD2492R_FRAME, STANDARD_PAL, 944, 1208, 25.0 / 3},
    {CXD2492R_DRAFT, STANDARD_PAL, 314, 1568, 25},
    {CXD2492R_AF1, STANDARD_PAL, 157, 784, 50},
    {CXD2492R_AF2, STANDARD_PAL, 78, 1536, 100},
};

START_TEST(vd_periods_are_as_printed)
{
    Bench bench = start((Cxd2492rRegisters){.mode = PERIODS[_i].mode, .ptsg = PERIODS[_i].ptsg});
    const Period period = next_period(&bench);
    ck_assert_int_eq(period.lines, PERIODS[_i].lines + 1);
    ck_assert_int_eq(period.last_line_ck, PERIODS[_i].last_line_ck);
    assert_near(18e6 / (double)period.length, PERIODS[_i].per_second, 1e-9);
}
END_TEST

static const int32_t SWEEP_ENDS[][2] = {
    {CXD2492R_FRAME, 26 * H + 768}, {CXD2492R_AF1, 6 * H + 2056}, {CXD2492R_AF2, 10 * H + 884}};

START_TEST(sweeps_end_as_printed)
{
    Bench bench = start((Cxd2492rRegisters){.mode = (Cxd2492rMode)SWEEP_ENDS[_i][0]});
    ck_assert_int_eq(next_period(&bench).sweep_end, SWEEP_ENDS[_i][1]);
}
END_TEST

START_TEST(the_frame_shift_moves_three_packets_a_stage)
{
    for (int32_t shift = 0; shift <= 255; shift += 17) {
        Bench bench = start(
            (Cxd2492rRegisters){.mode = _i ? CXD2492R_AF2 : CXD2492R_AF1, .cdat = (uint8_t)shift});
        ck_assert_int_eq(next_period(&bench).transfers_before_image, 3 * (shift + 3));
    }
}
END_TEST

START_TEST(sub_counts_give_both_fields_one_exposure)
{
    Bench bench =
        start((Cxd2492rRegisters){.mode = CXD2492R_FRAME, .smd = CXD2492R_SHUTTER_ON, .shd = 500});
    const Period a = next_period(&bench);
    const Period b = next_period(&bench);
    ck_assert_int_eq(a.sub_pulses, 499);
    ck_assert_int_eq(b.sub_pulses, 501);
    ck_assert_int_eq(a.gates & b.gates, 0);
    ck_assert_int_eq(next_period(&bench).exposure, b.exposure);
}
END_TEST

START_TEST(svd_holds_the_readout_and_spl_places_sub)
{
    Bench bench =
        start((Cxd2492rRegisters){.smd = CXD2492R_SHUTTER_ON, .svd = 2, .spl = 1, .shd = 15});
    for (int32_t i = 0; i < 6; i++) {
        const Period period = next_period(&bench);
        ck_assert_int_eq(period.gates != 0, i % 3 == 0);
        ck_assert_int_eq(period.sub_pulses, i % 3 == 1 ? 16 : 0);
    }
}
END_TEST

START_TEST(words_have_the_printed_layout)
{
    const Cxd2492rRegisters registers = {
        CXD2492R_FRAME, CXD2492R_SHUTTER_ON, STANDARD_PAL, 0xA5, 0x3FF, 0x401, 2, 1, CXD2492R_CAM};
    ck_assert_uint_eq(cxd2492r_control_word(&registers), 0x1400A5AC81);
    ck_assert_uint_eq(cxd2492r_shutter_word(&registers), 0x02401FFD81);
    Cxd2492rRegisters read = {0};
    ck_assert(!cxd2492r_apply_word(&read, 0x02401FFD80));
    ck_assert(!cxd2492r_apply_word(&read, 0x281));
    ck_assert_int_eq(read.svd, 0);
}
END_TEST

START_TEST(planned_exposures_are_the_pulses_own)
{
    static const Cxd2492rMode MODES[] = {CXD2492R_DRAFT, CXD2492R_FRAME_A, CXD2492R_FRAME_B,
                                         CXD2492R_FRAME, CXD2492R_AF1,     CXD2492R_AF2};
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    const Cxd2492rRegisters drive = {.mode = MODES[_i % 6], .ptsg = (Standard)(_i / 6)};
    for (int32_t trial = 0; trial < 40; trial++) {
        const double wanted_ck = 18e6 * pow(10, g_rand_double_range(random, -3.9, 0.3));
        const Cxd2492rShutterPlan plan = cxd2492r_shutter_plan(&drive, wanted_ck);
        /* The widest gap between two exposures is a line and the short lines that end a period. */
        assert_near((double)plan.exposure, wanted_ck, (H + 2 * 1208) / 2.0);

        Bench bench = start(plan.registers);
        const int32_t cycle = plan.registers.svd + 1;
        for (int32_t i = 0; i < 4 * cycle; i++) {
            const Period period = next_period(&bench);
            if (i >= 2 * cycle && i % cycle == 0)
                ck_assert_int_eq(period.exposure, plan.exposure);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, vd_periods_are_as_printed, PERIODS);
    ADD_TABLE_TEST(tests, sweeps_end_as_printed, SWEEP_ENDS);
    tcase_add_loop_test(tests, the_frame_shift_moves_three_packets_a_stage, 0, 2);
    tcase_add_test(tests, sub_counts_give_both_fields_one_exposure);
    tcase_add_test(tests, svd_holds_the_readout_and_spl_places_sub);

    tcase_add_test(tests, words_have_the_printed_layout);
    tcase_add_loop_test(tests, planned_exposures_are_the_pulses_own, 0, 12);
}
