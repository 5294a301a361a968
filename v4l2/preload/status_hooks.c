/* Asking what kind of file the device is. The real call comes first, and nearly always settles it.
 */
#include "v4l2/preload/hook.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "v4l2/preload/open_files.h"

/* What programs call that were built against a glibc before 2.33. */
int __xstat(int version, const char *path, struct stat *status);
int __xstat64(int version, const char *path, struct stat *status);
int __lxstat(int version, const char *path, struct stat *status);
int __lxstat64(int version, const char *path, struct stat *status);
int __fxstat(int version, int fd, struct stat *status);
int __fxstat64(int version, int fd, struct stat *status);

DECLARE_NEXT(stat)
DECLARE_NEXT(lstat)
DECLARE_NEXT(fstat)
DECLARE_NEXT(statx)
DECLARE_NEXT(access)
DECLARE_NEXT(eaccess)
DECLARE_NEXT(faccessat)
DECLARE_NEXT(getxattr)
DECLARE_NEXT(lgetxattr)

static const Node *missed_node(long result, int folder, const char *path)
{
    return result < 0 && errno == ENOENT ? node_named(folder, path) : NULL;
}

static const Node *node_of_descriptor(int fd)
{
    const OpenFile *found = open_files_find(fd);
    if (!found)
        return NULL;
    const Node *node = found->node;
    open_files_release(found);
    return node;
}

/* With no path, `fd` is the file itself. */
static int amend(int result, int fd, const char *path, struct stat *status)
{
    const bool is_socket = result == 0 && S_ISSOCK(status->st_mode) && (!path || !*path);
    const Node *node = is_socket ? node_of_descriptor(fd) : missed_node(result, fd, path);
    if (node)
        node_status(node, status);
    return node ? 0 : result;
}

HOOK int stat(const char *path, struct stat *status)
{
    return amend(NEXT(stat)(path, status), AT_FDCWD, path, status);
}

HOOK int lstat(const char *path, struct stat *status)
{
    return amend(NEXT(lstat)(path, status), AT_FDCWD, path, status);
}

HOOK int fstat(int fd, struct stat *status)
{
    return amend(NEXT(fstat)(fd, status), fd, NULL, status);
}

HOOK int fstatat(int folder, const char *path, struct stat *status, int flags)
{
    return amend(real_status(folder, path, status, flags), folder, path, status);
}

HOOK int __xstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return stat(path, status);
}

HOOK int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

HOOK int __fxstat(int version, int fd, struct stat *status)
{
    (void)version;
    return fstat(fd, status);
}

HOOK int statx(int folder, const char *path, int flags, unsigned mask, struct statx *extended)
{
    const int result = NEXT(statx)(folder, path, flags, mask, extended);
    const bool is_socket = result == 0 && S_ISSOCK(extended->stx_mode) && flags & AT_EMPTY_PATH;
    const Node *node = is_socket ? node_of_descriptor(folder) : missed_node(result, folder, path);
    if (!node)
        return result;
    struct stat status;
    node_status(node, &status);
    const struct statx_timestamp time = {.tv_sec = status.st_mtime};
    *extended = (struct statx){.stx_mask = STATX_BASIC_STATS,
                               .stx_blksize = (uint32_t)status.st_blksize,
                               .stx_nlink = 1,
                               .stx_uid = status.st_uid,
                               .stx_gid = status.st_gid,
                               .stx_mode = (uint16_t)status.st_mode,
                               .stx_ino = status.st_ino,
                               .stx_atime = time,
                               .stx_ctime = time,
                               .stx_mtime = time,
                               .stx_rdev_major = VIDEO_MAJOR,
                               .stx_rdev_minor = node->minor};
    return 0;
}

static int amend_access(int result, int folder, const char *path, int mode)
{
    if (!missed_node(result, folder, path))
        return result;
    errno = EACCES;
    return mode & X_OK ? -1 : 0;
}

HOOK int access(const char *path, int mode)
{
    return amend_access(NEXT(access)(path, mode), AT_FDCWD, path, mode);
}

HOOK int eaccess(const char *path, int mode)
{
    return amend_access(NEXT(eaccess)(path, mode), AT_FDCWD, path, mode);
}

HOOK int faccessat(int folder, const char *path, int mode, int flags)
{
    return amend_access(NEXT(faccessat)(folder, path, mode, flags), folder, path, mode);
}

/* ls -l asks for these. */
static ssize_t amend_attribute(ssize_t result, const char *path)
{
    if (missed_node(result, AT_FDCWD, path))
        errno = ENODATA;
    return result;
}

HOOK ssize_t getxattr(const char *path, const char *name, void *value, size_t bytes)
{
    return amend_attribute(NEXT(getxattr)(path, name, value, bytes), path);
}

HOOK ssize_t lgetxattr(const char *path, const char *name, void *value, size_t bytes)
{
    return amend_attribute(NEXT(lgetxattr)(path, name, value, bytes), path);
}

TWIN(stat64, stat);
TWIN(lstat64, lstat);
TWIN(fstat64, fstat);
TWIN(fstatat64, fstatat);
TWIN(__xstat64, __xstat);
TWIN(__lxstat64, __lxstat);
TWIN(__fxstat64, __fxstat);
TWIN(euidaccess, eaccess);
