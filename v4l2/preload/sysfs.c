#include "v4l2/preload/sysfs.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define REAL_CLASS_FOLDER "/sys/devices/virtual/video4linux"

enum { DEV, INDEX, NAME, UEVENT, ATTRIBUTES };
static const char *const ATTRIBUTE_NAMES[ATTRIBUTES] = {"dev", "index", "name", "uevent"};

enum { ATTRIBUTE_BYTES = 4096 }; /* the size that the kernel reports for every attribute */

SysfsEntry sysfs_child(SysfsEntry folder, size_t index)
{
    if (folder.kind == SYSFS_CLASS && nodes_at(index))
        return (SysfsEntry){SYSFS_DEVICE, nodes_at(index), 0};
    if (folder.kind == SYSFS_DEVICE && index < ATTRIBUTES)
        return (SysfsEntry){SYSFS_ATTRIBUTE, folder.node, index};
    return (SysfsEntry){.kind = SYSFS_NONE};
}

const char *sysfs_name(SysfsEntry entry)
{
    return entry.kind == SYSFS_DEVICE ? entry.node->kernel_name : ATTRIBUTE_NAMES[entry.attribute];
}

/* The rest of the path after the folder `start` and its slashes, or NULL if it is not in there. */
static const char *after(const char *path, const char *start)
{
    const size_t length = strlen(start);
    if (strncmp(path, start, length) != 0 || (path[length] && path[length] != '/'))
        return NULL;
    return path + length + strspn(path + length, "/");
}

static SysfsEntry descend(SysfsEntry entry, const char *path)
{
    for (size_t index = 0; *path;) {
        const SysfsEntry child = sysfs_child(entry, index++);
        if (child.kind == SYSFS_NONE)
            return child;
        const char *rest = after(path, sysfs_name(child));
        if (rest) {
            entry = child;
            path = rest;
            index = 0;
        }
    }
    return entry;
}

SysfsEntry sysfs_find(const char *path)
{
    if (!path || !after(path, "/sys"))
        return (SysfsEntry){.kind = SYSFS_NONE};
    for (size_t i = 0; nodes_at(i); i++) {
        char by_number[SYSFS_PATH_BYTES];
        snprintf(by_number, sizeof by_number, "/sys/dev/char/%d:%u", VIDEO_MAJOR,
                 nodes_at(i)->minor);
        const char *rest = after(path, by_number);
        if (rest)
            return descend((SysfsEntry){SYSFS_DEVICE, nodes_at(i), 0}, rest);
    }
    const char *rest = after(path, "/sys/class/video4linux");
    if (!rest)
        rest = after(path, REAL_CLASS_FOLDER);
    return rest && nodes_at(0) ? descend((SysfsEntry){SYSFS_CLASS, nodes_at(0), 0}, rest)
                               : (SysfsEntry){.kind = SYSFS_NONE};
}

bool sysfs_status(SysfsEntry entry, struct stat *status)
{
    if (entry.kind == SYSFS_NONE)
        return false;
    const bool is_file = entry.kind == SYSFS_ATTRIBUTE;
    nodes_status(entry.node, status);
    /* The nodes' inode numbers differ in their lowest byte, so changing the next gives unique
     * ones. */
    status->st_ino -= (entry.kind + entry.attribute) << CHAR_BIT;
    status->st_mode = is_file ? S_IFREG | 0444 : S_IFDIR | 0555;
    status->st_size = is_file ? ATTRIBUTE_BYTES : 0;
    status->st_rdev = 0;
    return true;
}

bool sysfs_real_path(SysfsEntry entry, char path[SYSFS_PATH_BYTES])
{
    if (entry.kind == SYSFS_CLASS)
        snprintf(path, SYSFS_PATH_BYTES, REAL_CLASS_FOLDER);
    else if (entry.kind == SYSFS_DEVICE)
        snprintf(path, SYSFS_PATH_BYTES, REAL_CLASS_FOLDER "/%s", sysfs_name(entry));
    else if (entry.kind == SYSFS_ATTRIBUTE)
        snprintf(path, SYSFS_PATH_BYTES, REAL_CLASS_FOLDER "/%s/%s", entry.node->kernel_name,
                 sysfs_name(entry));
    return entry.kind != SYSFS_NONE;
}

int sysfs_open(SysfsEntry attribute, int flags)
{
    if (flags & O_DIRECTORY || (flags & O_ACCMODE) != O_RDONLY) {
        errno = flags & O_DIRECTORY ? ENOTDIR : EACCES;
        return -1;
    }
    const Node *node = attribute.node;
    const int fd = memfd_create(sysfs_name(attribute), flags & O_CLOEXEC ? MFD_CLOEXEC : 0);
    if (fd < 0)
        return -1;
    if (attribute.attribute == DEV)
        dprintf(fd, "%d:%u\n", VIDEO_MAJOR, node->minor);
    else if (attribute.attribute == INDEX)
        dprintf(fd, "0\n");
    else if (attribute.attribute == NAME)
        dprintf(fd, "Virtual CCD camera\n");
    else
        dprintf(fd, "MAJOR=%d\nMINOR=%u\nDEVNAME=%s\n", VIDEO_MAJOR, node->minor,
                node->kernel_name);
    lseek(fd, 0, SEEK_SET);
    return fd;
}
