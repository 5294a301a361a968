/* The pipelines that people type first, with real sinks and encoders. */
#include "tests/support/suite.h"

static const char *const WINDOWS[] = {
    "mode=frame shutter=1/500 ! ximagesink",
    "mode=frame shutter=1/500 ! glimagesink",
    "mode=frame shutter=1/500 ! autovideosink",
    "! ximagesink",
    "! glimagesink",
    "standard=ntsc scene-location=photo.jpg ! autovideosink",
    "mode=frame ! bayer2rgb ! videoconvert ! autovideosink",
};

/* An empty screen has two colours at most. */
static const char SCREENSHOT_SCRIPT[] =
    "gst-launch-1.0 -q ccdtgsrc $1 & pipeline=$!\n"
    "for try in $(seq 100); do\n"
    "    sleep 0.3\n"
    "    colours=$(xwd -root -silent | /usr/bin/convert xwd:- -sample 400x300 -format %k info:)\n"
    "    kill -0 $pipeline || exit 1\n"
    "    [ \"$colours\" -gt 2000 ] && break\n"
    "done\n"
    "kill $pipeline\n"
    "echo $colours\n";

START_TEST(a_window_shows_the_picture)
{
    g_file_set_contents(scratch_path("screenshot.sh"), SCREENSHOT_SCRIPT, -1, NULL);
    run_ok("/usr/bin/convert rose: -resize 800%% photo.jpg");
    const char *colours =
        run_ok("xvfb-run -a -s '-screen 0 1280x1024x24' sh screenshot.sh '%s'", WINDOWS[_i]);
    ck_assert_int_gt(g_ascii_strtoll(colours, NULL, 10), 2000);
}
END_TEST

START_TEST(x264_takes_both_standards)
{
    const char *standard = _i ? "ntsc" : "pal";
    run_ok("gst-launch-1.0 ccdtgsrc standard=%s num-buffers=10 ! videoconvert ! x264enc ! "
           "matroskamux ! "
           "filesink location=clip.mkv",
           standard);
    const char *log = run_ok(
        "gst-launch-1.0 -v filesrc location=clip.mkv ! matroskademux ! fakesink silent=false");
    assert_contains(log,
                    _i ? "width=(int)510, height=(int)480" : "width=(int)500, height=(int)576");
    g_auto(GStrv) between_buffers = g_strsplit(log, "chain", -1);
    ck_assert_uint_eq(g_strv_length(between_buffers), 11);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_window_shows_the_picture, WINDOWS);
    tcase_add_loop_test(tests, x264_takes_both_standards, 0, 2);
}
