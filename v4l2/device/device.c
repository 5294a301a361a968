/* The top of the device: the calls that the preload library and the libv4l2 plugin make. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>

#include "camera/settings/key_file.h"
#include "support/error.h"
#include "v4l2/device/buffers.h"
#include "v4l2/device/events.h"
#include "v4l2/device/queue.h"
#include "v4l2/state/device_settings.h"
#include "v4l2/state/futex.h"

static char *plug_in(const char *path, const char *key_file, char **refusal)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(CcdtgSettings) settings =
        device_settings_read(path, key_file ? key_file : "[" KEY_FILE_GROUP "]", &error);
    /* Building a camera reads the scene's file, so a bad file is reported now and not at
     * STREAMON. */
    g_autoptr(CcdtgCamera) camera = settings ? ccdtg_camera_new(settings, &error) : NULL;
    g_autofree char *wanted = camera ? key_file_write(settings) : NULL;
    Shared shared = {.fd = -1};
    const bool plugged = wanted && shared_open(&shared, path, wanted, !key_file, &error) &&
                         shared_hold_for_process(&shared, &error);
    char *in_force = plugged ? strdup(shared.key_file) : NULL;
    *refusal = plugged ? NULL : strdup(error->message);
    shared_close(&shared);
    return in_force;
}

static char *change(const char *path, const char *const *pairs)
{
    g_autoptr(GError) error = NULL;
    Shared shared = {.fd = -1};
    if (shared_join(&shared, path, &error))
        device_settings_change(&shared, path, pairs, &error);
    shared_close(&shared);
    return error ? strdup(error->message) : NULL;
}

static void close_file(DeviceFile *file)
{
    file_adopt(file);
    queue_clear(&file->queue);
    events_stop(file);
    poll_notifier_close(&file->notifier);
    shared_close(&file->shared);
    ccdtg_settings_free(file->settings);
    g_free(file->path);
    g_free(file);
}

static DeviceFile *open_file(const char *path, const char *key_file, int flags, int *fd)
{
    DeviceFile *file = g_new(DeviceFile, 1);
    *file = (DeviceFile){.path = g_strdup(path),
                         .shared.fd = -1,
                         .queue.memory_fd = -1,
                         .priority = V4L2_PRIORITY_DEFAULT};
    file_adopt(file);
    /* This comes first, so that the program gets the lowest free descriptor, as open(2)
     * promises. */
    *fd = poll_notifier_open(&file->notifier, flags);
    int cause = *fd < 0 ? errno : EINVAL;

    g_autoptr(GError) error = NULL;
    file->settings = *fd < 0 ? NULL : device_settings_read(path, key_file, &error);
    g_autofree char *wanted = file->settings ? key_file_write(file->settings) : NULL;
    const bool exists = wanted && shared_open(&file->shared, path, wanted, false, &error);
    file->unplugs = exists ? *file->shared.unplugs : 0;
    if (exists && !shared_claimed_by_others(&file->shared, CLAIM_UNPLUGGED)) {
        shared_claim(&file->shared, CLAIM_PRIORITY + file->priority, true);
        /* A real driver starts to capture when it is polled. We cannot see a poll, so the
         * descriptor starts out readable, and the program's first read starts the stream. */
        poll_notifier_raise(&file->notifier, POLL_REASON_FRAME);
        return file;
    }
    if (exists)
        cause = ENODEV;
    else if (wanted)
        cause = error->code == CCDTG_ERROR_FILE ? EIO : EBUSY;
    if (error)
        file_print_error(file, error->message);
    if (*fd >= 0)
        close(*fd);
    close_file(file);
    errno = cause;
    return NULL;
}

static bool is_abandoned(const DeviceFile *file)
{
    return poll_notifier_is_abandoned(&file->notifier);
}

/* Locks the file, and turns cancellation off until `leave`. Returns the earlier cancel state. */
static int enter(DeviceFile *file, int fd)
{
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    file_adopt(file);
    pthread_mutex_lock(&file->calls);
    file->fd = fd;
    file_catch_up(file);
    return cancel_state;
}

static void leave(DeviceFile *file, int cancel_state, int cause)
{
    pthread_mutex_unlock(&file->calls);
    pthread_setcancelstate(cancel_state, NULL);
    if (cause)
        errno = cause;
}

static int dispatch(DeviceFile *file, uint32_t request, void *argument)
{
    static const Ioctl *const TABLES[] = {QUEUE_IOCTLS,    IDENTITY_IOCTLS, FORMATS_IOCTLS,
                                          CONTROLS_IOCTLS, EVENTS_IOCTLS,   VIDEO_CAMERA_IOCTLS};
    if (file_is_unplugged(file)) {
        /* OpenCV's GStreamer back end never closes its file, but it does stop the stream. */
        if (request == VIDIOC_STREAMOFF)
            shared_claim(&file->shared, CLAIM_UNPLUGGED, false);
        return ENODEV;
    }
    const size_t tables =
        G_N_ELEMENTS(TABLES) - (ccdtg_settings_get_number(file->settings, "webcam") != 0);
    for (size_t i = 0; i < tables; i++) {
        for (const Ioctl *known = TABLES[i]; known->handle; known++) {
            if (known->request != request)
                continue;
            file->request = request;
            if (!argument)
                return EFAULT;
            return known->needs_priority && file->priority < file_top_priority(file)
                       ? EBUSY
                       : known->handle(file, argument);
        }
    }
    return ENOTTY;
}

static int control_file(DeviceFile *file, int fd, uint32_t request, void *argument)
{
    const int cancel_state = enter(file, fd);
    const int cause = dispatch(file, request, argument);
    leave(file, cancel_state, cause);
    return cause ? -1 : 0;
}

/* Not inlined, because a thread that is cancelled in read_file would leave AddressSanitizer's
 * guards around these variables on its stack. */
__attribute__((noinline)) static ssize_t read_at_once(DeviceFile *file, int fd, void *buffer,
                                                      size_t bytes)
{
    const int cancel_state = enter(file, fd);
    const int cause = file_is_unplugged(file) ? ENODEV : queue_read(file, buffer, &bytes);
    leave(file, cancel_state, cause);
    return cause ? -1 : (ssize_t)bytes;
}

/* It waits with no lock held, so that its thread can be cancelled. */
static ssize_t read_file(DeviceFile *file, int fd, void *buffer, size_t bytes)
{
    pthread_testcancel();
    for (;;) {
        const uint32_t seen = atomic_load(&file->queue.changes);
        const ssize_t result = read_at_once(file, fd, buffer, bytes);
        if (result >= 0 || errno != EAGAIN || fcntl(fd, F_GETFL) & O_NONBLOCK ||
            !futex_wait_cancellably(&file->queue.changes, seen))
            return result;
    }
}

static void *map_file(DeviceFile *file, void *address, size_t bytes, int protection, int flags,
                      off_t offset)
{
    const int cancel_state = enter(file, -1);
    const int cause = file_is_unplugged(file)
                          ? ENODEV
                          : buffers_map(&file->queue, &address, bytes, protection, flags, offset);
    leave(file, cancel_state, cause);
    return cause ? MAP_FAILED : address;
}

static int buffer_file(DeviceFile *file)
{
    const int cancel_state = enter(file, -1);
    const int fd = file->queue.memory_fd;
    leave(file, cancel_state, 0);
    return fd;
}

const DeviceCalls ccdtg_v4l2_device = {.plug_in = plug_in,
                                       .change = change,
                                       .open = open_file,
                                       .is_abandoned = is_abandoned,
                                       .close = close_file,
                                       .ioctl = control_file,
                                       .read = read_file,
                                       .mmap = map_file,
                                       .buffer_file = buffer_file};
