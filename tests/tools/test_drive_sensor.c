/* ccdtg replay --drive-sensor, with captures from our trace, from sigrok and from two simulators.
 */
#include "tests/support/suite.h"

#define EXAMPLE "\"$SOURCE_ROOT/docs/examples/verilog\""
#define PAGE "\"$SOURCE_ROOT/docs/cosimulation.md\""
#define REPLAY "ccdtg replay --drive-sensor "

static const char *const ROUND_TRIPS[][2] = {
    {"", "--shutter 1/500"},
    {"--output processed --standard ntsc --preset realistic", "--shutter off"},
    {"--mode af2 --format dng", "--shutter 1/2000"},
};

START_TEST(a_trace_replays_to_the_files_of_a_capture)
{
    const char *camera = ROUND_TRIPS[_i][0];
    run_ok("rm -rf a b && ccdtg trace %s %s -n 5 -o - | " REPLAY "- %s --frames a",
           _i == 2 ? "--mode af2" : camera, ROUND_TRIPS[_i][1], camera);
    run_ok("ccdtg capture %s %s -n $(ls a/*.json | wc -l) -o b && test -e a/frame-000001.json && "
           "diff -r a b",
           camera, ROUND_TRIPS[_i][1]);
}
END_TEST

START_TEST(a_dead_generator_fails_and_gets_no_picture)
{
    const Run dead = run("ccdtg trace -n 3 -o - | " REPLAY
                         "- --frames dead --map XSG1=high,XSG2=high,XSUB=low,XV2=high,XV3=high");
    ck_assert_int_eq(dead.status, 1);
    assert_contains(
        dead.out,
        "XV2: the count of edges in a field is 0, and must be at least 1; the pin is stuck");
    assert_contains(dead.out, "XSG1: the count of readouts in all is 0");
    /* The pedestal is 256 of 4096. */
    assert_near(
        g_ascii_strtod(run_ok("/usr/bin/identify -format '%%[fx:mean*4096]' dead/frame-000000.png"),
                       NULL),
        256, 0.5);
}
END_TEST

static const char *const INVERSIONS[][2] = {
    {"'XSG1=!XSG1,XSG2=!XSG2'", "XSG2: the readout pulse is 19"},
    {"'XSG1=!XSG1'", "the pin may be inverted"},
    {"'H1=!H1,H2=!H2'", "RG: the level of H1 as the reset ends is 0, and must be 1"},
    {"H2=RG", "H1 and H2 must cross"},
};

START_TEST(a_wrong_polarity_or_phase_is_named)
{
    run_ok("ccdtg trace -n %d --signals XV1,XV2,XV3,XV4,XSG1,XSG2,XSUB,HD,VD%s -o right.vcd",
           _i < 2 ? 4 : 1, _i < 2 ? "" : ",H1,H2,RG");
    const Run result = run(REPLAY "right.vcd --map %s", INVERSIONS[_i][0]);
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.out, INVERSIONS[_i][1]);
}
END_TEST

START_TEST(a_repeated_breach_is_counted)
{
    run_ok("ccdtg trace --drive-faults holding-v1 -n 20 -o wrong.vcd");
    const Run text = run(REPLAY "wrong.vcd | grep -c 'XV4[: ]'");
    ck_assert_str_eq(text.out, "2\n");
    ck_assert_str_eq(run(REPLAY "wrong.vcd --json | jq -c '[.events[] | select(.rule == "
                                "\"v-many\") | del(.text, .time)], .complete'")
                         .out,
                     "[{\"type\":\"violation\",\"rule\":\"v-many\",\"pin\":\"XV4\",\"limit\":3,"
                     "\"unit\":\"\",\"measured\":4},"
                     "{\"type\":\"repeats\",\"rule\":\"v-many\",\"pin\":\"XV4\",\"limit\":3,"
                     "\"unit\":\"\",\"count\":6250,\"worst\":4}]\ntrue\n");
}
END_TEST

#define INVERT                                                                                     \
    "awk '/^[01]/ {$0 = (1 - substr($0, 1, 1)) substr($0, 2)} {sub(/ X/, \" at_ccd_\"); print}'"

START_TEST(a_capture_from_beyond_the_driver_maps_with_inversions)
{
    run_ok("ccdtg trace -n 3 --signals XV1,XV2,XV3,XV4,XSG1,XSG2,XSUB,PBLK -o - | " INVERT
           " > driver.vcd");
    const char *log = run_ok(
        REPLAY
        "driver.vcd --frames inverted --map 'XV1=!at_ccd_V1,XV2=!at_ccd_V2,!XV3=at_ccd_V3' "
        "--map 'XV4 = ! at_ccd_V4,XSG1=!at_ccd_SG1,XSG2=!at_ccd_SG2,XSUB=!at_ccd_SUB,PBLK=!PBLK'");
    assert_contains(log, "XV3=!CXD1257AR.at_ccd_V3");
    run_ok("ccdtg capture -o direct && cmp direct/frame-000000.png inverted/frame-000000.png");
}
END_TEST

/* Moves each edge to the next sample at 24 MHz. */
#define SAMPLE                                                                                     \
    "awk '/^#/ {$0 = sprintf(\"#%.0f\", int(substr($0, 2) * 0.024 + 0.999999) / 0.024)} {print}'"

static const char *const SAMPLED[][3] = {
    {SAMPLE, "", "sampled at 24 MHz, by its edges' times"},
    {SAMPLE, "--sample-rate '24 MHz'", "a sample is 41.7 ns"},
    {"cat > whole.vcd && sigrok-cli -i whole.vcd -I vcd:downsample=42 -O vcd", "",
     "as the file says"},
};

START_TEST(a_logic_analysers_24_mhz_will_do)
{
    run_ok("ccdtg trace -n 3 --signals XV1,XV2,XV3,XV4,XSG1,XSG2,XSUB,HD,VD,H1,H2,RG -o - | (%s) > "
           "slow.vcd",
           SAMPLED[_i][0]);
    const char *log = run_ok(REPLAY "slow.vcd %s --frames slow --output processed", SAMPLED[_i][1]);
    assert_contains(log, SAMPLED[_i][2]);
    assert_contains(log, "H1 and H2 are sampled too coarsely, and taken as right");
    assert_contains(log, "RG is sampled too coarsely");
    run_ok("ccdtg capture -o right --output processed && ccdtg score right/frame-000000.png "
           "slow/frame-000000.png --min-psnr 55");
}
END_TEST

START_TEST(without_the_flag_such_a_capture_gets_a_hint)
{
    run_ok("ccdtg trace -o all.vcd && ccdtg trace --signals XV1,XSG1 -o drive.vcd && ccdtg trace "
           "--signals HD,VD -o sync.vcd");
    assert_contains(run("ccdtg replay all.vcd").err, "--drive-sensor");
    assert_contains(run("ccdtg replay drive.vcd").err, "--drive-sensor");
    assert_contains(run("ccdtg replay sync.vcd --map XV1=HD").err, "needs --drive-sensor");
    ck_assert_ptr_null(strstr(run("ccdtg replay sync.vcd").err, "--drive-sensor"));
}
END_TEST

static const char *const REFUSALS[][2] = {
    {"echo '1ms end' | " REPLAY "-", "--drive-sensor is for VCD files"},
    {REPLAY "pins.vcd --trace out.vcd", "leaves those chips out"},
    {REPLAY "pins.vcd --sample-rate fast", "such as 24MHz"},
    {REPLAY "pins.vcd --sample-rate 24", "is its unit missing?"},
    {"sigrok-cli -d demo --samples 8 -o pins.sr && " REPLAY "pins.sr",
     "convert it with sigrok-cli"},
    {"ccdtg replay pins.vcd --sample-rate 24MHz", "is for --drive-sensor"},
    {REPLAY "pins.vcd --map ED0=HD", "a drive pin of sensor icx057ak: XV1, XV2"},
    {REPLAY "pins.vcd --mode draft", "nothing drives V1A, V1B, V2"},
    {"(cat pins.vcd; echo '#5') | " REPLAY "-", "the time goes backwards"},
};

START_TEST(what_cannot_work_is_refused)
{
    run_ok("ccdtg trace -n 1 -o pins.vcd");
    const Run refused = run("%s", REFUSALS[_i][0]);
    ck_assert_int_eq(refused.status, 2);
    assert_contains(refused.err, REFUSALS[_i][1]);
}
END_TEST

START_TEST(an_unknown_sample_rate_gets_a_hint)
{
    const Run coarse = run("ccdtg trace -o - | awk '/^#/ {$0 = \"#\" int(substr($0, 2) / 1000) * "
                           "1000} {print}' | " REPLAY "-");
    ck_assert_int_eq(coarse.status, 1);
    assert_contains(coarse.err, "give --sample-rate 1MHz");
}
END_TEST

START_TEST(a_capture_that_is_cut_off_keeps_its_frames)
{
    ck_assert_int_eq(
        run("(ccdtg trace --lines 0-700 -o -; printf '#44') | " REPLAY "- --frames cut").status, 2);
    run_ok("test -s cut/frame-000000.png");
}
END_TEST

START_TEST(the_facts_name_the_faults_and_vsub)
{
    ck_assert_str_eq(run_ok("ccdtg capture -o faulty --drive-faults no-rg+lost-xsg1 --vsub 9 && "
                            "jq -r '.[\"drive-faults\"], .vsub' faulty/frame-000000.json"),
                     "lost-xsg1+no-rg\n9\n");
    ck_assert_str_eq(run_ok("jq '.[\"vsub-code\"]' faulty/frame-000000.json"),
                     run_ok("ccdtg list --vsub-code --json | jq '.[\"vsub-code\"]'"));
    /* The sanitizers' run has the leak tracer on, which logs to standard error too. */
    ck_assert_str_eq(run("GST_DEBUG=0 gst-launch-1.0 -q ccdtgsrc num-buffers=2 "
                         "drive-faults=lost-xsg1+few-h ! fakesink")
                         .err,
                     "");
}
END_TEST

static void assert_right_picture(const char *path, int32_t frame)
{
    /* The generator's exposure is within 1 % of the default's, and starts a quarter of a
     * millisecond earlier. */
    run_ok("ccdtg capture -o ours -n 2 --output processed && ccdtg score ours/frame-00000%d.png %s "
           "--max-delta-e 1.5",
           frame, path);
}

START_TEST(the_verilog_generator_passes_under_icarus)
{
    const char *log =
        run_ok("iverilog -o simulation " EXAMPLE "/*.v && vvp -n simulation && " REPLAY
               "pins.vcd --frames icarus --output processed");
    ck_assert_ptr_null(strstr(log, "WARNING"));
    assert_contains(log, run_ok("grep '^field . at' " PAGE));
    assert_right_picture("icarus/frame-000000.png", 0);
}
END_TEST

static Run cosimulate(const char *edit)
{
    run_ok("sed '%s' " EXAMPLE "/icx057ak_timing.v > icx057ak_timing.v && cp -u " EXAMPLE
           "/cosimulate.cpp .",
           edit);
    return run("meson devenv -C \"$(dirname \"$(command -v ccdtg)\")/..\" bash -c \"cd '$PWD' && "
               "verilator -Wall --cc --exe --build -CFLAGS \\\"\\$(pkg-config --cflags ccdtg)\\\" "
               "-LDFLAGS \\\"\\$(pkg-config --libs ccdtg)\\\" icx057ak_timing.v cosimulate.cpp > "
               "build.log && "
               "obj_dir/Vicx057ak_timing\"");
}

START_TEST(it_passes_under_verilator_until_it_is_broken)
{
    const Run right = cosimulate("");
    ck_assert_msg(right.status == 0, "%s%s", right.out, right.err);
    assert_right_picture("frame.ppm", 1);

    const Run broken = cosimulate("s/2: holding = 4.b0110/2: holding = 4\\x27b1111/");
    ck_assert_int_eq(broken.status, 1);
    assert_contains(broken.out, run_ok("grep '^at .*XV4: the count of phases' " PAGE));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_wrong_polarity_or_phase_is_named, INVERSIONS);
    ADD_TABLE_TEST(tests, a_trace_replays_to_the_files_of_a_capture, ROUND_TRIPS);
    tcase_add_test(tests, a_dead_generator_fails_and_gets_no_picture);
    tcase_add_test(tests, a_repeated_breach_is_counted);
    tcase_add_test(tests, a_capture_from_beyond_the_driver_maps_with_inversions);
    ADD_LONG_LOOP_TEST(tests, a_logic_analysers_24_mhz_will_do, 1, G_N_ELEMENTS(SAMPLED));
    tcase_add_test(tests, without_the_flag_such_a_capture_gets_a_hint);
    tcase_add_test(tests, an_unknown_sample_rate_gets_a_hint);
    tcase_add_test(tests, a_capture_that_is_cut_off_keeps_its_frames);
    tcase_add_test(tests, the_facts_name_the_faults_and_vsub);
    ADD_TABLE_TEST(tests, what_cannot_work_is_refused, REFUSALS);
    tcase_add_test(long_tests(), the_verilog_generator_passes_under_icarus);
    tcase_add_test(long_tests(), it_passes_under_verilator_until_it_is_broken);
}
