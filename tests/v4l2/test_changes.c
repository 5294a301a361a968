/* A device that changes while it runs: by a script, by its buttons, and by ccdtg set. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "tests/v4l2/client.h"

enum { DROP_BUTTON = 0x00f0f000, CORRUPT_BUTTON, STALL_BUTTON, UNPLUG_BUTTON };
#define DRAFT "mode=draft scene=flat effects=none"
#define SET "ccdtg set --device " STILL_DEVICE

static Client streaming(void)
{
    Client client = client_open(STILL_DEVICE, 0, false);
    start_stream(&client, V4L2_MEMORY_MMAP);
    return client;
}

static struct v4l2_buffer pass_frame(const Client *client)
{
    const struct v4l2_buffer buffer = take_frame(client);
    give_back(client, buffer.index);
    return buffer;
}

static int32_t control_of(const Client *client, uint32_t id)
{
    struct v4l2_control control = {.id = id};
    call(client, VIDIOC_G_CTRL, &control);
    return control.value;
}

static void assert_unplugged_until_stopped(Client *client)
{
    struct v4l2_buffer buffer = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
    int cause = 0;
    while (!(cause = try_call(client, VIDIOC_DQBUF, &buffer)))
        try_call(client, VIDIOC_QBUF, &buffer);
    ck_assert_int_eq(cause, ENODEV);
    ck_assert_int_eq(poll(&(struct pollfd){client->fd, POLLIN, 0}, 1, 0), 1);
    ck_assert_int_eq(try_call(client, VIDIOC_QUERYCAP, &(struct v4l2_capability){0}), ENODEV);
    ck_assert(read(client->fd, &buffer, 1) < 0 && errno == ENODEV);
    ck_assert(open(STILL_DEVICE, O_RDWR) < 0 && errno == ENODEV);
    ck_assert_int_eq(try_call(client, VIDIOC_STREAMOFF, &buffer.type), ENODEV);
    const int again = open(STILL_DEVICE, O_RDWR);
    ck_assert_int_ge(again, 0);
    close(again);
    client_close(client);
}

/* Frames are 40 ms apart. A busy machine may lose others besides, but never gives a dropped one. */
START_TEST(a_script_drops_tears_stalls_and_unplugs)
{
    g_auto(Client) bystander = client_open(STILL_DEVICE, 0, false);
    run_ok("printf '0.2s drop 5\\n0.6s corrupt 10\\n1.2s stall 1s\\n3s unplug' > faults; " SET
           " script-location=faults");
    Client client = streaming();
    int32_t torn = 0;
    uint32_t sequence = 0;
    while (poll(&(struct pollfd){client.fd, POLLIN, 0}, 1, sequence < 20 ? -1 : 700) == 1) {
        const struct v4l2_buffer buffer = pass_frame(&client);
        sequence = buffer.sequence;
        ck_assert(sequence < 5 || (sequence >= 10 && sequence < 30));
        ck_assert_int_eq((buffer.flags & V4L2_BUF_FLAG_ERROR) != 0,
                         sequence >= 15 && sequence < 25);
        torn += (buffer.flags & V4L2_BUF_FLAG_ERROR) != 0;
    }
    ck_assert_int_gt(torn, 0);
    /* The stall has cost 25 frames, which the driver never saw. */
    ck_assert_uint_lt(pass_frame(&client).sequence, 45);
    assert_unplugged_until_stopped(&client);

    g_auto(Client) again = streaming();
    pass_frame(&again);
    ck_assert_int_eq(try_call(&bystander, VIDIOC_QUERYCAP, &(struct v4l2_capability){0}), ENODEV);
}
END_TEST

START_TEST(the_buttons_fire_each_fault_while_it_streams)
{
    Client client = client_open(STILL_DEVICE, 0, false);
    set_control(&client, UNPLUG_BUTTON, 0);
    start_stream(&client, V4L2_MEMORY_MMAP);
    uint32_t last = pass_frame(&client).sequence;
    for (int32_t i = 0; i < 10; i++)
        set_control(&client, DROP_BUTTON, 0);
    const uint32_t first = last;
    for (int32_t i = 0; i < 2 * CLIENT_BUFFERS; i++)
        last = pass_frame(&client).sequence;
    ck_assert_uint_ge(last - first, 10 + 2 * CLIENT_BUFFERS);

    for (int32_t i = 0; i < 10; i++)
        set_control(&client, CORRUPT_BUTTON, 0);
    while (!(pass_frame(&client).flags & V4L2_BUF_FLAG_ERROR))
        continue;
    set_control(&client, STALL_BUTTON, 0);
    while (poll(&(struct pollfd){client.fd, POLLIN, 0}, 1, 1500) == 1)
        pass_frame(&client);
    pass_frame(&client);
    set_control(&client, UNPLUG_BUTTON, 0);
    assert_unplugged_until_stopped(&client);
}
END_TEST

START_TEST(set_reaches_a_running_stream_and_overrules_a_control)
{
    g_auto(Client) client = streaming();
    set_control(&client, V4L2_CID_GAIN, 60);
    run_ok(SET " luminance=50 gain=3");
    ck_assert_int_eq(control_of(&client, V4L2_CID_GAIN), 30);
    for (int32_t i = 0; i < 2 * CLIENT_BUFFERS; i++)
        pass_frame(&client);
    const struct v4l2_buffer buffer = take_frame(&client);
    assert_frame(client.pixels[buffer.index], buffer.sequence, CCDTG_PIXELS_YUYV,
                 DRAFT " luminance=50 gain=3");
    set_control(&client, V4L2_CID_GAIN, 60);
    run_ok(SET " gain=0");
    ck_assert_int_eq(control_of(&client, V4L2_CID_GAIN), 0);
}
END_TEST

START_TEST(set_changes_the_size_only_while_no_program_has_buffers)
{
    G_GNUC_UNUSED g_auto(Client) bystander = client_open(STILL_DEVICE, 0, false);
    Client client = streaming();
    assert_contains(run(SET " mode=frame").err, "a program has buffers");
    client_close(&client);
    run_ok(SET " webcam=true");
    client = client_open(STILL_DEVICE, 0, false);
    ck_assert_uint_eq(client.format.width, 640);
    ck_assert_int_eq(control_of(&client, V4L2_CID_EXPOSURE_AUTO), V4L2_EXPOSURE_APERTURE_PRIORITY);
    client_close(&client);
}
END_TEST

static const char *const MISTAKES[][2] = {
    {"", "usage"},
    {"gain", "not NAME=VALUE"},
    {"gain=6 luminanse=5", "luminanse"},
    {"gain=6 luminance=-1", "luminance"},
    {"gain=6 scene-location=absent.png", "absent.png"},
    {"gain=6 sensor=icx057ak", "has no mode draft"},
    {"gain=6 -d /dev/video189", "no device is running"},
};

START_TEST(a_refused_set_changes_nothing)
{
    g_auto(Client) client = client_open(STILL_DEVICE, 0, false);
    const Run result = run(SET " %s", MISTAKES[_i][0]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, MISTAKES[_i][1]);
    ck_assert_int_eq(control_of(&client, V4L2_CID_GAIN), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_script_drops_tears_stalls_and_unplugs);
    tcase_add_test(tests, the_buttons_fire_each_fault_while_it_streams);
    tcase_add_test(tests, set_reaches_a_running_stream_and_overrules_a_control);
    tcase_add_test(tests, set_changes_the_size_only_while_no_program_has_buffers);
    ADD_TABLE_TEST(tests, a_refused_set_changes_nothing, MISTAKES);
}
