/* The device through the preload library, as a program's own calls see it. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/v4l2/client.h"

#define FLAT "scene=flat effects=none "

static const struct {
    const char *device;
    uint32_t fourcc, width, height;
    CcdtgPixels pixels;
    const char *settings;
} FORMATS[] = {
    {VIDEO_DEVICE, V4L2_PIX_FMT_YUYV, 500, 576, CCDTG_PIXELS_YUYV, ""},
    {VIDEO_DEVICE, V4L2_PIX_FMT_UYVY, 500, 576, CCDTG_PIXELS_UYVY, ""},
    {VIDEO_DEVICE, V4L2_PIX_FMT_GREY, 500, 576, CCDTG_PIXELS_GREY, ""},
    {VIDEO_DEVICE, V4L2_PIX_FMT_Y16, 500, 582, CCDTG_PIXELS_RAW16, "area=effective"},
    {STILL_DEVICE, V4L2_PIX_FMT_SGBRG8, 2140, 260, CCDTG_PIXELS_RAW8, FLAT "mode=draft"},
    {STILL_DEVICE, V4L2_PIX_FMT_SRGGB12, 2048, 1536, CCDTG_PIXELS_RAW_CODES,
     FLAT "mode=frame area=picture"},
    {STILL_DEVICE, V4L2_PIX_FMT_Y16, 2140, 132, CCDTG_PIXELS_RAW16, FLAT "mode=af1"},
};

START_TEST(each_format_has_the_librarys_bytes)
{
    g_auto(Client) client = client_open(FORMATS[_i].device, 0, false);
    set_format(&client, FORMATS[_i].fourcc, FORMATS[_i].width, FORMATS[_i].height);
    start_stream(&client, _i % 2 ? V4L2_MEMORY_USERPTR : V4L2_MEMORY_MMAP);
    for (int i = 0; i < 2; i++) {
        const struct v4l2_buffer frame = take_frame(&client);
        ck_assert_uint_eq(frame.field, _i < 4 ? V4L2_FIELD_INTERLACED_TB : V4L2_FIELD_NONE);
        assert_frame(client.pixels[frame.index], frame.sequence, FORMATS[_i].pixels,
                     FORMATS[_i].settings);
    }
}
END_TEST

START_TEST(read_gives_a_frame_in_pieces)
{
    g_auto(Client) client = client_open(STILL_DEVICE, O_NONBLOCK, false);
    const size_t bytes = client.format.sizeimage;
    uint8_t *pixels = keep(g_malloc(2 * bytes));
    struct pollfd waiting = {client.fd, POLLIN | POLLOUT, 0};
    ck_assert(poll(&waiting, 1, 0) == 1 && waiting.revents == POLLIN);
    ck_assert(read(client.fd, pixels, 1000) == -1 && errno == EAGAIN);
    ck_assert_int_eq(poll(&waiting, 1, -1), 1);
    ck_assert_int_eq(read(client.fd, pixels, 1000), 1000);
    ck_assert_int_eq(read(client.fd, pixels + 1000, bytes), bytes - 1000);
    assert_frame(pixels, 0, CCDTG_PIXELS_YUYV, FLAT "mode=draft");
}
END_TEST

static void wait_until_readable(int fd, int way)
{
    fd_set set;
    FD_ZERO(&set);
    FD_SET(fd, &set);
    const int watcher = epoll_create1(0);
    epoll_ctl(watcher, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = EPOLLIN});
    if (way == 0)
        ck_assert_int_eq(poll(&(struct pollfd){fd, POLLIN, 0}, 1, -1), 1);
    else if (way == 1)
        ck_assert_int_eq(select(fd + 1, &set, NULL, NULL, NULL), 1);
    else
        ck_assert_int_eq(epoll_wait(watcher, &(struct epoll_event){0}, 1, -1), 1);
    close(watcher);
}

static int64_t timestamp_us(const struct v4l2_buffer *frame)
{
    return frame->timestamp.tv_sec * G_USEC_PER_SEC + frame->timestamp.tv_usec;
}

START_TEST(it_is_readable_only_with_a_frame_and_never_early)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, O_NONBLOCK, false);
    const int64_t start_us = g_get_monotonic_time();
    start_stream(&client, V4L2_MEMORY_MMAP);
    struct v4l2_buffer frames[CLIENT_BUFFERS];
    for (size_t i = 0; i < CLIENT_BUFFERS; i++) {
        wait_until_readable(client.fd, _i);
        frames[i] = take_frame(&client);
        ck_assert(frames[i].flags & V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC);
        ck_assert_int_le(timestamp_us(&frames[i]), g_get_monotonic_time());
        ck_assert_int_ge(timestamp_us(&frames[i]), start_us + 40000 * (frames[i].sequence + 1));
        ck_assert_int_eq(timestamp_us(&frames[i]) - timestamp_us(&frames[0]),
                         40000 * (frames[i].sequence - frames[0].sequence));
    }

    /* With no buffer queued, frames are lost. */
    ck_assert_int_eq(poll(&(struct pollfd){client.fd, POLLIN, 0}, 1, 300), 0);
    ck_assert_int_eq(try_call(&client, VIDIOC_DQBUF, &frames[0]), EAGAIN);
    give_back(&client, 0);
    wait_until_readable(client.fd, _i);
    ck_assert_uint_ge(take_frame(&client).sequence, frames[CLIENT_BUFFERS - 1].sequence + 6);
}
END_TEST

static void do_nothing(int number)
{
    (void)number;
}

START_TEST(a_signal_interrupts_a_blocked_call)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    start_stream(&client, V4L2_MEMORY_MMAP);
    for (size_t i = 0; i < CLIENT_BUFFERS; i++)
        take_frame(&client);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = do_nothing}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 50000}, {0, 50000}}, NULL);
    const int cause =
        try_call(&client, VIDIOC_DQBUF, &(struct v4l2_buffer){.type = V4L2_BUF_TYPE_VIDEO_CAPTURE});
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    ck_assert_int_eq(cause, EINTR);
}
END_TEST

static const struct {
    uint32_t id;
    int32_t value;
    const char *setting;
    uint32_t delay_frames;
} CONTROLS[] = {
    {V4L2_CID_EXPOSURE_ABSOLUTE, 20, "shutter=2ms", 2}, {V4L2_CID_GAIN, 33, "gain=3.3", 1},
    {V4L2_CID_IRIS_ABSOLUTE, 250, "f-number=4", 1},     {V4L2_CID_TEST_PATTERN, 2, "scene=bars", 1},
    {V4L2_CID_TEST_PATTERN, 12, "scene=grid", 1},
};

START_TEST(a_control_from_another_process_arrives_with_the_chips_delay)
{
    g_auto(Client) client = client_open(STILL_DEVICE, 0, false);
    set_format(&client, V4L2_PIX_FMT_Y16, 2140, 260);
    start_stream(&client, V4L2_MEMORY_MMAP);
    const struct v4l2_buffer first = take_frame(&client);
    const pid_t child = fork();
    if (child == 0) {
        const Client other = {.fd = open(STILL_DEVICE, O_RDWR)};
        _exit(try_call(&other, VIDIOC_S_CTRL,
                       &(struct v4l2_control){CONTROLS[_i].id, CONTROLS[_i].value}));
    }
    int status = -1;
    waitpid(child, &status, 0);
    ck_assert_int_eq(status, 0);

    /* It was written after the first frame ended, and by the frame that is running now. */
    const uint32_t latest =
        first.sequence + 1 + (uint32_t)((g_get_monotonic_time() - timestamp_us(&first)) / 40000);
    for (uint32_t sequence = 0; sequence < latest + CONTROLS[_i].delay_frames;) {
        const struct v4l2_buffer frame = take_frame(&client);
        sequence = frame.sequence;
        if (sequence < first.sequence + 1 + CONTROLS[_i].delay_frames)
            assert_frame(client.pixels[frame.index], sequence, CCDTG_PIXELS_RAW16,
                         FLAT "mode=draft");
        if (sequence >= latest + CONTROLS[_i].delay_frames)
            assert_frame(client.pixels[frame.index], sequence, CCDTG_PIXELS_RAW16,
                         keep(g_strconcat(FLAT "mode=draft ", CONTROLS[_i].setting, NULL)));
        give_back(&client, frame.index);
    }
}
END_TEST

START_TEST(controls_hold_from_the_first_frame)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    set_control(&client, V4L2_CID_FOCUS_ABSOLUTE, -200);
    set_control(&client, V4L2_CID_EXPOSURE_ABSOLUTE, 10);
    set_control(&client, V4L2_CID_IRIS_ABSOLUTE, 8);
    set_control(&client, V4L2_CID_IRIS_ABSOLUTE, 290);
    start_stream(&client, V4L2_MEMORY_MMAP);
    const struct v4l2_buffer frame = take_frame(&client);
    assert_frame(client.pixels[frame.index], frame.sequence, CCDTG_PIXELS_YUYV,
                 "defocus=-200 shutter=1ms");
}
END_TEST

START_TEST(an_event_tells_of_anothers_change_and_not_of_ones_own)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, O_NONBLOCK, false);
    call(&client, VIDIOC_SUBSCRIBE_EVENT,
         &(struct v4l2_event_subscription){.type = V4L2_EVENT_CTRL, .id = V4L2_CID_GAIN});
    struct v4l2_event event;
    set_control(&client, V4L2_CID_GAIN, 10);
    ck_assert_int_eq(try_call(&client, VIDIOC_DQEVENT, &event), ENOENT);

    g_auto(Client) other = client_open(VIDEO_DEVICE, 0, false);
    set_control(&other, V4L2_CID_GAIN, 999);
    ck_assert_int_eq(poll(&(struct pollfd){client.fd, POLLPRI, 0}, 1, -1), 1);
    call(&client, VIDIOC_DQEVENT, &event);
    ck_assert(event.id == V4L2_CID_GAIN && event.u.ctrl.value == 360 && event.pending == 0);
    ck_assert_int_eq(poll(&(struct pollfd){client.fd, POLLPRI, 0}, 1, 0), 0);
}
END_TEST

START_TEST(the_standard_picks_the_sensor_and_its_rectangles)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    set_format(&client, V4L2_PIX_FMT_Y16, 538, 598);
    call(&client, VIDIOC_S_STD, &(v4l2_std_id){V4L2_STD_NTSC_M});
    struct v4l2_format format = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    struct v4l2_streamparm rate = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    struct v4l2_cropcap areas = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    call(&client, VIDIOC_G_FMT, &format);
    call(&client, VIDIOC_G_PARM, &rate);
    call(&client, VIDIOC_CROPCAP, &areas);
    const struct v4l2_cropcap expected = {
        V4L2_BUF_TYPE_VIDEO_CAPTURE, {0, 0, 538, 506}, {2, 12, 510, 492}, {111, 143}};
    ck_assert_mem_eq(&areas, &expected, sizeof areas);
    ck_assert(rate.parm.capture.timeperframe.numerator == 1001 &&
              rate.parm.capture.timeperframe.denominator == 30000);
    client.format = format.fmt.pix;
    start_stream(&client, V4L2_MEMORY_MMAP);
    const struct v4l2_buffer frame = take_frame(&client);
    assert_frame(client.pixels[frame.index], frame.sequence, CCDTG_PIXELS_RAW16, "sensor=icx056ak");
    ck_assert_int_eq(try_call(&client, VIDIOC_S_STD, &(v4l2_std_id){V4L2_STD_PAL}), EBUSY);
}
END_TEST

static int ask_for_buffers(const Client *client)
{
    return try_call(client, VIDIOC_REQBUFS,
                    &(struct v4l2_requestbuffers){.count = 1,
                                                  .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                                  .memory = V4L2_MEMORY_MMAP});
}

START_TEST(the_stream_is_busy_until_its_last_descriptor_closes)
{
    g_auto(Client) first = client_open(VIDEO_DEVICE, 0, false);
    g_auto(Client) second = client_open(VIDEO_DEVICE, 0, false);
    start_stream(&first, V4L2_MEMORY_MMAP);
    const int duplicate = fcntl(first.fd, F_DUPFD, 100);
    close(first.fd);
    first.fd = duplicate;
    const struct v4l2_buffer frame = take_frame(&first);
    ck_assert_int_eq(ask_for_buffers(&second), EBUSY);
    ck_assert(read(second.fd, &(char){0}, 1) == -1 && errno == EBUSY);
    struct stat status;
    ck_assert(fstat(duplicate, &status) == 0 && S_ISCHR(status.st_mode));

    close(duplicate);
    first.fd = -1;
    ck_assert_int_eq(ask_for_buffers(&second), 0);
    assert_frame(first.pixels[frame.index], frame.sequence, CCDTG_PIXELS_YUYV, "");
}
END_TEST

/* Each child closes the device, as a child does before it execs. */
static gpointer fork_children(gpointer client)
{
    int statuses = 0;
    for (int i = 0; i < 20; i++) {
        const pid_t child = fork();
        if (child == 0)
            _exit(close(((const Client *)client)->fd));
        int status = -1;
        waitpid(child, &status, 0);
        statuses |= status;
    }
    return GINT_TO_POINTER(statuses);
}

START_TEST(threads_may_fork_while_it_streams)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    start_stream(&client, V4L2_MEMORY_MMAP);
    GThread *threads[] = {g_thread_new(NULL, fork_children, &client),
                          g_thread_new(NULL, fork_children, &client)};
    for (int i = 0; i < 8; i++)
        give_back(&client, take_frame(&client).index);
    ck_assert(!g_thread_join(threads[0]) && !g_thread_join(threads[1]));
    const struct v4l2_buffer frame = take_frame(&client);
    assert_frame(client.pixels[frame.index], frame.sequence, CCDTG_PIXELS_YUYV, "");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, each_format_has_the_librarys_bytes, FORMATS);
    tcase_add_test(tests, read_gives_a_frame_in_pieces);
    tcase_add_loop_test(tests, it_is_readable_only_with_a_frame_and_never_early, 0, 3);
    tcase_add_test(tests, a_signal_interrupts_a_blocked_call);
    ADD_TABLE_TEST(tests, a_control_from_another_process_arrives_with_the_chips_delay, CONTROLS);
    tcase_add_test(tests, controls_hold_from_the_first_frame);
    tcase_add_test(tests, an_event_tells_of_anothers_change_and_not_of_ones_own);
    tcase_add_test(tests, the_standard_picks_the_sensor_and_its_rectangles);
    tcase_add_test(tests, the_stream_is_busy_until_its_last_descriptor_closes);
    tcase_add_test(tests, threads_may_fork_while_it_streams);
}
