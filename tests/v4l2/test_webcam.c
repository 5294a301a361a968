/* Other people's programs, unmodified, on ccdtg run --webcam. */
#include "tests/support/suite.h"

#define CTL "v4l2-ctl -d /dev/video90"
#define OPENCV(arguments, more)                                                                    \
    "/usr/bin/python3 -c 'import cv2; c = cv2.VideoCapture(" arguments "); " more                  \
    "cv2.imwrite(\"shot.png\", [c.read()[1] for _ in range(8)][-1])'"
#define FFMPEG(options)                                                                            \
    "ffmpeg -nostdin -y -f v4l2 " options " -i /dev/video90 -frames 8 -update 1 shot.png"
#define V4L2SRC(middle)                                                                            \
    "gst-launch-1.0 v4l2src device=/dev/video90 num-buffers=8 ! " middle                           \
    " ! videoconvert ! pngenc ! multifilesink location=shot.png"

static const struct {
    const char *sensor;
    int width, height;
    const char *program;
} CLIENTS[] = {
    {"icx057ak", 768, 576, OPENCV("90", "")},
    {"icx057ak", 320, 240, OPENCV("90, cv2.CAP_V4L2", "c.set(3, 320); c.set(4, 240); ")},
    {"icx252aq", 640, 480,
     OPENCV("90, cv2.CAP_V4L2", "c.set(6, cv2.VideoWriter_fourcc(*\"MJPG\")); ")},
    {"icx252aq", 640, 480, OPENCV("90, cv2.CAP_GSTREAMER", "c.set(3, 640); c.set(4, 480); ")},
    {"icx056ak", 640, 480, FFMPEG("")},
    {"icx252aq", 1280, 720, FFMPEG("-input_format mjpeg -video_size 1280x720")},
    {"icx057ak", 640, 360, V4L2SRC("video/x-raw,height=360")},
    {"icx057ak", 352, 288, V4L2SRC("image/jpeg,height=288 ! jpegdec")},
    {"icx057ak", 640, 480,
     "sh -c 'printf \"video_device /dev/video90\\ntarget_dir $PWD\\nemulate_motion "
     "on\\npicture_output on\\n"
     "picture_filename shot%%q\\nmovie_output off\\ntext_right\\nwebcontrol_port 0\\nstream_port "
     "0\\n\" > motion.conf; "
     "motion -n -c motion.conf & for i in $(seq 300); do test -s shot05.jpg && break; sleep 0.1; "
     "done; "
     "kill $!; wait; convert shot05.jpg shot.png'"},
    {"icx057ak", 640, 480,
     "/usr/bin/python3 \"$SOURCE_ROOT/tests/v4l2/browser_shot.py\" 640 480 shot.png"},
};

/* The scene is a red disc on grey, a third of its height across, and left of the centre. */
START_TEST(programs_show_a_red_disc_red_and_round)
{
    run_ok("rm -f shot*; convert -size 800x600 xc:gray50 -fill '#c02828' -draw 'circle 300,300 "
           "400,300' disc.png");
    run_ok("ccdtg run --webcam --sensor %s --scene-location disc.png -- %s", CLIENTS[_i].sensor,
           CLIENTS[_i].program);
    char *found = (char *)run_ok(
        "convert shot.png -alpha off -channel RB -separate +channel -compose minus_src -composite "
        "-threshold 25%% -format '%%w %%h %%@' info: | tr x+ '  '");
    double numbers[6];
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        numbers[i] = g_ascii_strtod(found, &found);
    const double width = CLIENTS[_i].width;
    const double height = CLIENTS[_i].height;
    ck_assert(numbers[0] == width && numbers[1] == height);
    /* A crop keeps the whole width or the whole height of the scene. */
    const double scale = MAX(width / 800, height / 600);
    assert_within_percent(numbers[2], 200 * scale, 5);
    assert_within_percent(numbers[3], numbers[2], 3);
    assert_near(numbers[4] + numbers[2] / 2, width / 2 - 100 * scale, 5 * scale);
    assert_near(numbers[5] + numbers[3] / 2, height / 2, 5 * scale);
}
END_TEST

START_TEST(v4l2_compliance_finds_no_failure)
{
    assert_contains(run_ok("ccdtg run --webcam -- sh -c '" CTL
                           " -v pixelformat=%s && v4l2-compliance -d /dev/video90 --streaming=12'",
                           _i ? "MJPG" : "YUYV"),
                    "Failed: 0, Warnings: 0");
}
END_TEST

static const char *const SIZES[][2] = {
    {"--standard ntsc", "640x480 29.970 320x240 29.970 352x288 29.970 640x360 29.970\n"},
    {"--sensor icx252aq",
     "640x480 25.000 320x240 25.000 352x288 25.000 640x360 25.000 768x576 4.167 800x600 4.167 "
     "1024x768 4.167 "
     "1280x720 4.167 1280x960 4.167 1600x1200 4.167 1920x1080 4.167 2048x1536 4.167\n"},
    {"--sensor-location fast.ini", "320x240 30.000\n"},
    {"--sensor-location tiny.ini", "160x100 30.000\n"},
};

START_TEST(it_has_the_usual_sizes_that_the_sensor_can_fill)
{
    run_ok("printf "
           "'[sensor]\\nname=fast\\ntiming=progressive\\nwidth=340\\nheight=260\\nframe-rate=60' > "
           "fast.ini; "
           "sed 's/340/160/; s/260/100/' fast.ini > tiny.ini");
    ck_assert_str_eq(run_ok("ccdtg run --webcam %s -- " CTL
                            " --list-formats-ext | sed -n '/MJPG/,$p' | "
                            "grep -oP '\\d+x\\d+|[\\d.]+(?= fps)' | xargs",
                            SIZES[_i][0]),
                     SIZES[_i][1]);
}
END_TEST

static double mean_luma(const char *settings, const char *controls)
{
    return g_ascii_strtod(
        run_ok("ccdtg run --scene flat --flat-color '#767676' %s -- " CTL
               " %s --stream-mmap --stream-skip=15 --stream-count=1 "
               "--stream-to=- | od -An -v -tu1 -w2 | awk '{ sum += $1 } END { print sum / NR }'",
               settings, controls),
        NULL);
}

/* Middle grey is 118 in sRGB, and so 117 in limited range. An eighth of its light is 40, or 50. */
START_TEST(exposure_is_automatic_until_it_is_turned_off)
{
    assert_near(mean_luma("--webcam --luminance 88", ""), 117, 10);
    assert_near(mean_luma("--webcam --luminance 88", "-c auto_exposure=1"), 50, 6);
    assert_near(mean_luma("--webcam --luminance 88 --auto-exposure=false", ""), 50, 6);
    ck_assert_str_eq(run_ok("ccdtg run --webcam -- " CTL " -C white_balance_automatic"),
                     "white_balance_automatic: 1\n");
}
END_TEST

START_TEST(a_key_file_can_ask_for_a_webcam)
{
    assert_contains(
        run_ok("printf '[ccdtg]\\nwebcam=true\\n' > cam.ini; ccdtg run --preset cam.ini -- " CTL
               " -V -C auto_exposure | xargs"),
        "640/480 Pixel Format : YUYV (YUYV 4:2:2) Field : None");
    assert_contains(run("ccdtg run --webcam --output raw -- true").err, "no format for output=raw");
}
END_TEST

START_TEST(gstreamers_device_monitor_lists_a_key_file)
{
    assert_contains(
        run_ok(
            "echo '[ccdtg]' > cam.ini; CCDTG_CAMERAS=cam.ini gst-device-monitor-1.0 Video/Source"),
        "Virtual CCD camera (icx057ak, cam.ini)");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, gstreamers_device_monitor_lists_a_key_file);
    ADD_TABLE_TEST(tests, programs_show_a_red_disc_red_and_round, CLIENTS);
    tcase_add_loop_test(tests, v4l2_compliance_finds_no_failure, 0, 2);
    ADD_TABLE_TEST(tests, it_has_the_usual_sizes_that_the_sensor_can_fill, SIZES);
    tcase_add_test(tests, exposure_is_automatic_until_it_is_turned_off);
    tcase_add_test(tests, a_key_file_can_ask_for_a_webcam);
}
