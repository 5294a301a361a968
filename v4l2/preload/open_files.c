#include "v4l2/preload/open_files.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "v4l2/loader.h"

enum { MOST_FILES = 1024 };

typedef struct {
    OpenFile open;
    _Atomic ino_t inode; /* 0 while the slot is free */
    int users;
} Slot;

static Slot slots[MOST_FILES];
static atomic_size_t slots_ever_used;
static atomic_int open_count;
static _Atomic dev_t socket_device; /* the file system of all sockets */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_slots(void)
{
    pthread_mutex_lock(&lock);
}

static void unlock_slots(void)
{
    pthread_mutex_unlock(&lock);
}

/* The threads that were using a file are not in the child. */
static void unlock_in_child(void)
{
    for (size_t i = 0; i < slots_ever_used; i++)
        slots[i].users = 0;
    unlock_slots();
}

__attribute__((constructor)) static void prepare_for_forks(void)
{
    pthread_atfork(lock_slots, unlock_slots, unlock_in_child);
}

/* Zeroed if there is no such file. */
static struct stat status_of(int fd, const char *path)
{
    struct stat status;
    const bool found = nodes_look_up(fd, path, &status, fd >= 0 ? AT_EMPTY_PATH : 0) == 0;
    return found ? status : (struct stat){0};
}

OpenFile *open_files_peek_inode(dev_t device, ino_t inode)
{
    for (size_t i = 0; inode != 0 && device == socket_device && i < slots_ever_used; i++) {
        if (slots[i].inode == inode)
            return &slots[i].open;
    }
    return NULL;
}

OpenFile *open_files_peek_path(int folder_fd, const char *path)
{
    if (open_count == 0)
        return NULL;
    const struct stat status = status_of(folder_fd, path);
    return open_files_peek_inode(status.st_dev, status.st_ino);
}

OpenFile *open_files_peek(int fd)
{
    return open_files_peek_path(fd, "");
}

bool open_files_refuse(int fd, int cause)
{
    const bool is_ours = open_files_peek(fd) != NULL;
    if (is_ours)
        errno = cause;
    return is_ours;
}

static const OpenFile *use_if(Slot *slot, ino_t inode)
{
    if (inode == 0 || slot->inode != inode)
        return NULL;
    lock_slots();
    const bool still_there = slot->inode == inode;
    slot->users += still_there;
    unlock_slots();
    return still_there ? &slot->open : NULL;
}

const OpenFile *open_files_find(int fd)
{
    if (open_count == 0)
        return NULL;
    const struct stat status = status_of(fd, "");
    Slot *slot = (Slot *)open_files_peek_inode(status.st_dev, status.st_ino);
    return slot ? use_if(slot, status.st_ino) : NULL;
}

void open_files_release(const OpenFile *found)
{
    const int before = errno;
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    Slot *slot = (Slot *)found;
    lock_slots();
    const OpenFile open = slot->open;
    const bool closes = --slot->users == 0 && open.calls->is_abandoned(open.file);
    if (closes) {
        slot->inode = 0;
        open_count--;
    }
    unlock_slots();
    if (closes)
        open.calls->close(open.file);
    pthread_setcancelstate(cancel_state, NULL);
    errno = before;
}

/* close_range and dup2 can close a descriptor without our knowing. */
static void close_abandoned(void)
{
    for (size_t i = 0; i < slots_ever_used; i++) {
        const OpenFile *found = use_if(&slots[i], slots[i].inode);
        if (found)
            open_files_release(found);
    }
}

/* The socket's name tells a process that inherits the descriptor which device it stands for. The
 * name is abstract, so it makes no file, and nothing listens on it. */
static struct sockaddr_un socket_name(const Node *node, int access_mode, ino_t inode)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    snprintf(name.sun_path + 1, sizeof name.sun_path - 1, "ccdtg-v4l2 %lu %d %u %.48s",
             (unsigned long)inode, access_mode, node->minor, node->name);
    return name;
}

static bool enter(OpenFile open, int fd)
{
    const struct stat status = status_of(fd, "");
    const struct sockaddr_un name = socket_name(open.node, open.access_mode, status.st_ino);
    if (bind(fd, (const struct sockaddr *)&name, sizeof name) != 0)
        perror("ccdtg: other processes cannot take over the device's descriptor");
    socket_device = status.st_dev;

    lock_slots();
    size_t place = 0;
    while (place < MOST_FILES && slots[place].inode != 0)
        place++;
    if (place < MOST_FILES) {
        slots[place].open = open;
        slots[place].inode = status.st_ino;
        slots_ever_used += place == slots_ever_used;
        open_count++;
    }
    unlock_slots();
    return place < MOST_FILES;
}

static int add(const Node *node, int flags)
{
    if (flags & O_DIRECTORY || (flags & O_CREAT && flags & O_EXCL)) {
        errno = flags & O_DIRECTORY ? ENOTDIR : EEXIST;
        return -1;
    }
    const DeviceCalls *calls = loader_device();
    if (!calls) {
        errno = ENODEV;
        return -1;
    }
    close_abandoned();
    int fd = -1;
    const OpenFile open = {node, calls, calls->open(node->path, node->key_file, flags, &fd),
                           flags & O_ACCMODE, false};
    if (!open.file)
        return -1;
    if (enter(open, fd))
        return fd;
    calls->close(open.file);
    close(fd);
    errno = EMFILE;
    return -1;
}

int open_files_add(const Node *node, int flags)
{
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    const int fd = add(node, flags);
    pthread_setcancelstate(cancel_state, NULL);
    return fd;
}

static void open_in_place(int fd, const Node *node, int access_mode)
{
    const int fresh =
        open_files_add(node, access_mode | O_CLOEXEC | (fcntl(fd, F_GETFL) & O_NONBLOCK));
    if (fresh < 0)
        return;
    dup3(fresh, fd, fcntl(fd, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0);
    close(fresh);
}

void open_files_adopt(int fd)
{
    const int before = errno;
    struct sockaddr_un name = {0};
    /* Our own hook makes this fail for a descriptor that this process has adopted already. */
    const bool is_socket =
        getsockname(fd, (struct sockaddr *)&name, &(socklen_t){sizeof name}) == 0;
    const ino_t inode = is_socket ? status_of(fd, "").st_ino : 0;
    for (size_t i = 0; is_socket && nodes_at(i); i++) {
        for (int access_mode = O_RDONLY; access_mode <= O_RDWR; access_mode++) {
            const struct sockaddr_un ours = socket_name(nodes_at(i), access_mode, inode);
            if (memcmp(&name, &ours, sizeof name) == 0)
                open_in_place(fd, nodes_at(i), access_mode);
        }
    }
    errno = before;
}
