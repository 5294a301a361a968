/* The libv4l2 plugin: a key file that is opened with v4l2_open becomes the device.
 *
 * libv4l2 maps buffers straight from the descriptor, and programs poll that same descriptor. No
 * kind of file can do both, so it is the buffers' file while they are set up, and the device's
 * socket while frames flow. */
#include <errno.h>
#include <fcntl.h>
#include <libv4l-plugin.h>
#include <linux/videodev2.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "v4l2/loader.h"

typedef struct {
    const DeviceCalls *calls;
    DeviceFile *file;
    int socket;
    pthread_mutex_t lock;
    bool shows_buffers;
    bool streaming;
} Front;

static void copy_status_flags(int to, int from)
{
    fcntl(to, F_SETFL, fcntl(from, F_GETFL) & O_NONBLOCK);
}

static void replace_descriptor(int fd, int with)
{
    copy_status_flags(with, fd);
    dup3(with, fd, fcntl(fd, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0);
}

/* libv4l2 offers us every file that it opens, real cameras too. */
static bool read_key_file(int fd, char text[LONGEST_KEY_FILE + 2], char path[PATH_MAX])
{
    struct stat status;
    const ssize_t bytes = fstat(fd, &status) == 0 && S_ISREG(status.st_mode)
                              ? pread(fd, text, LONGEST_KEY_FILE + 1, 0)
                              : 0;
    if (bytes <= 0)
        return false;
    text[bytes] = '\0';
    char link[64];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    const bool utf16 = memcmp(text, "\xFF\xFE", 2) == 0 || memcmp(text, "\xFE\xFF", 2) == 0;
    return (utf16 || strcasestr(text, "[" KEY_FILE_GROUP "]")) && realpath(link, path);
}

static void *plugin_init(int fd)
{
    char text[LONGEST_KEY_FILE + 2];
    char path[PATH_MAX];
    const DeviceCalls *calls = read_key_file(fd, text, path) ? loader_device() : NULL;
    Front *front = calls ? calloc(1, sizeof *front) : NULL;
    if (!front)
        return NULL;
    front->calls = calls;
    front->file = calls->open(path, text, O_CLOEXEC, &front->socket);
    if (!front->file) {
        free(front);
        return NULL;
    }
    pthread_mutex_init(&front->lock, NULL);
    replace_descriptor(fd, front->socket);
    return front;
}

static void plugin_close(void *data)
{
    Front *front = data;
    front->calls->close(front->file);
    close(front->socket);
    pthread_mutex_destroy(&front->lock);
    free(front);
}

static void show_buffers(Front *front, int fd, bool wanted)
{
    const int buffers = wanted ? front->calls->buffer_file(front->file) : -1;
    if (buffers >= 0 || front->shows_buffers)
        replace_descriptor(fd, buffers >= 0 ? buffers : front->socket);
    front->shows_buffers = buffers >= 0;
}

static void follow_request(Front *front, int fd, uint32_t request)
{
    pthread_mutex_lock(&front->lock);
    if (request == VIDIOC_STREAMON || request == VIDIOC_STREAMOFF)
        front->streaming = request == VIDIOC_STREAMON;
    /* Nobody maps a buffer without asking for its offset. */
    if (request == VIDIOC_QUERYBUF)
        show_buffers(front, fd, true);
    else if (front->streaming || request == VIDIOC_REQBUFS)
        show_buffers(front, fd, false);
    pthread_mutex_unlock(&front->lock);
}

static int plugin_ioctl(void *data, int fd, unsigned long request, void *argument)
{
    Front *front = data;
    copy_status_flags(front->socket, fd);
    const int result = front->calls->ioctl(front->file, front->socket, (uint32_t)request, argument);
    const int number = errno;
    if (result == 0 || number == EAGAIN)
        follow_request(front, fd, (uint32_t)request);
    errno = number;
    return result;
}

/* libv4l2 holds a lock meanwhile, which a cancelled thread would never let go. */
static ssize_t plugin_read(void *data, int fd, void *buffer, size_t bytes)
{
    (void)fd;
    const Front *front = data;
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    const ssize_t result = front->calls->read(front->file, front->socket, buffer, bytes);
    pthread_setcancelstate(cancel_state, NULL);
    return result;
}

static ssize_t plugin_write(void *data, int fd, const void *buffer, size_t bytes)
{
    (void)data;
    (void)fd;
    (void)buffer;
    (void)bytes;
    errno = EINVAL;
    return -1;
}

__attribute__((visibility("default")))
const struct libv4l_dev_ops libv4l2_plugin = {.init = plugin_init,
                                              .close = plugin_close,
                                              .ioctl = plugin_ioctl,
                                              .read = plugin_read,
                                              .write = plugin_write};
