#include "v4l2/preload/hook.h"

#include "v4l2/preload/nodes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { LAST_MINOR = 255, SYS_PATH_BYTES = 64 };

static Node nodes[MOST_DEVICES];
static size_t node_count;

DECLARE_NEXT(fstatat)

int nodes_real_fstatat(int fd, const char *path, struct stat *status, int flags)
{
    return NEXT(fstatat)(fd, path, status, flags);
}

int nodes_look_up(int fd, const char *path, struct stat *status, int flags)
{
    const int before = errno;
    const int cause = nodes_real_fstatat(fd, path, status, flags) == 0 ? 0 : errno;
    errno = before;
    return cause;
}

/* Gets the status of a path's folder. `name` points at the last part of `path`. */
static bool folder_status(int fd, const char *path, const char *name, struct stat *status)
{
    char folder[PATH_MAX];
    const size_t length = (size_t)(name - path);
    if (length + sizeof "." > sizeof folder)
        return false;
    memcpy(folder, path, length);
    memcpy(folder + length, ".", sizeof ".");
    return nodes_look_up(fd, folder, status, 0) == 0;
}

static bool exists(const char *path)
{
    return nodes_look_up(AT_FDCWD, path, &(struct stat){0}, AT_SYMLINK_NOFOLLOW) == 0;
}

static unsigned free_minor_from(unsigned minor)
{
    for (;; minor--) {
        char path[SYS_PATH_BYTES];
        snprintf(path, sizeof path, "/sys/dev/char/%d:%u", VIDEO_MAJOR, minor);
        if (minor == 0 || !exists(path))
            return minor;
    }
}

static void choose_kernel_name(Node *node)
{
    char digits[sizeof "9999"];
    char more = 0;
    char path[SYS_PATH_BYTES];
    if (sscanf(node->path, "/dev/video%4[0-9]%c", digits, &more) == 1) {
        snprintf(node->kernel_name, sizeof node->kernel_name, "video%s", digits);
        snprintf(path, sizeof path, "/sys/class/video4linux/%s", node->kernel_name);
        /* The name may be taken there, since a container sees its host's cameras in /sys. */
        if (!exists(path))
            return;
    }
    snprintf(node->kernel_name, sizeof node->kernel_name, "video%u", node->minor);
}

/* This runs at start-up, because a program may change its environment later. Our other constructors
 * need the nodes, so it has a priority. */
__attribute__((constructor(101))) static void read_environment(void)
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
        choose_kernel_name(node);
        node_count +=
            node->key_file && folder_status(AT_FDCWD, node->path, node->name, &node->folder);
    }
    errno = before;
}

const Node *nodes_at(size_t index)
{
    return index < node_count ? &nodes[index] : NULL;
}

/* `path` ends in the node's name, which starts at `name`. */
static bool leads_to(const Node *node, int fd, const char *path, const char *name)
{
    struct stat status;
    return folder_status(fd, path, name, &status) && status.st_dev == node->folder.st_dev &&
           status.st_ino == node->folder.st_ino &&
           nodes_look_up(fd, path, &status, AT_SYMLINK_NOFOLLOW) == ENOENT;
}

bool nodes_is_in_folder(const Node *node, int folder_fd)
{
    return leads_to(node, folder_fd, node->name, node->name);
}

const Node *nodes_find(int folder_fd, const char *path)
{
    if (!path)
        return NULL;
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    for (size_t i = 0; i < node_count; i++) {
        if (strcmp(name, nodes[i].name) == 0 && leads_to(&nodes[i], folder_fd, path, name))
            return &nodes[i];
    }
    for (size_t i = 0; i < node_count; i++) {
        if (strcmp(name, nodes[i].kernel_name) == 0 && name == path + strlen("/dev/") &&
            strncmp(path, "/dev/", strlen("/dev/")) == 0 && !exists(path))
            return &nodes[i];
    }
    return NULL;
}

void nodes_status(const Node *node, struct stat *status)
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
