#include "v4l2/preload/hook.h"

#include "v4l2/preload/nodes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { LAST_MINOR = 255, SYS_PATH_BYTES = 64 };

static Node nodes[MOST_DEVICES];
static size_t node_count;

DECLARE_NEXT(fstatat)

int real_status(int fd, const char *path, struct stat *status, int flags)
{
    return NEXT(fstatat)(fd, path, status, flags);
}

/* Of the folder that the part of a path before `name` leads to. */
static bool folder_status(int fd, const char *path, const char *name, struct stat *status)
{
    char folder[PATH_MAX];
    const size_t length = (size_t)(name - path);
    if (length + sizeof "." > sizeof folder)
        return false;
    memcpy(folder, path, length);
    memcpy(folder + length, ".", sizeof ".");
    return real_status(fd, folder, status, 0) == 0;
}

static void uevent_path(unsigned minor, char path[SYS_PATH_BYTES])
{
    snprintf(path, SYS_PATH_BYTES, "/sys/dev/char/%d:%u/uevent", VIDEO_MAJOR, minor);
}

static unsigned free_minor_from(unsigned minor)
{
    for (;; minor--) {
        char path[SYS_PATH_BYTES];
        struct stat status;
        uevent_path(minor, path);
        if (minor == 0 || real_status(AT_FDCWD, path, &status, 0) != 0)
            return minor;
    }
}

/* At start-up, because a program may change its environment later. */
__attribute__((constructor)) static void read_environment(void)
{
    const int before = errno;
    for (int i = 0; i < MOST_DEVICES; i++) {
        char variable[sizeof DEVICE_VARIABLE];
        snprintf(variable, sizeof variable, DEVICE_VARIABLE, i);
        const char *text = getenv(variable);
        const size_t length = text ? strcspn(text, "\n") : 0;
        Node *node = &nodes[node_count];
        if (length == 0 || length >= sizeof node->path || *text != '/')
            continue;
        snprintf(node->path, sizeof node->path, "%.*s", (int)length, text);
        node->name = strrchr(node->path, '/') + 1;
        node->key_file = strdup(text + length);
        node->minor = free_minor_from(node_count ? node[-1].minor - 1 : LAST_MINOR);
        node_count +=
            node->key_file && folder_status(AT_FDCWD, node->path, node->name, &node->folder);
    }
    errno = before;
}

const Node *node_at(size_t index)
{
    return index < node_count ? &nodes[index] : NULL;
}

/* `path` ends in the node's name, which starts at `name`. */
static bool leads_to(const Node *node, int fd, const char *path, const char *name)
{
    const int before = errno;
    struct stat status;
    const bool found = folder_status(fd, path, name, &status) &&
                       status.st_dev == node->folder.st_dev &&
                       status.st_ino == node->folder.st_ino &&
                       real_status(fd, path, &status, AT_SYMLINK_NOFOLLOW) != 0 && errno == ENOENT;
    errno = before;
    return found;
}

bool node_is_in(const Node *node, int folder_fd)
{
    return leads_to(node, folder_fd, node->name, node->name);
}

const Node *node_named(int folder_fd, const char *path)
{
    if (!path)
        return NULL;
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    for (size_t i = 0; i < node_count; i++) {
        if (strcmp(name, nodes[i].name) == 0 && leads_to(&nodes[i], folder_fd, path, name))
            return &nodes[i];
    }
    return NULL;
}

void node_status(const Node *node, struct stat *status)
{
    *status = node->folder;
    status->st_ino = (ino_t)INT32_MAX - node->minor;
    status->st_mode = S_IFCHR | S_IRUSR | S_IWUSR;
    status->st_nlink = 1;
    status->st_uid = geteuid();
    status->st_gid = getegid();
    status->st_rdev = makedev(VIDEO_MAJOR, node->minor);
    status->st_size = status->st_blocks = 0;
}

const Node *node_of_uevent(const char *path)
{
    for (size_t i = 0; path && strncmp(path, "/sys/", strlen("/sys/")) == 0 && i < node_count;
         i++) {
        char own[SYS_PATH_BYTES];
        uevent_path(nodes[i].minor, own);
        if (strcmp(path, own) == 0)
            return &nodes[i];
    }
    return NULL;
}

int node_open_uevent(const Node *node, int flags)
{
    const int fd = memfd_create("uevent", flags & O_CLOEXEC ? MFD_CLOEXEC : 0);
    /* Tools tell the kind of device by the start of this name. */
    const bool usual_name = strncmp(node->name, "video", strlen("video")) == 0;
    if (fd >= 0) {
        dprintf(fd, "MAJOR=%d\nMINOR=%u\nDEVNAME=%s%s\n", VIDEO_MAJOR, node->minor,
                usual_name ? "" : "video-", node->name);
        lseek(fd, 0, SEEK_SET);
    }
    return fd;
}
