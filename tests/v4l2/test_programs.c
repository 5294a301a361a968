/* Other people's programs under ccdtg run. */
#include "tests/support/suite.h"

#define CTL "v4l2-ctl -d /dev/video90"

START_TEST(v4l2_compliance_finds_no_failure)
{
    const char *report =
        run_ok("ccdtg run --sensor %s -- v4l2-compliance -d /dev/video90 --streaming=12",
               _i ? "icx252aq" : "icx057ak");
    assert_contains(report, "Failed: 0, Warnings: 0");
    static const char *const SUPPORTED[] = {"EVENT/DQEVENT: OK\n", "EXT_CTRLS: OK\n",
                                            "read/write: OK\n", "MMAP (epoll): OK\n",
                                            "USERPTR (select): OK\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(SUPPORTED); i++)
        assert_contains(report, SUPPORTED[i]);
}
END_TEST

/* Settings, the caps of the same frames from ccdtgsrc, their size, and a program that captures. */
static const struct {
    const char *settings, *caps;
    int bytes;
    const char *program;
} CAPTURES[] = {
    {"seed=3", "video/x-raw,format=GRAY16_LE", 538 * 598 * 2,
     CTL " -v 'width=538,height=598,pixelformat=Y16 ' --stream-mmap --stream-count=3 "
         "--stream-to=frames"},
    {"mode=draft", "video/x-bayer,format=gbrg", 2140 * 260,
     CTL " -v width=2140,height=260,pixelformat=GBRG --stream-user --stream-count=3 "
         "--stream-to=frames"},
    {"standard=ntsc", "video/x-raw,format=GRAY16_LE", 538 * 506 * 2,
     "ffmpeg -nostdin -y -f v4l2 -input_format gray16le -video_size 538x506 -i /dev/video90 "
     "-frames 3 -c copy -f rawvideo frames"},
    {"gain=3", "video/x-raw,format=GRAY16_LE", 538 * 598 * 2,
     "gst-launch-1.0 v4l2src device=/dev/video90 num-buffers=3 ! "
     "video/x-raw,format=GRAY16_LE,width=538 ! filesink location=frames"},
    {"standard=ntsc", "video/x-raw,format=UYVY", 510 * 480 * 2,
     "gst-launch-1.0 v4l2src device=/dev/video90 num-buffers=3 ! video/x-raw,format=UYVY ! "
     "filesink location=frames"},
    {"mode=frame", "video/x-bayer,format=rggb", 2140 * 1560,
     "gst-launch-1.0 v4l2src device=/dev/video90 num-buffers=3 ! "
     "video/x-bayer,width=2140,height=1560 ! filesink location=frames"},
    {"standard=ntsc", "video/x-raw,format=YUY2", 510 * 480 * 2,
     "dd if=/dev/video90 of=frames bs=489600 count=3"},
};

START_TEST(programs_capture_the_bytes_of_ccdtgsrc)
{
    const char *sums = "split -b %d --filter=md5sum %s | sort -u";
    run_ok("ccdtg run --%s -- %s", CAPTURES[_i].settings, CAPTURES[_i].program);
    const char *captured = run_ok(sums, CAPTURES[_i].bytes, "frames");
    ck_assert_uint_eq(strlen(captured), 3 * strlen("0123456789abcdef0123456789abcdef  -\n"));

    /* A busy machine drops frames, so they need not be the first three. */
    run_ok("gst-launch-1.0 -q ccdtgsrc %s num-buffers=30 ! %s ! filesink location=expected",
           CAPTURES[_i].settings, CAPTURES[_i].caps);
    const char *expected = run_ok(sums, CAPTURES[_i].bytes, "expected");
    g_auto(GStrv) lines = g_strsplit(captured, "\n", -1);
    for (size_t i = 0; i < 3; i++)
        assert_contains(expected, lines[i]);
}
END_TEST

START_TEST(ffmpeg_records_a_clip_at_the_modes_rate)
{
    run_ok("ccdtg run --mode %s -- ffmpeg -nostdin -y -f v4l2 -i /dev/video90 -t 0.5 -c:v ffv1 "
           "out.mkv",
           _i ? "af1" : "field");
    ck_assert_str_eq(
        run_ok(
            "ffprobe -v error -show_entries stream=width,height,r_frame_rate -of csv=p=0 out.mkv"),
        _i ? "2048,132,50/1\n" : "500,576,25/1\n");
}
END_TEST

START_TEST(it_lists_the_device_its_modes_and_its_standards)
{
    assert_contains(run_ok("ccdtg run -- " CTL " --list-devices"), "\t/dev/video90\n");
    ck_assert_str_eq(run_ok("ccdtg run -- sh -c 'cd /dev && ls -l video9* 2>&1' | cut -c 1-10"),
                     "crw-------\n");
    ck_assert_str_eq(
        run_ok("ccdtg run --sensor icx252aq -- " CTL
               " --list-formats-ext | sed -n '/YUYV/,/UYVY/p' | grep -oP '\\d+x\\d+|[\\d.]+(?= "
               "fps)' | xargs"),
        "2048x1536 4.167 2048x768 8.333 2048x256 25.000 2048x132 50.000 2048x44 100.000\n");
    const char *standards = CTL " --list-standards | grep -oP 'Name *: \\K.*' | xargs";
    ck_assert_str_eq(run_ok("ccdtg run -- %s", standards), "PAL NTSC\n");
    ck_assert_str_eq(run_ok("ccdtg run --sensor icx056ak -- %s", standards), "NTSC\n");
}
END_TEST

START_TEST(a_device_may_have_any_name)
{
    static const char *const PATHS[] = {"/dev/cam0", "/dev/video-left", "./video0"};
    assert_contains(run_ok("ccdtg run -d %s -- v4l2-ctl -d %s -V", PATHS[_i], PATHS[_i]),
                    "500/576");
}
END_TEST

/* As qv4l2 and many scripts look for cameras. */
START_TEST(sysfs_leads_to_each_device)
{
    ck_assert_str_eq(
        run_ok("ccdtg run -- ccdtg run -d /dev/cam0 --sensor icx059 -- sh -c '"
               "for folder in /sys/class/video4linux/*; do grep -qs CCD $folder/name || continue; "
               "node=/dev/$(sed -n s/DEVNAME=//p $folder/uevent); "
               "test $(cat $folder/dev) = $(stat -c %%Hr:%%Lr $node) && "
               "v4l2-ctl -d $node -D | grep -o icx...; done | sort; "
               "ls /sys/class/video4linux/video90/ | xargs'"),
        "icx057\nicx059\ndev index name uevent\n");
}
END_TEST

/* By read, by stdin, and by a link to stdin. */
static const char *const READERS[] = {
    "head -c 4 < /dev/video90 | od -An -tu1",
    "exec 3< /dev/video90; od -An -tu1 -N 4 <&3",
    "od -An -tu1 -N 4 /dev/stdin < /dev/video90",
};

START_TEST(a_shell_can_redirect_the_device)
{
    /* Black in YUYV. */
    ck_assert_str_eq(
        run_ok("ccdtg run --scene dark --effects none -- sh -c '%s' | xargs", READERS[_i]),
        "16 128 16 128\n");
}
END_TEST

START_TEST(two_terminals_share_a_device_that_outlives_a_killed_client)
{
    const char *log = run_ok(
        "mkfifo hold; ccdtg run --sensor icx059 -- sh -c ': > ready; read line < hold' & until [ "
        "-e ready ]; do sleep 0.01; done\n"
        "ccdtg run -- " CTL " -c gain=60\n"
        "ccdtg run -- " CTL " --stream-mmap --stream-to=first 2>/dev/null & client=$!; until [ -s "
        "first ]; do sleep 0.01; done\n"
        "ccdtg run -- " CTL " --stream-mmap --stream-count=1 2>&1 | grep -o -m 1 'resource busy'\n"
        "kill -9 $client; wait $client\n"
        "ccdtg run -- " CTL " --stream-mmap --stream-count=1 --stream-to=second -C gain "
        "2>/dev/null; stat -c %%s second\n"
        "ccdtg run --sensor icx252 -- true 2>&1 | grep -o 'other settings'\n"
        "echo > hold; wait; ccdtg run -- " CTL " -C gain; stat -c %%a ccdtg ccdtg/* | sort -u");
    ck_assert_str_eq(log, "resource busy\ngain: 60\n866304\nother settings\ngain: 0\n600\n700\n");
}
END_TEST

static const char *const EVERYDAY[] = {
    "bash -c 'umask 027; echo one > f; cat f | tr o 0; stat -c %a f; rm f; ls /proc/self/fd "
    "/dev/null absent; (exit 7)'",
    "sh -c 'mkdir -p d && cd d && echo real > video90 && cat video90 && ls; rm -r ../d; kill -TERM "
    "$$'",
    "make -B -j 2 -f - <<< $'all: a b\\n\\t@cat a b\\na b:\\n\\t@echo $@ | cc -E -P - > $@'",
    "/usr/bin/python3 -c 'import os, subprocess, concurrent.futures as f\n"
    "def job(n): return os.waitpid(os.fork() or os._exit(n), 0)[1], "
    "subprocess.check_output([\"echo\", str(n)])\n"
    "print(list(f.ThreadPoolExecutor(4).map(job, range(40))))'",
};

START_TEST(everyday_programs_behave_as_without_it)
{
    const Run plain = run("%s", EVERYDAY[_i]);
    const Run preloaded = run("ccdtg run -- %s", EVERYDAY[_i]);
    ck_assert_str_ne(plain.out, "");
    ck_assert_str_eq(preloaded.out, plain.out);
    ck_assert_str_eq(preloaded.err, plain.err);
    ck_assert_int_eq(preloaded.status, plain.status);
}
END_TEST

START_TEST(the_preload_needs_libc_alone_and_loads_the_device_late)
{
    ck_assert_str_eq(run_ok("ccdtg run -- sh -c 'readelf -d $LD_PRELOAD' | grep -oP "
                            "'NEEDED.*\\[\\K[^.]*' | grep -v ^ld-"),
                     "libc\n");
    ck_assert_str_eq(run_ok("ccdtg run -- bash -c 'grep -c v4l2-device /proc/$$/maps; : < "
                            "/dev/video90; grep -c -m 1 v4l2-device /proc/$$/maps; :'"),
                     "0\n1\n");
}
END_TEST

START_TEST(a_real_file_wins_even_if_it_comes_later)
{
    ck_assert_str_eq(run_ok("echo real > other; ccdtg run --device camera -- sh -c 'test -c camera "
                            "&& ln other camera && cat camera'"),
                     "real\n");
}
END_TEST

static const struct {
    const char *command;
    int status;
    const char *message;
} MISTAKES[] = {
    {"ccdtg run", 2, "usage"},
    {"ccdtg run --", 2, "usage"},
    {"ccdtg run --webcam true1", 2, "put -- before"},
    {"ccdtg run --mode fild true", 2, "ccdtg: mode has no value"},
    {"echo video > a.mp4; ccdtg run --scene-location a.mp4 -- true", 2, "OUT.y4m"},
    {"ccdtg run --device /dev/null -- true", 2, "exists, and would be hidden"},
    {"ccdtg run --device absent/camera -- true", 2, "has no folder"},
    {"ccdtg run --sensor icx057ak --mode draft -- true", 2, "has no mode draft"},
    {"ccdtg run --scene-location absent.png -- true", 2, "absent.png"},
    {"ccdtg run --output truth-linear -- true", 2, "no format for"},
    {"mkdir -p open/ccdtg; chmod 755 open/ccdtg; XDG_RUNTIME_DIR=open ccdtg run true", 2,
     "open to others"},
    {"ccdtg run -- no-such-program", 127, "No such file"},
};

START_TEST(mistakes_get_a_message)
{
    const Run result = run("%s", MISTAKES[_i].command);
    ck_assert_int_eq(result.status, MISTAKES[_i].status);
    assert_contains(result.err, MISTAKES[_i].message);
}
END_TEST

START_TEST(ccdtgisp_develops_the_bayer_frames_of_v4l2src)
{
    ck_assert_str_eq(
        run_ok(
            "ccdtg run --mode draft -- gst-launch-1.0 -q v4l2src device=/dev/video90 num-buffers=1 "
            "! video/x-bayer,format=rggb,width=2088,height=258 ! ccdtgisp ! "
            "video/x-raw,format=GRAY8 ! fdsink | wc -c"),
        "524288\n");
}
END_TEST

START_TEST(the_menu_keeps_item_10_for_the_picture)
{
    const char *menu = run_ok("ccdtg run --scene grid -- " CTL " -L | xargs");
    assert_contains(menu, "max=13 default=12");
    assert_contains(menu, "9: dark 11: metamers 12: grid 13: dead-leaves");
    assert_contains(run("ccdtg run -- " CTL " -c test_pattern=10").err, "Invalid argument");
}
END_TEST

START_TEST(a_presets_files_are_found_from_any_folder)
{
    const char *menu =
        run_ok("mkdir kit && cp \"$SOURCE_ROOT/tests/release/1.0.0/scene.png\" kit && "
               "printf '400,1\\n700,1' > kit/a.csv && "
               "printf '[ccdtg]\\ngain=7\\nscene-location=scene.png\\nilluminant-location=a.csv' > "
               "kit/a.ini && "
               "ccdtg run --preset kit/a.ini -- env -C / " CTL
               " -L --stream-mmap --stream-count=1 | xargs");
    assert_contains(menu, "default=70");
    assert_contains(menu, "9: dark 10: picture 11: metamers");
}
END_TEST

/* Controls, and the settings that must give the same picture. */
static const char *const AUTOMATIC[][2] = {
    {"white_balance_temperature=5500", "wb-mode=temperature wb-temperature=5500"},
    {"white_balance_automatic=1", "wb-mode=auto"},
    {"auto_exposure=3", "auto-exposure=true"},
    {"focus_automatic_continuous=1", "auto-focus=true"},
};

#define STILL "scene=chart effects=none focus-offset=150 luminance=300"

/* The loops have settled by the last frame, so it does not matter which are dropped. */
START_TEST(the_standard_controls_reach_white_balance_exposure_and_focus)
{
    const char *last = "tail -c 576000 | md5sum";
    const char *launch = "gst-launch-1.0 -q ccdtgsrc num-buffers=20 " STILL;
    const char *expected =
        run_ok("%s %s ! video/x-raw,format=YUY2 ! fdsink | %s", launch, AUTOMATIC[_i][1], last);
    ck_assert_str_ne(run_ok("%s ! video/x-raw,format=YUY2 ! fdsink | %s", launch, last), expected);
    ck_assert_str_eq(run_ok("ccdtg run $(printf -- '--%%s ' " STILL ") -- " CTL
                            " -c %s -v pixelformat=YUYV "
                            "--stream-mmap --stream-count=20 --stream-to=- | %s",
                            AUTOMATIC[_i][0], last),
                     expected);
}
END_TEST

/* Grey of 0.25 with half as much red again, and half the blue, is sRGB (165, 137, 99). */
START_TEST(red_and_blue_balance_scale_a_complementary_cameras_colours)
{
    char *rgb =
        (char *)run_ok("ccdtg run --scene flat --flat-color '#898989' --effects none -- " CTL
                       " -c red_balance=1500,blue_balance=500 "
                       "-v pixelformat=YUYV --stream-mmap --stream-count=1 --stream-to=- | ffmpeg "
                       "-f rawvideo -pix_fmt yuyv422 "
                       "-s 500x576 -i - -s 2x2 -pix_fmt rgb24 -f rawvideo - | od -An -tu1");
    static const double EXPECTED[] = {165, 137, 99};
    for (size_t i = 0; i < G_N_ELEMENTS(EXPECTED); i++)
        assert_near(g_ascii_strtod(rgb, &rgb), EXPECTED[i], 12);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, the_standard_controls_reach_white_balance_exposure_and_focus, AUTOMATIC);
    tcase_add_test(tests, red_and_blue_balance_scale_a_complementary_cameras_colours);
    tcase_add_test(tests, the_menu_keeps_item_10_for_the_picture);
    tcase_add_test(tests, a_presets_files_are_found_from_any_folder);
    tcase_add_test(tests, ccdtgisp_develops_the_bayer_frames_of_v4l2src);
    tcase_add_loop_test(tests, v4l2_compliance_finds_no_failure, 0, 2);
    ADD_TABLE_TEST(tests, programs_capture_the_bytes_of_ccdtgsrc, CAPTURES);
    tcase_add_loop_test(tests, ffmpeg_records_a_clip_at_the_modes_rate, 0, 2);
    tcase_add_test(tests, it_lists_the_device_its_modes_and_its_standards);
    tcase_add_loop_test(tests, a_device_may_have_any_name, 0, 3);
    tcase_add_test(tests, sysfs_leads_to_each_device);
    ADD_TABLE_TEST(tests, a_shell_can_redirect_the_device, READERS);
    tcase_add_test(tests, two_terminals_share_a_device_that_outlives_a_killed_client);
    ADD_TABLE_TEST(tests, everyday_programs_behave_as_without_it, EVERYDAY);
    tcase_add_test(tests, the_preload_needs_libc_alone_and_loads_the_device_late);
    tcase_add_test(tests, a_real_file_wins_even_if_it_comes_later);
    ADD_TABLE_TEST(tests, mistakes_get_a_message, MISTAKES);
}
