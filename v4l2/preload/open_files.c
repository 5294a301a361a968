#include "v4l2/preload/open_files.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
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

/* 0 unless it is a socket. */
static ino_t socket_inode(int fd)
{
    const int before = errno;
    struct stat status;
    const bool is_socket =
        fd >= 0 && real_status(fd, "", &status, AT_EMPTY_PATH) == 0 && S_ISSOCK(status.st_mode);
    errno = before;
    return is_socket ? status.st_ino : 0;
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
    const ino_t inode = open_count > 0 ? socket_inode(fd) : 0;
    const OpenFile *found = NULL;
    for (size_t i = 0; inode != 0 && !found && i < slots_ever_used; i++)
        found = use_if(&slots[i], inode);
    return found;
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

/* close_range, dup2 and fclose can close a descriptor without our knowing. */
static void close_abandoned(void)
{
    for (size_t i = 0; i < slots_ever_used; i++) {
        const OpenFile *found = use_if(&slots[i], slots[i].inode);
        if (found)
            open_files_release(found);
    }
}

static bool enter(OpenFile open, int fd)
{
    lock_slots();
    size_t place = 0;
    while (place < MOST_FILES && slots[place].inode != 0)
        place++;
    if (place < MOST_FILES) {
        slots[place].open = open;
        slots[place].inode = socket_inode(fd);
        slots_ever_used += place == slots_ever_used;
        open_count++;
    }
    unlock_slots();
    return place < MOST_FILES;
}

int open_files_add(const Node *node, int flags)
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
    const OpenFile open = {node, calls, calls->open(node->path, node->key_file, flags, &fd)};
    if (!open.file)
        return -1;
    if (enter(open, fd))
        return fd;
    calls->close(open.file);
    close(fd);
    errno = EMFILE;
    return -1;
}
