/* The stated limits, a cap on memory, and places that cannot be written. */
#include "tests/support/suite.h"

/* The header of a picture of that size, and no pixels. */
#define PNG(width, height)                                                                         \
    "/usr/bin/python3 -c \"import struct, sys, zlib; "                                             \
    "h = b'IHDR' + struct.pack('>IIBBBBB', " #width ", " #height ", 8, 2, 0, 0, 0); "              \
    "sys.stdout.buffer.write(b'\\x89PNG\\r\\n\\x1a\\n\\0\\0\\0\\r' + h + "                         \
    "struct.pack('>I', zlib.crc32(h)) + b'\\0\\0\\0\\1IDAT')\" > big"
#define JPEG(size)                                                                                 \
    "/usr/bin/convert -size 257x257 xc:red JPEG:- | "                                              \
    "perl -0777 -pe 's/\\x08\\x01\\x01\\x01\\x01\\x03/pack(\"CnnC\", 8, " #size ", " #size         \
    ", 3)/e' > big"
#define CAPTURE "ccdtg capture -o x --scene-location big"

static const char *const TOO_BIG[][3] = {
    {PNG(20000, 20000), CAPTURE, "250 megapixels"},
    {PNG(2000000000, 1), CAPTURE, "on a side"},
    {PNG(15000, 15000), CAPTURE, "not enough memory"},
    {JPEG(60000), CAPTURE, "250 megapixels"},
    {JPEG(15000), CAPTURE, "not enough memory"},
    {"printf 'PF 10000 10000 -1 ' > big", CAPTURE, "not enough memory"},
    {PNG(20000, 20000), "ccdtg score big big", "250 megapixels"},
    {PNG(15000, 15000), "ccdtg score big big", "not enough memory"},
    {"true", "ccdtg replay /dev/zero", "longer than 1000 characters"},
    {"echo 4000s end > big", "ccdtg replay big", "over an hour"},
    {"true", "ccdtg replay <(yes '$scope module m $end')", "1000 deep"},
    {"echo 3000s end > big", "ccdtg replay big --clocks -o x.svg", "4000000 edges"},
    {"true", "ccdtg capture -o x --first 9000000000000000000", "146 years"},
};

START_TEST(past_a_limit_it_refuses_at_once_under_a_cap_on_memory)
{
    run_ok("%s", TOO_BIG[_i][0]);
    const Run result = run("ulimit -v 300000; %s", TOO_BIG[_i][1]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, TOO_BIG[_i][2]);
}
END_TEST

START_TEST(a_picture_of_200_megapixels_is_taken)
{
    run_ok("/usr/bin/python3 -c \"from PIL import Image; "
           "Image.new('L', (16330, 12248), 188).save('big', 'JPEG')\"");
    run_ok("ulimit -v 600000; ccdtg capture -o big-frames --scene-location big --output truth "
           "--n-threads 2");
    assert_near(g_ascii_strtod(run_ok("/usr/bin/convert big-frames/frame-000000.png -format "
                                      "'%%[fx:255*p{250,288}.g]' info:"),
                               NULL),
                188, 2);
}
END_TEST

static const char *const WRITERS[] = {
    "ccdtg capture -o out",
    "ccdtg emva -o out",
    "ccdtg trace -o out/trace.vcd",
    "ccdtg trace -o out/chart.svg",
    "ccdtg replay <(echo 1ms end) -o out/trace.vcd",
    "ccdtg replay <(echo 1ms end) --frames out",
};

/* Root may write anywhere, unless it gives that power up. */
START_TEST(a_folder_that_cannot_be_written_is_named)
{
    const Run result = run("rm -rf out; mkdir -m 555 out; ((EUID)) || as_user='setpriv "
                           "--bounding-set=-dac_override --inh-caps=-dac_override'; $as_user %s",
                           WRITERS[_i]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "\"out/");
    assert_contains(result.err, "Permission denied");
}
END_TEST

/* A limit on the size of files fails a write part of the way, as a full disk does. */
START_TEST(a_failed_write_leaves_the_old_file_and_no_other)
{
    const Run result = run("rm -rf out; mkdir out; echo old | tee "
                           "out/{trace.vcd,chart.svg,frame-000000.png} > /dev/null; "
                           "ulimit -f 2; %s",
                           WRITERS[_i]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "File too large");
    ck_assert_str_eq(run_ok("find out -type f -exec cat {} +"), "old\nold\nold\n");
}
END_TEST

static const char *const LONG_RUNS[] = {
    "ccdtg trace -n 100000 -o out/trace.vcd",
    "ccdtg replay <(echo 3000s end) -o out/trace.vcd",
};

START_TEST(ctrl_c_leaves_no_half_written_trace)
{
    const Run result = run(
        "rm -rf out; mkdir out; %s > /dev/null & until [ -n \"$(ls out)\" ]; do sleep 0.01; done; "
        "kill -INT $!; wait $!",
        LONG_RUNS[_i]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "interrupted");
    ck_assert_str_eq(run_ok("ls -A out"), "");
}
END_TEST

/* Our files contain no name that the user chose, so no such name can corrupt their syntax. */
START_TEST(names_from_users_do_not_change_what_is_written)
{
    g_setenv("ODD", "a\"<b>&'\\ $end %s\n\xFF", TRUE);
    for (int i = 0; i < 2; i++)
        run_ok("name=%s; mkdir \"$name\" && cd \"$name\" && /usr/bin/convert rose: PNG:- > "
               "\"$name.png\" && "
               "printf '$timescale 1 us $end $var wire 1 ! %%s $end $enddefinitions $end #5 0! #9 "
               "1!' \"${name%%%% *}\" > \"$name.in\" && "
               "for kind in vcd svg; do ccdtg replay \"$name.in\" --map \"HTSG=${name%%%% *}\" -n "
               "1 --scene-location \"$name.png\" "
               "--frames frames -o \"$name.$kind\" && cp \"$name.$kind\" ../%d.$kind || exit; done "
               "&& cp frames/*0.json ../%d.json",
               i ? "$ODD" : "plain", i, i);
    run_ok("cmp 0.vcd 1.vcd && cmp 0.svg 1.svg && cmp 0.json 1.json && jq . 1.json && rsvg-convert "
           "1.svg > /dev/null");
}
END_TEST

/* A right drive, and ones that would pile up steps, transfers or readouts. */
static const char *const LONG_DRIVES[] = {"", "--map VD=high", "--map HD=high", "--map XV1=high"};

START_TEST(a_drives_memory_does_not_grow_with_its_length)
{
    double peak_kb[2];
    for (int32_t i = 0; i < 2; i++) {
        run("ccdtg trace -n %d --signals XV1,XV2,XV3,XV4,XSG1,XSG2,XSUB,HD,VD -o - | "
            "/usr/bin/time -q -o peak -f %%M ccdtg replay --drive-sensor - %s",
            i ? 1500 : 300, LONG_DRIVES[_i]);
        peak_kb[i] = g_ascii_strtod(run_ok("cat peak"), NULL);
    }
    ck_assert_double_gt(peak_kb[0], 1000);
    ck_assert_double_lt(peak_kb[1], peak_kb[0] + 2000);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_drives_memory_does_not_grow_with_its_length, LONG_DRIVES);
    ADD_TABLE_TEST(tests, past_a_limit_it_refuses_at_once_under_a_cap_on_memory, TOO_BIG);
    tcase_add_test(tests, a_picture_of_200_megapixels_is_taken);
    ADD_TABLE_TEST(tests, a_folder_that_cannot_be_written_is_named, WRITERS);
    ADD_TABLE_TEST(tests, a_failed_write_leaves_the_old_file_and_no_other, WRITERS);
    ADD_TABLE_TEST(tests, ctrl_c_leaves_no_half_written_trace, LONG_RUNS);
    tcase_add_test(tests, names_from_users_do_not_change_what_is_written);
}
