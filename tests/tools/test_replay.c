/* ccdtg replay, with captures from other programs and scripts as people type them. */
#include "tests/support/suite.h"

#define ICARUS "iverilog -o sim \"$SOURCE_ROOT/tests/tools/firmware.v\" && vvp -n sim"

/* How the capture is made, and what replay must be told. */
static const char *const CAPTURES[][2] = {
    {ICARUS, ""},
    {ICARUS, "--map SEN=bus[2],SCK=firmware.bus[1] --map ssi=bus[0]"},
    {ICARUS " && sed -i 's/$/\\r/' firmware.vcd", ""},
    {"verilator --binary --trace -Wno-fatal -CFLAGS -O0 -j 2 "
     "\"$SOURCE_ROOT/tests/tools/firmware.v\" && obj_dir/Vfirmware",
     ""},
    /* A logic analyser at 25 MHz, with numbered channels. */
    {"echo '5ms word 0x12B00181' | ccdtg replay --mode draft - -o ours.vcd -s SEN,SCK,SSI -l 0-50 "
     "&& "
     "sigrok-cli -I vcd:downsample=40 -i ours.vcd -C SEN=D0,SCK=D1,SSI=D2 -O vcd > firmware.vcd",
     "--map SEN=D0,SCK=D1,SSI=D2"},
};

START_TEST(other_programs_captures_load_their_words)
{
    run_ok("rm -f firmware.vcd; %s", CAPTURES[_i][0]);
    /* 14 lines, a short one, and two more less the 120 ck from the readout to SUB. */
    const char *fields =
        run_ok("ccdtg replay --mode draft firmware.vcd %s | cut -d, -f3", CAPTURES[_i][1]);
    ck_assert_str_eq(fields, " exposure 4020.889 us (1/249); loaded MODE=0 SMD=1 PTSG=1 CDAT=0 "
                             "LDAD=1 SVD=0 SHD=11Bh SPL=0\n"
                             " exposure 4020.889 us (1/249); loaded MODE=0 SMD=1 PTSG=1 CDAT=0 "
                             "LDAD=1 SVD=0 SHD=12Bh SPL=0\n"
                             " exposure 1987.111 us (1/503); loaded MODE=0 SMD=1 PTSG=1 CDAT=0 "
                             "LDAD=1 SVD=0 SHD=12Bh SPL=0\n");
}
END_TEST

static const char *const TRACED[] = {"--sensor icx057ak", "--sensor icx056ak", "--sensor icx059",
                                     "--mode af1"};

START_TEST(our_own_trace_replays_to_itself)
{
    run_ok("ccdtg trace %s --shutter 1/500 --fields 5 -o first.vcd", TRACED[_i]);
    const char *last = run_ok("ccdtg replay %s first.vcd --fields 4 | tail -n 1", TRACED[_i]);
    assert_near(g_ascii_strtod(strstr(last, "exposure ") + 9, NULL), 2000, 64);
    const char *signals = _i < 3 ? "XSG1,XSUB,XV1" : "V1A,SUB";
    run_ok("ccdtg replay %s --shutter 1/500 first.vcd -o second.vcd -s %s -l 0-600", TRACED[_i],
           signals);
    run_ok("ccdtg trace %s --shutter 1/500 -o third.vcd -s %s -l 0-600 && cmp second.vcd third.vcd",
           TRACED[_i], signals);
}
END_TEST

static const char *const SCRIPTS[] = {
    "5ms word 0x4E6\\n",
    "\\xEF\\xBB\\xBF# Speed\\r\\n\\r\\n5 MS\\tWORD 4e6H ; 1/500\\r\\n",
    "\\n\\n0 htsg HIGH\\r4ms PS=0\\r+1000\\xC2\\xB5s word 0X04e6 // comment",
    "  0.005s word 0b10011100110\\n0.006s end\\n",
    "5e6ns\\xC2\\xA0word 4E6h\\n",
};

START_TEST(scripts_are_read_as_people_type_them)
{
    const char *fields = run_ok("printf '%s' > script && ccdtg replay script --fields 3 | grep -oP "
                                "'1/\\d+|LOAD=\\w+' | xargs",
                                SCRIPTS[_i]);
    ck_assert_str_eq(fields, "1/250 LOAD=105h 1/250 LOAD=0E6h 1/496 LOAD=0E6h\n");
}
END_TEST

#define HEADER "$timescale 1ns $end $var wire 1 ! ED0 $end $enddefinitions $end\\n"

static const char *const BAD_FILES[][2] = {
    {"", "empty"},
    {"1ms word 4E6h\\n\\n5 word 4E6h", "line 3: \"5 word 4E6h\" does not start with a time"},
    {"1ms word 1254", "line 1: \"1254\" is ambiguous"},
    {"1ms word 1000h", "line 1: 1000h does not fit the 12 bits"},
    {"2ms PS 0\\n1ms PS 1", "line 2: the time is before"},
    {"1ms SEN low", "line 1: the chips of sensor icx057ak have no input \"SEN\""},
    {"1ms PS maybe", "line 1: \"maybe\" is not a level"},
    {"1,5ms PS 1", "line 1:"},
    {"\\xFF\\xFE1\\x00", "UTF-16"},
    {"$timescale 1ns $end\\n$var wire 1 ! D7 $end\\n$enddefinitions $end",
     "line 3: no channel is named"},
    {"$var wire 1 ! ED0 $end $enddefinitions $end", "no $timescale"},
    {"$comment\\nunfinished", "line 1: what starts here has no $end"},
    {HEADER "#10\\n1!\\n#5\\n", "line 4: the time goes backwards"},
    {HEADER "#10\\nhello there\\n#20 what", "line 3: \"there\" is not a change"},
    {"$timescale 1ns $end $scope module a $end $var wire 1 ! ED0 $end $upscope $end "
     "$scope module b $end $var wire 1 ? ED0 $end $upscope $end $enddefinitions $end",
     "a.ED0 or b.ED0"},
};

START_TEST(a_bad_file_gets_its_line_and_the_cause)
{
    const Run result = run("printf '%s' > bad && ccdtg replay bad -o x.vcd", BAD_FILES[_i][0]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, BAD_FILES[_i][1]);
    ck_assert_str_eq(run_ok("find -name 'x.*'"), "");
}
END_TEST

/* A script with the least time that the data sheet allows as %d, that time, and the complaint. */
static const struct {
    const char *options, *script;
    int limit_ns, beyond_ns;
    const char *complaint;
} RULES[] = {
    {"", "1ms ED1 0|+1us ED2 0|+%dns ED1 1", 20, -1,
     "at 1.001019 ms: the set-up time of ED2 is 19 ns"},
    {"", "1ms ED1 0|+1us ED1 1|+%dns ED2 0", 20, -1, "the hold time of ED2"},
    {"", "1ms ED1 0|+%dns ED1 1", 20, -1, "the pulse width of ED1"},
    {"", "1ms ED0 0|+%dns ED0 1", 20, -1, "the strobe width of ED0"},
    {"--sensor icx039", "1ms ED0 0|+%dns ED0 1", 50000, 1, "must be at most 50000"},
    {"", "1ms ED1 0|+0s ED0 0|+1us ED1 1|+%dns ED0 1", 20, -1, "from ED1's rise to ED0's"},
    {"", "1ms ED1 0|+0s ED0 0|+1us ED0 1|+%dns ED1 1", 20, -1, "from ED0's rise to ED1's"},
    {"--mode draft", "1ms SEN 0|+0s SCK 0|+1us SSI 1|+%dns SCK 1|+1us SEN 1", 20, -1,
     "the set-up time of SSI"},
    {"--mode draft", "1ms SEN 0|+0s SCK 0|+1us SCK 1|+%dns SSI 1|+1us SEN 1", 20, -1,
     "the hold time of SSI"},
    {"--mode draft", "1ms SCK 0|+1us SEN 0|+%dns SCK 1|+1us SEN 1", 20, -1,
     "the set-up time of SEN"},
    {"--mode draft", "1ms SEN 0|+0s SCK 0|+1us SCK 1|+%dns SEN 1", 20, -1,
     "from SCK's rise to SEN's"},
    {"--mode draft", "1ms RST 0|+%dns RST 1", 35, -1, "the pulse width of RST"},
    {"--mode draft", "40ms SSI 0|+%dns SEN 0|+1us SEN 1", 200, -1,
     "SEN is low near the fall of VD"},
    {"--mode draft", "39ms SEN 0|+%dns SEN 1", 999999, 100, "SEN is low near the fall of VD"},
    {"--mode draft", "40127111ns SSI 0|+%dns SEN 0|+1us SEN 1", 102000, -1,
     "SEN is low near the readout line"},
};

START_TEST(a_broken_rule_is_flagged_and_one_just_kept_is_not)
{
    for (int broken = 0; broken < 2; broken++) {
        const Run result =
            run("printf '%s' %d | tr '|' '\\n' | ccdtg replay %s -", RULES[_i].script,
                RULES[_i].limit_ns + broken * RULES[_i].beyond_ns, RULES[_i].options);
        ck_assert_msg(result.status == broken, "%s%s", result.out, result.err);
        ck_assert_msg((strstr(result.out, RULES[_i].complaint) != NULL) == broken, "%s",
                      result.out);
    }
}
END_TEST

START_TEST(it_writes_the_frames_that_capture_would)
{
    run_ok("echo '5ms word 4E6h' | ccdtg replay - --frames replayed && ccdtg capture --shutter "
           "1/500 --first 2 -o captured");
    run_ok("cmp {replayed,captured}/frame-000002.png");
}
END_TEST

static double peak_kilobytes(int changes)
{
    return g_ascii_strtod(run_ok("(printf '" HEADER
                                 "'; seq %d | awk '{print \"#\" $1 \"000\\n\" $1 %% 2 \"!\"}') | "
                                 "ASAN_OPTIONS=quarantine_size_mb=0 /usr/bin/time -f %%M ccdtg "
                                 "replay - -o long.vcd 2>&1 >/dev/null",
                                 changes),
                          NULL);
}

START_TEST(memory_does_not_grow_with_the_capture)
{
    const double short_kilobytes = peak_kilobytes(10001);
    ck_assert_double_gt(short_kilobytes, 1000);
    assert_near(peak_kilobytes(2000001), short_kilobytes, 2000);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, other_programs_captures_load_their_words, CAPTURES);
    ADD_TABLE_TEST(tests, our_own_trace_replays_to_itself, TRACED);
    ADD_TABLE_TEST(tests, scripts_are_read_as_people_type_them, SCRIPTS);
    ADD_TABLE_TEST(tests, a_bad_file_gets_its_line_and_the_cause, BAD_FILES);
    ADD_TABLE_TEST(tests, a_broken_rule_is_flagged_and_one_just_kept_is_not, RULES);
    tcase_add_test(tests, it_writes_the_frames_that_capture_would);
    tcase_add_test(long_tests(), memory_does_not_grow_with_the_capture);
}
