/* libc's calls other than ioctl on the device. The expected errors are those that Linux gives for a
 * capture driver's node. */
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/v4l2/client.h"

#define STILL_SETTINGS "scene=flat effects=none mode=draft"
#define assert_fails(call, cause)                                                                  \
    ck_assert_msg((call) == -1 && errno == (cause), "%s: %s", #call, g_strerror(errno))

enum { FRAME_BYTES = 2048 * 256 * 2, VIDEO_MAJOR = 81 };

/* With no noise, every frame is the same. */
static void assert_still_frame(const uint8_t *pixels)
{
    assert_frame(pixels, 0, CCDTG_PIXELS_YUYV, STILL_SETTINGS);
}

START_TEST(every_kind_of_read_gives_a_frame)
{
    g_auto(Client) client = client_open(STILL_DEVICE, 0, false);
    const int fd = client.fd;
    uint8_t *pixels = keep(g_malloc(2 * FRAME_BYTES));
    const struct iovec parts[] = {{pixels, 7}, {NULL, 0}, {pixels + 7, FRAME_BYTES}, {pixels, 9}};
    for (int way = 0; way < 6; way++) {
        memset(pixels, 0, FRAME_BYTES);
        const ssize_t bytes = way == 0   ? readv(fd, parts, 4)
                              : way == 1 ? preadv(fd, parts, 4, 5)
                              : way == 2 ? preadv2(fd, parts, 4, -1, 0)
                              : way == 3 ? pread(fd, pixels, 2 * FRAME_BYTES, 5)
                              : way == 4 ? syscall(SYS_readv, fd, parts, 4)
                                         : syscall(SYS_pread64, fd, pixels, FRAME_BYTES, 0L);
        ck_assert_int_eq(bytes, FRAME_BYTES);
        assert_still_frame(pixels);
    }
}
END_TEST

START_TEST(stdio_reads_frames_and_lets_go_when_closed)
{
    FILE *stream = _i == 0   ? fopen(STILL_DEVICE, "rb")
                   : _i == 1 ? fdopen(open(STILL_DEVICE, O_RDONLY), "r")
                             : freopen(STILL_DEVICE, "r", stdin);
    ck_assert_ptr_nonnull(stream);
    call(&(Client){.fd = fileno(stream)}, VIDIOC_QUERYCAP, &(struct v4l2_capability){0});
    uint8_t *pixels = keep(g_malloc(2 * FRAME_BYTES));
    pixels[0] = (uint8_t)fgetc(stream);
    ck_assert_uint_eq(fread(pixels + 1, 2 * FRAME_BYTES - 1, 1, stream), 1);
    assert_still_frame(pixels);
    assert_still_frame(pixels + FRAME_BYTES);
    assert_fails(fseek(stream, 0, SEEK_SET), ESPIPE);
    ck_assert_int_eq(fclose(stream), 0);

    g_auto(Client) next = client_open(STILL_DEVICE, 0, false);
    ck_assert_int_eq(read(next.fd, pixels, 1), 1);
}
END_TEST

/* As OpenCV does, when it tries the path as a video file first. */
START_TEST(a_look_at_the_first_bytes_leaves_the_device_free)
{
    g_auto(Client) prober = {.fd = open(STILL_DEVICE, O_RDONLY)};
    uint8_t *pixels = keep(g_malloc(FRAME_BYTES));
    ck_assert_int_eq(read(prober.fd, pixels, 4096), 4096);
    Client client = client_open(STILL_DEVICE, 0, false);
    set_format(&client, V4L2_PIX_FMT_YUYV, 2048, 256);
    start_stream(&client, V4L2_MEMORY_MMAP);
    assert_fails(read(prober.fd, pixels + 4096, FRAME_BYTES - 4096), EBUSY);
    client_close(&client);

    ck_assert_int_eq(read(prober.fd, pixels + 4096, FRAME_BYTES - 4096), FRAME_BYTES - 4096);
    assert_still_frame(pixels);
    g_auto(Client) late = client_open(STILL_DEVICE, 0, false);
    assert_fails(read(late.fd, pixels, 1), EBUSY);
}
END_TEST

START_TEST(nothing_can_be_written_or_spliced)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    const int fd = client.fd;
    const struct iovec part = {"x", 1};
    assert_fails(write(fd, "x", 1), EINVAL);
    assert_fails(pwrite(fd, "x", 1, 0), EINVAL);
    assert_fails(writev(fd, &part, 1), EINVAL);
    assert_fails(pwritev(fd, &part, 1, 0), EINVAL);
    assert_fails(pwritev2(fd, &part, 1, -1, 0), EINVAL);
    assert_fails(dprintf(fd, "%d", 1), EINVAL);
    assert_fails(syscall(SYS_write, fd, "x", 1L), EINVAL);

    int ends[2];
    ck_assert(pipe(ends) == 0 && write(ends[1], "x", 1) == 1);
    assert_fails(splice(fd, NULL, ends[1], NULL, 9, 0), EINVAL);
    assert_fails(splice(ends[0], NULL, fd, NULL, 9, 0), EINVAL);
    assert_fails(sendfile(ends[1], fd, NULL, 9), EINVAL);
    assert_fails(syscall(SYS_sendfile, ends[1], fd, NULL, 9L), EINVAL);

    FILE *stream = fopen(VIDEO_DEVICE, "w");
    fputc('x', stream);
    assert_fails(fclose(stream), EINVAL);
}
END_TEST

START_TEST(it_keeps_its_access_mode)
{
    g_auto(Client) reader = {.fd = open(VIDEO_DEVICE, O_RDONLY | O_NONBLOCK)};
    g_auto(Client) writer = {.fd = open(VIDEO_DEVICE, O_WRONLY)};
    ck_assert_int_eq(fcntl(reader.fd, F_GETFL) & (O_ACCMODE | O_NONBLOCK), O_RDONLY | O_NONBLOCK);
    assert_fails(write(reader.fd, "x", 1), EBADF);
    assert_fails(read(writer.fd, &(char){0}, 1), EBADF);
}
END_TEST

START_TEST(it_is_no_socket)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    const int fd = client.fd;
    struct sockaddr room = {0};
    socklen_t length = sizeof room;
    struct msghdr message = {.msg_iov = &(struct iovec){&room, 1}, .msg_iovlen = 1};
    assert_fails(recv(fd, &room, 1, 0), ENOTSOCK);
    assert_fails(recvfrom(fd, &room, 1, 0, NULL, NULL), ENOTSOCK);
    assert_fails(recvmsg(fd, &message, 0), ENOTSOCK);
    assert_fails(send(fd, "x", 1, 0), ENOTSOCK);
    assert_fails(sendto(fd, "x", 1, 0, NULL, 0), ENOTSOCK);
    assert_fails(sendmsg(fd, &message, 0), ENOTSOCK);
    assert_fails(getsockopt(fd, SOL_SOCKET, SO_TYPE, &room, &length), ENOTSOCK);
    assert_fails(setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){9}, sizeof(int)), ENOTSOCK);
    assert_fails(getsockname(fd, &room, &length), ENOTSOCK);
    assert_fails(getpeername(fd, &room, &length), ENOTSOCK);
    assert_fails(accept(fd, NULL, NULL), ENOTSOCK);
    assert_fails(shutdown(fd, SHUT_RDWR), ENOTSOCK);
    assert_fails(syscall(SYS_recvfrom, fd, &room, 1L, 0, NULL, NULL), ENOTSOCK);
    struct statfs system;
    ck_assert(fstatfs(fd, &system) == 0 && system.f_type != SOCKFS_MAGIC);
}
END_TEST

START_TEST(every_way_of_asking_finds_the_same_character_device)
{
    g_auto(Client) client = client_open(VIDEO_DEVICE, 0, false);
    struct stat node;
    ck_assert(stat(VIDEO_DEVICE, &node) == 0 && major(node.st_rdev) == VIDEO_MAJOR);
    const char *link = keep(g_strdup_printf("/proc/self/fd/%d", client.fd));
    const char *const paths[] = {VIDEO_DEVICE, link, ""};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        struct statx extended = {0};
        ck_assert_int_eq(
            syscall(SYS_statx, client.fd, paths[i], AT_EMPTY_PATH, STATX_BASIC_STATS, &extended),
            0);
        ck_assert(S_ISCHR(extended.stx_mode) && extended.stx_ino == node.st_ino &&
                  makedev(extended.stx_dev_major, extended.stx_dev_minor) == node.st_dev &&
                  makedev(extended.stx_rdev_major, extended.stx_rdev_minor) == node.st_rdev);
        struct stat status = {0};
        ck_assert_int_eq(syscall(SYS_newfstatat, client.fd, paths[i], &status, AT_EMPTY_PATH), 0);
        ck_assert(S_ISCHR(status.st_mode) && status.st_rdev == node.st_rdev);
    }
    ck_assert_int_eq(syscall(SYS_faccessat, AT_FDCWD, VIDEO_DEVICE, R_OK | W_OK), 0);
    assert_fails(access(VIDEO_DEVICE, X_OK), EACCES);
    assert_fails(readlink(VIDEO_DEVICE, (char[9]){0}, 9), EINVAL);
    ck_assert_pstr_eq(keep(g_file_read_link(link, NULL)), VIDEO_DEVICE);
    ck_assert_pstr_eq(keep(realpath("/dev/.." VIDEO_DEVICE, NULL)), VIDEO_DEVICE);
    ck_assert_pstr_eq(keep(realpath("/sys/class/video4linux/video190", NULL)),
                      "/sys/devices/virtual/video4linux/video190");
    Client reopened = client_open(link, 0, false);
    client_close(&reopened);
}
END_TEST

static uint8_t frame_in_thread[FRAME_BYTES];
static int cause_in_thread;

static void *read_until_it_fails(void *client)
{
    const int fd = ((const Client *)client)->fd;
    while (read(fd, frame_in_thread, FRAME_BYTES) > 0)
        continue;
    cause_in_thread = errno;
    return NULL;
}

/* The thread spends nearly all of its time waiting for a frame. */
static pthread_t start_reader(Client *client)
{
    ck_assert_int_eq(read(client->fd, frame_in_thread, 1), 1);
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, read_until_it_fails, client), 0);
    g_usleep(100000);
    return thread;
}

START_TEST(a_reader_can_be_cancelled_and_leaves_the_device_usable)
{
    Client client = client_open(STILL_DEVICE, 0, false);
    const pthread_t thread = start_reader(&client);
    void *result = NULL;
    pthread_cancel(thread);
    pthread_join(thread, &result);
    ck_assert_ptr_eq(result, PTHREAD_CANCELED);
    ck_assert_int_gt(read(client.fd, frame_in_thread, FRAME_BYTES), 0);
    client_close(&client);

    g_auto(Client) next = client_open(STILL_DEVICE, 0, false);
    ck_assert_int_eq(read(next.fd, frame_in_thread, 1), 1);
}
END_TEST

START_TEST(a_reader_does_not_hang_when_another_thread_closes_the_device)
{
    Client client = client_open(STILL_DEVICE, 0, false);
    const pthread_t thread = start_reader(&client);
    /* ThreadSanitizer would report close itself as a race with the read. */
    ck_assert_int_eq(syscall(SYS_close, client.fd), 0);
    pthread_join(thread, NULL);
    ck_assert(cause_in_thread == EIO || cause_in_thread == EBADF);
}
END_TEST

START_TEST(a_descriptor_from_another_process_is_the_device)
{
    int ends[2];
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {0};
    struct msghdr message = {.msg_iov = &(struct iovec){&(char){0}, 1},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    struct cmsghdr *rights = CMSG_FIRSTHDR(&message);
    const pid_t child = fork();
    if (child == 0) {
        *rights = (struct cmsghdr){CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS};
        memcpy(CMSG_DATA(rights), &(int){open(STILL_DEVICE, O_RDWR)}, sizeof(int));
        _exit(sendmsg(ends[0], &message, 0) != 1);
    }
    waitpid(child, NULL, 0);
    ck_assert_int_eq(recvmsg(ends[1], &message, 0), 1);
    g_auto(Client) client = {0};
    memcpy(&client.fd, CMSG_DATA(rights), sizeof(int));
    uint8_t *pixels = keep(g_malloc(FRAME_BYTES));
    ck_assert_int_eq(read(client.fd, pixels, FRAME_BYTES), FRAME_BYTES);
    assert_still_frame(pixels);
}
END_TEST

static bool is_mapped(const Client *client, uint32_t index)
{
    struct v4l2_buffer buffer = {.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    call(client, VIDIOC_QUERYBUF, &buffer);
    return buffer.flags & V4L2_BUF_FLAG_MAPPED;
}

START_TEST(a_buffer_is_mapped_until_its_last_mapping_ends)
{
    Client client = client_open(STILL_DEVICE, 0, false);
    start_stream(&client, V4L2_MEMORY_MMAP);
    void *again = mmap(NULL, FRAME_BYTES, PROT_READ, MAP_SHARED, client.fd, 0);
    munmap(client.pixels[0], FRAME_BYTES);
    ck_assert(take_frame(&client).flags & V4L2_BUF_FLAG_MAPPED);
    munmap(again, FRAME_BYTES);
    ck_assert(!is_mapped(&client, 0) && is_mapped(&client, 1));

    ck_assert_ptr_eq(mmap(client.pixels[1], FRAME_BYTES, PROT_NONE,
                          MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                     client.pixels[1]);
    ck_assert(!(take_frame(&client).flags & V4L2_BUF_FLAG_MAPPED));
    ck_assert(is_mapped(&client, 2));
    close(client.fd);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_kind_of_read_gives_a_frame);
    tcase_add_loop_test(tests, stdio_reads_frames_and_lets_go_when_closed, 0, 3);
    tcase_add_test(tests, a_look_at_the_first_bytes_leaves_the_device_free);
    tcase_add_test(tests, nothing_can_be_written_or_spliced);
    tcase_add_test(tests, it_keeps_its_access_mode);
    tcase_add_test(tests, it_is_no_socket);
    tcase_add_test(tests, every_way_of_asking_finds_the_same_character_device);
    tcase_add_test(tests, a_reader_can_be_cancelled_and_leaves_the_device_usable);
    tcase_add_test(tests, a_reader_does_not_hang_when_another_thread_closes_the_device);
    tcase_add_test(tests, a_descriptor_from_another_process_is_the_device);
    tcase_add_test(tests, a_buffer_is_mapped_until_its_last_mapping_ends);
}
