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
        run_ok("ccdtg replay --mode draft firmware.vcd %s | grep -v '^[msw]' | cut -d, -f3",
               CAPTURES[_i][1]);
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
    run_ok("! ccdtg replay %s first.vcd | grep -E 'WARNING|VIOLATION'", TRACED[_i]);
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
    const char *fields =
        run_ok("printf '%s' > script && ccdtg replay script --fields 3 | grep ^field | "
               "grep -oP '1/\\d+|LOAD=\\w+' | xargs",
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
    {"5ms word 0x4/E6", "line 1: \"5ms word 0x4/E6\" has a single \"/\""},
    {"5ms word 0x4E6 /", "a comment starts with //"},
    {"1ms end\\n/ 5ms word 0x4E6", "line 2:"},
    {"1,5ms PS 1", "line 1:"},
    {"\\xFF\\xFE1\\x00", "UTF-16"},
    {"$timescale 1ns $end\\n$var wire 1 ! D7 $end\\n$enddefinitions $end",
     "line 3: no channel is named"},
    {"$var wire 1 ! ED0 $end $enddefinitions $end",
     "no $timescale; give the unit of its times with --timescale"},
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

#define CLOCK "+1us ED1 1|+1us ED1 0|"
#define ELEVEN_CLOCKS CLOCK CLOCK CLOCK CLOCK CLOCK CLOCK CLOCK CLOCK CLOCK CLOCK CLOCK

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
    {"", "0 word 0x4E6|1ms ED1 0|" ELEVEN_CLOCKS "+0s ED0 0|+1us ED1 1|+%dns ED0 1", 20, -1,
     "from ED1's rise to ED0's"},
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

/* A shell command that prints a script or a capture, the options, the status, and a line of the
 * log. */
static const struct {
    const char *input, *options;
    int status;
    const char *line;
} LOGS[] = {
    {"echo 1ms ED2 0; for i in {1..8}; do echo +1us ED1 0; echo +1us ED1 1; done; "
     "echo +1us ED0 0; echo +1us ED0 1",
     "", 1, "VIOLATION at 1.018000 ms: 8 clocks on ED1 before ED0's strobe, expected 12\n"},
    {"seq 46400 46400 9000000 | awk '{print $1 \"ns HD 0\\n+6us HD 1\"}'", "", 1,
     "VIOLATION at 0.092800 ms: HD period 46.4 \u00B5s, expected 64\n"},
    {"echo 1ms word 0x81800D480000", "--mode draft", 0, "sent MSB first"},
    {"echo 2ms D2 high", "", 0, "WARNING at 2.000000 ms: D2 is high"},
    {"echo 5ms word 0x4E6", "", 0,
     "word 0x4E6 at 5.003665 ms: LOAD=0E6h SMD1=0 SMD2=1 (high speed)\n"},
    {"echo 5ms word 0x00540000AC81", "--mode draft", 0,
     "MODE=3 SMD=1 PTSG=1 CDAT=0 LDAD=1 STB=1 (control: frame, shutter on, PAL, sleep)\n"},
    {"seq 12 | awk '{print \"+1us ED1 0\\n+1us ED1 1\"}'", "", 0,
     "WARNING at 0.024000 ms: the serial clock rose 12 times, but no word reached a register\n"},
    {"printf '" HEADER "'", "", 0,
     "the serial port is only partly mapped: no channel drives ED1 or ED2"},
    {"printf '" HEADER "'", "--mode draft --map SCK=ED0,SSI=low", 0, "no channel drives SEN;"},
    {"printf '" HEADER "'", "--map HD=ED0", 0,
     "external sync is only partly mapped: no channel drives VD"},
    {"printf '" HEADER "'", "--map HTSG=ED0,PS=high", 0,
     "mapped: PS=high, HTSG=ED0\nskipped: none\n"},
    {"sigrok-cli -d demo --samples 200 -O vcd", "", 0,
     "mapped: D2=libsigrok.D2\nskipped: libsigrok.D0, libsigrok.D1, libsigrok.D3, "},
    /* Some 200 ms of words at one instant, of which the last must show. */
    {"yes 1ms word 0x505 | head -n 54000; echo 1ms word 0x4E6", "", 0, "exposure 2016.141 us"},
};

START_TEST(the_log_says_what_happened)
{
    run("{ %s; } > input", LOGS[_i].input);
    const Run result = run("ccdtg replay input %s", LOGS[_i].options);
    ck_assert_msg(result.status == LOGS[_i].status, "%s", result.err);
    ck_assert_msg(strstr(result.out, LOGS[_i].line), "%.900s", result.out);
}
END_TEST

static const char *const CLEAN[][2] = {
    {"echo 2ms D2 high", "--sensor icx057ak --mode frame"},
    {"echo 2ms D2 high", "--sensor icx039"},
    {"printf '" HEADER "'", "--map PS=high"},
    /* Firmware that takes its pins from low to their idle levels. */
    {"printf '0 ED0 0\\n0 ED1 0\\n1us ED1 1\\n2us ED0 1\\n3us word 4E6h'", ""},
    {"printf '0 ED1 0\\n1us ED1 1\\n2us word 4E6h'", ""},
    {"printf '1us ED1 0\\n9us ED1 1\\n5ms word 4E6h'", ""},
    /* The still sequence always has words of its own on the way. */
    {"echo 1ms end", "--sensor icx252aq --mechanical-shutter true"},
    /* As external sync, the CXD2492R's own has one or two short lines, and no line to spare. */
    {"ccdtg trace --sensor icx252aq -n 4 -s HD,VD -o t.vcd; cat t.vcd", "--sensor icx252aq"},
    {"ccdtg trace --mode af2 --standard ntsc -n 4 -s HD,VD -o t.vcd; cat t.vcd",
     "--mode af2 --standard ntsc"},
    /* A logic analyser at 1 MHz, which starts in mid-field. */
    {"ccdtg trace --standard ntsc -l 100-1400 -s HD,VD -o t.vcd; "
     "sigrok-cli -I vcd:downsample=1000 -i t.vcd -O vcd",
     "--standard ntsc"},
    /* HD and VD in one vector, so that each is written again when the other changes. */
    {"echo '$timescale 1us $end $var wire 2 ! bus $end $enddefinitions $end'; seq 0 2500 | awk '{"
     "vd = $1 % 625 >= 15; print \"#\" $1 * 32, \"b\" vd $1 % 2, \"!\"; "
     "print \"#\" $1 * 32 + 6, \"b\" vd 1, \"!\"}'",
     "--map VD=bus[1],HD=bus[0]"},
};

START_TEST(valid_input_raises_no_alarm)
{
    const Run result = run("{ %s; } | ccdtg replay - %s", CLEAN[_i][0], CLEAN[_i][1]);
    ck_assert_msg(result.status == 0 && !*result.err, "%s%.900s", result.err, result.out);
    assert_contains(result.out, "exposure");
}
END_TEST

START_TEST(a_mapped_channel_does_not_drive_the_pin_of_its_name)
{
    const char *log = run_ok(
        "echo '5ms word 0x4E6' | ccdtg replay - -o ours.vcd -s ED0,ED1,ED2 -l 0-90 > /dev/null && "
        "sigrok-cli -I vcd:downsample=40 -i ours.vcd -C ED0=D2,ED1=D1,ED2=D0 -O vcd | "
        "ccdtg replay - --map ED0=D2,ED1=D1,ED2=D0");
    assert_contains(log, "exposure 2016.141 us (1/496); loaded LOAD=0E6h SMD1=0 SMD2=1 D2=0");
    ck_assert_msg(!strstr(log, " D2=1") && !strstr(log, "WARNING"), "%s", log);
}
END_TEST

/* Declarations and changes of channels that drive nothing, as simulators and analysers write them.
 */
static const char *const UNUSED[][2] = {
    {"", "A0: -10.0000 V DC\\nbattery volts: 3.3 V\\n1V8: 2 mV\\nhd: 0.5\\nFRAME-END\\nMETA "
         "samplerate: 1"},
    {"$var real 1 r HTSG $end $var string 0 s state $end", "r1.5 r sIDLE s s s"},
    {"$var event 1 e PS $end", "1e"},
    {"$var reg 3 v bus[2:0] $end $var wire 1 u std $end", "bUW- v Uu -u"},
    {"$var port [3:0] <0 pads $end", "pDDUU 6666 0000 <0"},
    {"$var wire 1 : a $end $var wire 1 0 b $end $attrbegin misc 07 a 1 $end", "1: 10 x:"},
    {"$var wire 1 \\x25 \\xFF\\x1B $end", "1 \\x25"},
};

START_TEST(unused_channels_change_nothing)
{
    const char *log =
        run_ok("printf '$timescale 1ms $end $var wire 1 ! HTSG $end %s $enddefinitions $end"
               "\\n#0 1!\\n%s\\n#30\\n0!\\n%s' | ccdtg replay - -n 3 --json | "
               "jq -c '[.channels.mapped, .events[].valid]'",
               UNUSED[_i][0], UNUSED[_i][1], UNUSED[_i][1]);
    ck_assert_str_eq(log, "[{\"HTSG\":\"HTSG\"},true,true,false]\n");
}
END_TEST

START_TEST(a_given_timescale_stands_in_for_the_files)
{
    const Run result = run("echo '%s $var wire 1 ! TEST2 $end $enddefinitions $end #700 1!' | "
                           "ccdtg replay - --timescale '10 us'",
                           _i ? "$timescale 1 ns $end" : "");
    assert_contains(result.out, "VIOLATION at 7.000000 ms");
    assert_contains(run("printf '" HEADER "' | ccdtg replay - --timescale 10").err,
                    "--timescale takes");
    assert_contains(run("echo 1ms end | ccdtg replay - --timescale 1ns").err, "is for VCD files");
}
END_TEST

START_TEST(json_has_each_event)
{
    const Run result =
        run("printf '5ms word 4E6h\\n30ms TEST2 1\\n31ms D2 1' | ccdtg replay - -n 3 --json > log");
    ck_assert_int_eq(result.status, 1);
    ck_assert_str_eq(
        run_ok("jq -c '[.violations, .warnings, .complete], (.events | map(.type), "
               ".[0].registers, .[1].time, .[-1].\"exposure-time\")' log"),
        "[1,1,true]\n[\"word\",\"violation\",\"warning\",\"field\",\"field\",\"field\"]\n"
        "{\"LOAD\":230,\"SMD1\":0,\"SMD2\":1}\n30000000\n2016141\n");
    ck_assert_str_eq(
        run("printf '5ms word 4E6h\\n9ms what' | ccdtg replay - --json | jq .complete").out,
        "false\n");
}
END_TEST

/* Each exposure is from the data sheets' formulas. */
static const struct {
    const char *options;
    int status;
    const char *lines;
} WORDS[] = {
    {"--word 0x4E6", 0, "LOAD=0E6h SMD1=0 SMD2=1 (high speed)\nexposure   2016.141 us (1/496)\n"},
    {"--word 518h --sensor icx038", 0, "(1/499)\n"},
    {"--word 0x3FD --sensor icx039", 0, "(low speed)\nexposure   80000.000 us"},
    {"--word 0x3FF", 1, "1FFh is illegal"},
    {"--word 0x12B00181 --mode draft", 0, "SVD=0 SHD=12Bh SPL=0 (shutter)\nexposure   1987.111 us"},
    {"--word 0x12B00181 --word 0x1400008081 --mode draft", 0,
     "(control: draft, shutter stopped, PAL)\nexposure   40000.000 us"},
    {"--word 0x81800D480000 --mode draft", 1, "selects no register"},
    {"--word 0x4E6 --json", 0, "\"exposure-time\" : 2016141"},
    {"--word 0x12B00181", 2, ""},
    {"--word 1254", 2, ""},
};

START_TEST(timing_decodes_a_word)
{
    const Run result = run("ccdtg timing %s", WORDS[_i].options);
    ck_assert_int_eq(result.status, WORDS[_i].status);
    assert_contains(result.out, WORDS[_i].lines);
}
END_TEST

START_TEST(it_writes_the_frames_that_capture_would)
{
    run_ok("echo '5ms word 4E6h' | ccdtg replay - --frames replayed && ccdtg capture --shutter "
           "1/500 --first 2 -o captured");
    run_ok("cmp {replayed,captured}/frame-000002.png");
}
END_TEST

/* AddressSanitizer would keep freed blocks, and a stack trace of each allocation. */
static double peak_kilobytes(int changes)
{
    return g_ascii_strtod(run_ok("(printf '" HEADER
                                 "'; seq %d | awk '{print \"#\" $1 \"000\\n\" $1 %% 2 \"!\"}') | "
                                 "ASAN_OPTIONS=quarantine_size_mb=0:malloc_context_size=0 "
                                 "/usr/bin/time -f %%M ccdtg replay - -o long.vcd 2>&1 "
                                 ">/dev/null | tail -n 1",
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

START_TEST(a_wake_from_standby_is_run_until_it_shows)
{
    const char *last = run_ok("printf '1ms GM high\\n1ms CLP2 low\\n100ms CLP2 high\\n' | "
                              "ccdtg replay - | grep ^field | tail -n 1");
    ck_assert_double_gt(g_ascii_strtod(strstr(last, "read at ") + strlen("read at "), NULL), 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_wake_from_standby_is_run_until_it_shows);
    ADD_TABLE_TEST(tests, other_programs_captures_load_their_words, CAPTURES);
    ADD_TABLE_TEST(tests, our_own_trace_replays_to_itself, TRACED);
    ADD_TABLE_TEST(tests, scripts_are_read_as_people_type_them, SCRIPTS);
    ADD_TABLE_TEST(tests, a_bad_file_gets_its_line_and_the_cause, BAD_FILES);
    ADD_TABLE_TEST(tests, a_broken_rule_is_flagged_and_one_just_kept_is_not, RULES);
    ADD_TABLE_TEST(tests, the_log_says_what_happened, LOGS);
    ADD_TABLE_TEST(tests, valid_input_raises_no_alarm, CLEAN);
    tcase_add_test(tests, a_mapped_channel_does_not_drive_the_pin_of_its_name);
    ADD_TABLE_TEST(tests, unused_channels_change_nothing, UNUSED);
    tcase_add_loop_test(tests, a_given_timescale_stands_in_for_the_files, 0, 2);
    tcase_add_test(tests, json_has_each_event);
    ADD_TABLE_TEST(tests, timing_decodes_a_word, WORDS);
    tcase_add_test(tests, it_writes_the_frames_that_capture_would);
    tcase_add_test(long_tests(), memory_does_not_grow_with_the_capture);
}
