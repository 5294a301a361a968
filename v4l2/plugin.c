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

#include "camera/settings/key_file_format.h"
#include "v4l2/loader.h"

typedef struct {
    const DeviceCalls *calls;
    DeviceFile *file;
    int socket;
    pthread_mutex_t lock;
    bool fd_is_buffer_file;
    bool streaming;
} PluginFile;

static void copy_status_flags(int to, int from)
{
    fcntl(to, F_SETFL, fcntl(from, F_GETFL) & O_NONBLOCK);
}

static void replace_descriptor(int fd, int with)
{
    copy_status_flags(with, fd);
    dup3(with, fd, fcntl(fd, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0);
}

/* libv4l2 asks us about every file that it opens, including real cameras. */
static bool read_key_file(int fd, char text[KEY_FILE_MOST_BYTES + 2], char path[PATH_MAX])
{
    struct stat status;
    const ssize_t bytes = fstat(fd, &status) == 0 && S_ISREG(status.st_mode)
                              ? pread(fd, text, KEY_FILE_MOST_BYTES + 1, 0)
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
    char text[KEY_FILE_MOST_BYTES + 2];
    char path[PATH_MAX];
    const DeviceCalls *calls = read_key_file(fd, text, path) ? loader_device() : NULL;
    PluginFile *plugin = calls ? calloc(1, sizeof *plugin) : NULL;
    if (!plugin)
        return NULL;
    plugin->calls = calls;
    plugin->file = calls->open(path, text, O_CLOEXEC, &plugin->socket);
    if (!plugin->file) {
        free(plugin);
        return NULL;
    }
    pthread_mutex_init(&plugin->lock, NULL);
    replace_descriptor(fd, plugin->socket);
    return plugin;
}

static void plugin_close(void *data)
{
    PluginFile *plugin = data;
    plugin->calls->close(plugin->file);
    close(plugin->socket);
    pthread_mutex_destroy(&plugin->lock);
    free(plugin);
}

static void switch_descriptor(PluginFile *plugin, int fd, bool to_buffers)
{
    const int buffers = to_buffers ? plugin->calls->buffer_file(plugin->file) : -1;
    if (buffers >= 0 || plugin->fd_is_buffer_file)
        replace_descriptor(fd, buffers >= 0 ? buffers : plugin->socket);
    plugin->fd_is_buffer_file = buffers >= 0;
}

static void follow_request(PluginFile *plugin, int fd, uint32_t request)
{
    pthread_mutex_lock(&plugin->lock);
    if (request == VIDIOC_STREAMON || request == VIDIOC_STREAMOFF)
        plugin->streaming = request == VIDIOC_STREAMON;
    /* A program must ask for a buffer's offset with QUERYBUF before it can map it. */
    if (request == VIDIOC_QUERYBUF)
        switch_descriptor(plugin, fd, true);
    else if (plugin->streaming || request == VIDIOC_REQBUFS)
        switch_descriptor(plugin, fd, false);
    pthread_mutex_unlock(&plugin->lock);
}

static int plugin_ioctl(void *data, int fd, unsigned long request, void *argument)
{
    PluginFile *plugin = data;
    copy_status_flags(plugin->socket, fd);
    const int result =
        plugin->calls->ioctl(plugin->file, plugin->socket, (uint32_t)request, argument);
    const int number = errno;
    if (result == 0 || number == EAGAIN)
        follow_request(plugin, fd, (uint32_t)request);
    errno = number;
    return result;
}

/* libv4l2 holds a lock during this call, which a cancelled thread would never release. */
static ssize_t plugin_read(void *data, int fd, void *buffer, size_t bytes)
{
    (void)fd;
    const PluginFile *plugin = data;
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    const ssize_t result = plugin->calls->read(plugin->file, plugin->socket, buffer, bytes);
    pthread_setcancelstate(cancel_state, NULL);
    return result;
}

/* With no write function, libv4l2 fails writes with EINVAL, as a capture driver does. */
__attribute__((visibility("default"))) const struct libv4l_dev_ops libv4l2_plugin = {
    .init = plugin_init, .close = plugin_close, .ioctl = plugin_ioctl, .read = plugin_read};
