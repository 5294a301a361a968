#include "v4l2/preload/hook.h"

#include "v4l2/preload/stdio_hooks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "v4l2/preload/file_hooks.h"
#include "v4l2/preload/open_files.h"

static ssize_t read_stream(void *fd, char *buffer, size_t bytes)
{
    return read((int)(intptr_t)fd, buffer, bytes);
}

static ssize_t write_stream(void *fd, const char *buffer, size_t bytes)
{
    const ssize_t written = write((int)(intptr_t)fd, buffer, bytes);
    return written < 0 ? 0 : written;
}

static int seek_stream(void *fd, off64_t *offset, int whence)
{
    *offset = lseek((int)(intptr_t)fd, *offset, whence);
    return *offset < 0 ? -1 : 0;
}

static int close_stream(void *fd)
{
    return close((int)(intptr_t)fd);
}

static FILE *wrap(int fd, const char *mode)
{
    FILE *stream =
        fopencookie((void *)(intptr_t)fd, mode,
                    (cookie_io_functions_t){read_stream, write_stream, seek_stream, close_stream});
    if (stream) {
        /* A custom stream has no descriptor for fileno to return, and its _wide_data is an invalid
         * pointer that freopen would follow. */
        stream->_fileno = fd;
        stream->_wide_data = NULL;
    }
    return stream;
}

static int flags_of(const char *mode)
{
    const int one_way = *mode == 'r' ? O_RDONLY : O_WRONLY;
    return (strchr(mode, '+') ? O_RDWR : one_way) | (strchr(mode, 'e') ? O_CLOEXEC : 0) |
           (strchr(mode, 'x') ? O_CREAT | O_EXCL : 0);
}

CHAINED_HOOK(FILE *, fdopen, (int fd, const char *mode))
{
    return open_files_peek(fd) ? wrap(fd, mode) : NEXT(fdopen)(fd, mode);
}

CHAINED_HOOK(FILE *, fopen, (const char *path, const char *mode))
{
    int fd = -1;
    if (!file_hooks_open(AT_FDCWD, path, flags_of(mode), &fd))
        return NEXT(fopen)(path, mode);
    FILE *stream = fd < 0 ? NULL : fdopen(fd, mode);
    if (fd >= 0 && !stream)
        close(fd);
    return stream;
}

static FILE **const STANDARD_STREAMS[] = {&stdin, &stdout, &stderr};

static FILE *wrap_standard_stream(int fd)
{
    FILE *stream = wrap(fd, fd == STDIN_FILENO ? "r" : "w");
    if (stream)
        *STANDARD_STREAMS[fd] = stream;
    return stream;
}

void stdio_hooks_wrap_standard_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (open_files_peek(fd))
            wrap_standard_stream(fd);
    }
}

/* An existing stream cannot be turned into a custom one. So the device can be reopened only as
 * stdin, stdout or stderr, which are variables that we can point at a new stream. */
CHAINED_HOOK(FILE *, freopen, (const char *path, const char *mode, FILE *stream))
{
    const int place = fileno(stream);
    /* With no path it only changes the mode, as programs do to read in binary. */
    if (!path && open_files_peek(place))
        return stream;
    int fd = -1;
    if (!file_hooks_open(AT_FDCWD, path, flags_of(mode), &fd))
        return NEXT(freopen)(path, mode, stream);
    if (fd < 0)
        return NULL;
    if (place < STDIN_FILENO || place > STDERR_FILENO || stream != *STANDARD_STREAMS[place]) {
        close(fd);
        errno = EOPNOTSUPP;
        return NULL;
    }
    fflush(stream);
    if (fd != place) {
        dup3(fd, place, flags_of(mode) & O_CLOEXEC);
        close(fd);
    }
    return wrap_standard_stream(place);
}

HOOK_ALIAS(fopen64, fopen);
HOOK_ALIAS(freopen64, freopen);
