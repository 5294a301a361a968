#include "core/video/cxd1158m.h"
#include "core/video/cxd1257ar.h"
#include "tests/support/suite.h"

typedef struct {
    VideoSync sync;
    VideoTiming chip;
    InputQueue inputs, no_resets;
    TimingChecker checker;
    Ticks emptied;
} Bench;

typedef struct {
    DriveLine line; /* with the XSG */
    Ticks exposure;
} Xsg;

static Bench start(Standard standard, VideoShutter shutter, bool frame_readout)
{
    Bench bench = {.checker.timebase.rate = video_standard(standard)->ck};
    video_sync_start(&bench.sync, &CXD1158M, standard, 0);
    video_timing_start(&bench.chip, &CXD1257AR, standard, shutter, frame_readout, 0);
    return bench;
}

static Xsg next_xsg(Bench *bench)
{
    for (;;) {
        DriveLine line;
        Framing framing;
        video_sync_next_line(&bench->sync, &bench->no_resets, &bench->inputs, &bench->checker);
        video_timing_next_line(&bench->chip, &bench->inputs, &bench->checker, &line, &framing);
        if (drive_pulse_fires(line.sub))
            bench->emptied = line.sub.end;
        if (drive_pulse_fires(line.readout)) {
            const Xsg xsg = {line, line.readout.end - bench->emptied};
            bench->emptied = line.readout.end;
            return xsg;
        }
    }
}

static double seconds(Standard standard, Ticks ticks)
{
    return (double)ticks / (standard == STANDARD_PAL ? 1816 * 15625.0 : 1820 * 4.5e6 / 286);
}

/* The data sheet's table. */
static const struct {
    Standard standard;
    int32_t load, nominal, calculated;
} PRINTED[] = {
    {STANDARD_NTSC, 0x0FA, 10000, 10424}, {STANDARD_NTSC, 0x0FC, 4000, 4483},
    {STANDARD_NTSC, 0x100, 2000, 2095},   {STANDARD_NTSC, 0x108, 1000, 1014},
    {STANDARD_NTSC, 0x118, 500, 499},     {STANDARD_NTSC, 0x137, 250, 252},
    {STANDARD_NTSC, 0x176, 125, 125},     {STANDARD_NTSC, 0x196, 100, 100},
    {STANDARD_PAL, 0x0C8, 10000, 10401},  {STANDARD_PAL, 0x0CA, 4000, 4461},
    {STANDARD_PAL, 0x0CE, 2000, 2083},    {STANDARD_PAL, 0x0D6, 1000, 1008},
    {STANDARD_PAL, 0x0E6, 500, 496},      {STANDARD_PAL, 0x105, 250, 250},
    {STANDARD_PAL, 0x143, 125, 125},      {STANDARD_PAL, 0x149, 120, 120},
};

START_TEST(printed_speeds_come_out_of_the_pulses)
{
    const Standard standard = PRINTED[_i].standard;
    const VideoShutterPlan plan =
        video_shutter_plan(standard, CXD1257AR.places[standard].fixed_exposure_ck, false,
                           NS_PER_SECOND / PRINTED[_i].nominal);
    ck_assert_int_eq(plan.shutter.load, PRINTED[_i].load);
    ck_assert(!plan.clamped);

    Bench bench = start(standard, plan.shutter, false);
    next_xsg(&bench);
    for (int32_t field = 0; field < 4; field++) {
        const Ticks exposure = next_xsg(&bench).exposure;
        assert_near(1 / seconds(standard, exposure), PRINTED[_i].calculated, 1);
        ck_assert_int_eq(exposure, plan.exposure);
    }
    input_queue_clear(&bench.inputs);
}
END_TEST

START_TEST(with_the_shutter_off_fields_alternate_in_length)
{
    Bench bench = start(STANDARD_PAL, (VideoShutter){VIDEO_SHUTTER_OFF, 0}, false);
    ck_assert_int_eq(next_xsg(&bench).line.pairing, 0);
    const Xsg even = next_xsg(&bench);
    ck_assert_int_eq(even.line.pairing, 1);
    assert_near(seconds(STANDARD_PAL, even.exposure), 312 * 64e-6, 1e-12);
    assert_near(seconds(STANDARD_PAL, next_xsg(&bench).exposure), 313 * 64e-6, 1e-12);
    input_queue_clear(&bench.inputs);
}
END_TEST

START_TEST(htsg_low_halts_xsg)
{
    Bench bench = start(STANDARD_PAL, (VideoShutter){VIDEO_SHUTTER_OFF, 0}, false);
    const Ticks first = next_xsg(&bench).line.readout.end;
    input_queue_push(&bench.inputs, (Input){.time = first + 5000, .pin = PIN_HTSG});
    input_queue_push(&bench.inputs,
                     (Input){.time = first + 28375000 / 10 + 5000, .pin = PIN_HTSG, .high = true});
    assert_near(seconds(STANDARD_PAL, next_xsg(&bench).exposure), 0.12, 1e-9);
    input_queue_clear(&bench.inputs);
}
END_TEST

START_TEST(frame_readout_opens_the_gates_in_turn)
{
    Bench bench = start(STANDARD_PAL, (VideoShutter){VIDEO_SHUTTER_OFF, 0}, true);
    for (int32_t field = 0; field < 4; field++)
        ck_assert_int_eq(next_xsg(&bench).line.open_gates, 1 << field % 2);
    input_queue_clear(&bench.inputs);
}
END_TEST

START_TEST(ticks_convert_exactly_after_years)
{
    const Timebase ntsc = {video_standard(STANDARD_NTSC)->ck, 0};
    const Ticks frames = 3000000000;
    ck_assert_int_eq(timebase_ns(&ntsc, frames * 1820 * 525), frames / 3 * 100100000);
    for (Ticks tick = -1000; tick < 1000; tick += 7)
        ck_assert_int_eq(timebase_ticks(&ntsc, timebase_ns(&ntsc, tick)), tick);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, printed_speeds_come_out_of_the_pulses, PRINTED);
    tcase_add_test(tests, with_the_shutter_off_fields_alternate_in_length);

    tcase_add_test(tests, htsg_low_halts_xsg);

    tcase_add_test(tests, frame_readout_opens_the_gates_in_turn);
    tcase_add_test(tests, ticks_convert_exactly_after_years);
}
