/* A libv4l2 program. It runs once with no preload, for the plugin, and once under ccdtg run. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <libv4l2.h>
#include <poll.h>
#include <sys/mman.h>

#include "tests/v4l2/client.h"

/* libv4l2's folder of plugins is fixed, and only root can write there. This replacement for glob
 * redirects it to our build. Its symbol is set with asm, because our build flags rename glob to
 * glob64. */
__attribute__((visibility("default"))) int glob_for_libv4l2(const char *pattern, int flags,
                                                            int (*on_error)(const char *, int),
                                                            glob_t *found) __asm__("glob");

int glob_for_libv4l2(const char *pattern, int flags, int (*on_error)(const char *, int),
                     glob_t *found)
{
    __typeof__(glob_for_libv4l2) *real = dlsym(RTLD_NEXT, "glob");
    return real(strstr(pattern, "libv4l/plugins") ? g_getenv("LIBV4L2_PLUGIN") : pattern, flags,
                on_error, found);
}

static const char *key_file(const char *text)
{
    ck_assert(g_file_set_contents(scratch_path("camera.ini"), text, -1, NULL));
    return scratch_path("camera.ini");
}

static Client open_camera(bool still, int flags)
{
    if (g_getenv("CCDTG_V4L2_0"))
        return client_open(still ? STILL_DEVICE : VIDEO_DEVICE, flags, true);
    return client_open(
        key_file(still ? "[ccdtg]\nmode=draft\nscene=flat\neffects=none\n" : "[ccdtg]\n"), flags,
        true);
}

START_TEST(raw_frames_come_through_mapped_buffers_with_no_spinning)
{
    g_auto(Client) client = open_camera(false, O_NONBLOCK);
    set_format(&client, V4L2_PIX_FMT_Y16, 538, 598);
    start_stream(&client, V4L2_MEMORY_MMAP);
    for (size_t i = 0; i < CLIENT_BUFFERS; i++) {
        ck_assert_int_eq(poll(&(struct pollfd){client.fd, POLLIN, 0}, 1, -1), 1);
        const struct v4l2_buffer frame = take_frame(&client);
        assert_frame(client.pixels[frame.index], frame.sequence, CCDTG_PIXELS_RAW16, "");
    }
    ck_assert_int_eq(poll(&(struct pollfd){client.fd, POLLIN, 0}, 1, 100), 0);
    ck_assert_int_eq(try_call(&client, VIDIOC_DQBUF,
                              &(struct v4l2_buffer){.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                                    .memory = V4L2_MEMORY_MMAP}),
                     EAGAIN);
}
END_TEST

START_TEST(a_write_fails_as_with_a_capture_driver)
{
    g_auto(Client) client = open_camera(false, 0);
    ck_assert_int_eq(v4l2_write(client.fd, "x", 1), -1);
    ck_assert_int_eq(errno, EINVAL);
}
END_TEST

static const uint8_t *converted_frame(Client *client, bool by_read)
{
    if (!by_read) {
        start_stream(client, V4L2_MEMORY_MMAP);
        return client->pixels[take_frame(client).index];
    }
    uint8_t *pixels = keep(g_malloc(client->format.sizeimage));
    ck_assert_int_eq(v4l2_read(client->fd, pixels, client->format.sizeimage),
                     client->format.sizeimage);
    return pixels;
}

START_TEST(it_converts_our_yuv)
{
    g_auto(Client) client = open_camera(false, 0);
    set_control(&client, V4L2_CID_TEST_PATTERN, 2);
    /* libv4l2 crops to a multiple of 8. */
    set_format(&client, V4L2_PIX_FMT_RGB24, 496, 576);
    const uint8_t *line = converted_frame(&client, _i) + 3 * 496 * 288;
    /* White, yellow, cyan, green, magenta, red, blue and black. */
    for (int i = 0; i < 24; i++)
        ck_assert_int_eq(line[3 * (31 + 500 * (i / 3) / 8) + i % 3] > 128,
                         "111110011010101100001000"[i] == '1');
}
END_TEST

START_TEST(it_converts_our_bayer)
{
    /* Only raw has this size. */
    g_auto(Client) client = open_camera(true, 0);
    set_format(&client, V4L2_PIX_FMT_RGB24, 2136, 260);
    const uint8_t *pixel = converted_frame(&client, _i) + 3 * (2136 * 100 + 100);
    const Shot raw = first_raw("mode=draft scene=flat effects=none");
    ck_assert_str_eq(raw.facts.cfa, "G B/R G");
    assert_near(pixel[0], raw_at(&raw, 100, 101) / 16, 1);
    assert_near(pixel[1], raw_at(&raw, 100, 100) / 16, 1);
    assert_near(pixel[2], raw_at(&raw, 101, 100) / 16, 1);
}
END_TEST

/* libv4l2 refuses new buffers or another format for as long as one buffer says that it is mapped.
 * The second case is v4l2src's, whose sink still holds a frame. */
START_TEST(the_format_can_change_after_a_stream)
{
    g_auto(Client) client = open_camera(false, 0);
    start_stream(&client, V4L2_MEMORY_MMAP);
    call(&client, VIDIOC_STREAMOFF, &(int){V4L2_BUF_TYPE_VIDEO_CAPTURE});
    for (int i = _i; i < CLIENT_BUFFERS; i++)
        v4l2_munmap(client.pixels[i], client.format.sizeimage);
    call(&client, VIDIOC_REQBUFS,
         &(struct v4l2_requestbuffers){.type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                       .memory = V4L2_MEMORY_MMAP});
    set_format(&client, V4L2_PIX_FMT_Y16, 538, 598);
    start_stream(&client, V4L2_MEMORY_MMAP);
    const struct v4l2_buffer frame = take_frame(&client);
    assert_frame(client.pixels[frame.index], frame.sequence, CCDTG_PIXELS_RAW16, "");
}
END_TEST

START_TEST(buffers_that_never_streamed_can_be_freed_once_unmapped)
{
    g_auto(Client) client = open_camera(false, 0);
    struct v4l2_requestbuffers request = {
        .count = 1, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
    struct v4l2_buffer buffer = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    call(&client, VIDIOC_REQBUFS, &request);
    call(&client, VIDIOC_QUERYBUF, &buffer);
    void *pixels =
        v4l2_mmap(NULL, buffer.length, PROT_READ, MAP_SHARED, client.fd, buffer.m.offset);
    ck_assert_int_eq(v4l2_munmap(pixels, buffer.length), 0);
    request.count = 0;
    call(&client, VIDIOC_REQBUFS, &request);
}
END_TEST

START_TEST(a_key_file_gives_its_settings_and_its_picture)
{
    run_ok("/usr/bin/convert rose: rose.png");
    g_auto(Client) client = client_open(
        key_file("[ccdtg]\nsensor=icx039\noutput=raw\nscene-location=rose.png\n"), 0, true);
    start_stream(&client, V4L2_MEMORY_MMAP);
    const struct v4l2_buffer frame = take_frame(&client);
    assert_frame(
        client.pixels[frame.index], frame.sequence, CCDTG_PIXELS_RAW16,
        keep(g_strconcat("sensor=icx039 scene-location=", scratch_path("rose.png"), NULL)));
}
END_TEST

START_TEST(other_files_and_bad_key_files_are_no_device)
{
    static const char *const TEXTS[] = {"", "[other]\n", "[ccdtg]\nshutter=500\n"};
    ck_assert_int_eq(v4l2_open(key_file(TEXTS[_i]), O_RDWR), -1);
    ck_assert_int_eq(errno, ENOTTY);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, raw_frames_come_through_mapped_buffers_with_no_spinning);
    tcase_add_test(tests, a_write_fails_as_with_a_capture_driver);
    tcase_add_loop_test(tests, it_converts_our_yuv, 0, 2);
    tcase_add_loop_test(tests, it_converts_our_bayer, 0, 2);
    tcase_add_loop_test(tests, the_format_can_change_after_a_stream, 0, 2);
    tcase_add_test(tests, buffers_that_never_streamed_can_be_freed_once_unmapped);
    tcase_add_test(tests, a_key_file_gives_its_settings_and_its_picture);
    tcase_add_loop_test(tests, other_files_and_bad_key_files_are_no_device, 0, 3);
}
