#include "v4l2/preload/hook.h"

#include "v4l2/preload/status_hooks.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "v4l2/preload/open_files.h"
#include "v4l2/preload/sysfs.h"

/* Programs that were built against a glibc before 2.33 call these. */
int __xstat(int version, const char *path, struct stat *status);
int __xstat64(int version, const char *path, struct stat *status);
int __lxstat(int version, const char *path, struct stat *status);
int __lxstat64(int version, const char *path, struct stat *status);
int __fxstat(int version, int fd, struct stat *status);
int __fxstat64(int version, int fd, struct stat *status);

bool status_hooks_emulate(long result, int folder, const char *path, struct stat *status)
{
    if (result >= 0 || errno != ENOENT)
        return false;
    const Node *node = nodes_find(folder, path);
    if (node)
        nodes_status(node, status);
    return node || sysfs_status(sysfs_find(path), status);
}

static bool status_of_socket(dev_t device, ino_t inode, struct stat *status)
{
    const OpenFile *found = open_files_peek_inode(device, inode);
    if (found)
        nodes_status(found->node, status);
    return found != NULL;
}

int status_hooks_amend(int result, int folder, const char *path, struct stat *status)
{
    if (result == 0)
        status_of_socket(status->st_dev, status->st_ino, status);
    return status_hooks_emulate(result, folder, path, status) ? 0 : result;
}

CHAINED_HOOK(int, stat, (const char *path, struct stat *status))
{
    return status_hooks_amend(NEXT(stat)(path, status), AT_FDCWD, path, status);
}

CHAINED_HOOK(int, lstat, (const char *path, struct stat *status))
{
    return status_hooks_amend(NEXT(lstat)(path, status), AT_FDCWD, path, status);
}

CHAINED_HOOK(int, fstat, (int fd, struct stat *status))
{
    return status_hooks_amend(NEXT(fstat)(fd, status), fd, NULL, status);
}

HOOK int fstatat(int folder, const char *path, struct stat *status, int flags)
{
    return status_hooks_amend(nodes_real_fstatat(folder, path, status, flags), folder, path,
                              status);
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

int status_hooks_amend_extended(int result, int folder, const char *path, struct statx *extended)
{
    struct stat status;
    const bool is_ours =
        result == 0 ? status_of_socket(makedev(extended->stx_dev_major, extended->stx_dev_minor),
                                       extended->stx_ino, &status)
                    : status_hooks_emulate(result, folder, path, &status);
    if (!is_ours)
        return result;
    const struct statx_timestamp time = {.tv_sec = status.st_mtime};
    *extended = (struct statx){.stx_mask = STATX_BASIC_STATS,
                               .stx_blksize = (uint32_t)status.st_blksize,
                               .stx_nlink = 1,
                               .stx_uid = status.st_uid,
                               .stx_gid = status.st_gid,
                               .stx_mode = (uint16_t)status.st_mode,
                               .stx_ino = status.st_ino,
                               .stx_size = (uint64_t)status.st_size,
                               .stx_atime = time,
                               .stx_ctime = time,
                               .stx_mtime = time,
                               .stx_rdev_major = major(status.st_rdev),
                               .stx_rdev_minor = minor(status.st_rdev),
                               .stx_dev_major = major(status.st_dev),
                               .stx_dev_minor = minor(status.st_dev)};
    return 0;
}

CHAINED_HOOK(int, statx,
             (int folder, const char *path, int flags, unsigned mask, struct statx *extended))
{
    return status_hooks_amend_extended(NEXT(statx)(folder, path, flags, mask, extended), folder,
                                       path, extended);
}

int status_hooks_amend_access(int result, int folder, const char *path, int mode)
{
    struct stat status;
    if (!status_hooks_emulate(result, folder, path, &status))
        return result;
    errno = EACCES;
    /* R_OK, W_OK and X_OK are in the order of the owner's bits. */
    return (mode_t)mode * S_IXUSR & ~status.st_mode ? -1 : 0;
}

CHAINED_HOOK(int, access, (const char *path, int mode))
{
    return status_hooks_amend_access(NEXT(access)(path, mode), AT_FDCWD, path, mode);
}

CHAINED_HOOK(int, eaccess, (const char *path, int mode))
{
    return status_hooks_amend_access(NEXT(eaccess)(path, mode), AT_FDCWD, path, mode);
}

CHAINED_HOOK(int, faccessat, (int folder, const char *path, int mode, int flags))
{
    return status_hooks_amend_access(NEXT(faccessat)(folder, path, mode, flags), folder, path,
                                     mode);
}

/* ls -l asks for these. */
static ssize_t amend_attribute(ssize_t result, const char *path)
{
    if (status_hooks_emulate(result, AT_FDCWD, path, &(struct stat){0}))
        errno = ENODATA;
    return result;
}

CHAINED_HOOK(ssize_t, getxattr, (const char *path, const char *name, void *value, size_t bytes))
{
    return amend_attribute(NEXT(getxattr)(path, name, value, bytes), path);
}

CHAINED_HOOK(ssize_t, lgetxattr, (const char *path, const char *name, void *value, size_t bytes))
{
    return amend_attribute(NEXT(lgetxattr)(path, name, value, bytes), path);
}

/* Unlike a device node, a socket has an extended attribute and a file system of its own. These
 * hooks hide both. */

REFUSING_HOOK(ssize_t, fgetxattr, open_files_refuse(fd, ENODATA),
              (int fd, const char *name, void *value, size_t bytes), (fd, name, value, bytes))

CHAINED_HOOK(ssize_t, flistxattr, (int fd, char *names, size_t bytes))
{
    return open_files_peek(fd) ? 0 : NEXT(flistxattr)(fd, names, bytes);
}

CHAINED_HOOK(int, fstatfs, (int fd, struct statfs *status))
{
    return open_files_peek(fd) ? statfs("/dev", status) : NEXT(fstatfs)(fd, status);
}

CHAINED_HOOK(int, fstatvfs, (int fd, struct statvfs *status))
{
    return open_files_peek(fd) ? statvfs("/dev", status) : NEXT(fstatvfs)(fd, status);
}

HOOK_ALIAS(fstatfs64, fstatfs);
HOOK_ALIAS(fstatvfs64, fstatvfs);
HOOK_ALIAS(stat64, stat);
HOOK_ALIAS(lstat64, lstat);
HOOK_ALIAS(fstat64, fstat);
HOOK_ALIAS(fstatat64, fstatat);
HOOK_ALIAS(__xstat64, __xstat);
HOOK_ALIAS(__lxstat64, __lxstat);
HOOK_ALIAS(__fxstat64, __fxstat);
HOOK_ALIAS(euidaccess, eaccess);
