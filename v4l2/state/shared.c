#include "v4l2/state/shared.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "camera/settings/key_file_format.h"
#include "support/error.h"

/* The version of SharedFile. It is part of the file's name, so raise it when the struct changes. */
enum { LAYOUT = 2 };
enum { MOST_HOLDERS = 256, STATE_LOCK = 0, START_TIME_FIELD = 19 };

/* The start time tells a process from a later one with the same pid. */
typedef struct {
    int32_t pid;
    uint64_t start_ticks;
} Process;

struct SharedFile {
    atomic_uint changes, unplugs, revision;
    uint32_t openers;
    DeviceState state;
    Process holders[MOST_HOLDERS];
    char key_file[KEY_FILE_MOST_BYTES + 1];
    uint32_t override_bytes;
    uint8_t overrides[KEY_FILE_MOST_BYTES];
};

static bool fail_on(const char *path, const char *cause, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    return error_file(error, "cannot keep the device's state in \"%s\": %s", name, cause);
}

static void set_lock(const Shared *shared, off_t byte, short type)
{
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    while (fcntl(shared->fd, F_OFD_SETLKW, &lock) != 0 && errno == EINTR)
        continue;
}

void shared_claim(const Shared *shared, Claim claim, bool held)
{
    set_lock(shared, claim, held ? F_RDLCK : F_UNLCK);
}

bool shared_claimed_by_others(const Shared *shared, Claim claim)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = claim, .l_len = 1};
    return fcntl(shared->fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

DeviceState *shared_lock(Shared *shared)
{
    pthread_mutex_lock(&shared->lock);
    set_lock(shared, STATE_LOCK, F_WRLCK);
    return &shared->file->state;
}

void shared_unlock(Shared *shared)
{
    set_lock(shared, STATE_LOCK, F_UNLCK);
    pthread_mutex_unlock(&shared->lock);
}

DeviceState shared_state(Shared *shared)
{
    const DeviceState state = *shared_lock(shared);
    shared_unlock(shared);
    return state;
}

GBytes *shared_read_overrides(const Shared *shared)
{
    const SharedFile *file = shared->file;
    return g_bytes_new(file->overrides, MIN(file->override_bytes, sizeof file->overrides));
}

bool shared_write_overrides(Shared *shared, GBytes *overrides)
{
    const gsize bytes = g_bytes_get_size(overrides);
    if (bytes > sizeof shared->file->overrides)
        return false;
    memcpy(shared->file->overrides, g_bytes_get_data(overrides, NULL), bytes);
    shared->file->override_bytes = (uint32_t)bytes;
    return true;
}

/* 0 if the process has ended. */
static uint64_t start_ticks_of(int32_t pid)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/stat", pid);
    g_autofree char *text = NULL;
    if (pid == 0 || !g_file_get_contents(path, &text, NULL, NULL) || !strrchr(text, ')'))
        return 0;
    g_auto(GStrv) fields = g_strsplit(strrchr(text, ')') + 2, " ", -1);
    const bool lives = g_strv_length(fields) > START_TIME_FIELD && fields[0][0] != 'Z';
    return lives ? 1 + g_ascii_strtoull(fields[START_TIME_FIELD], NULL, 10) : 0;
}

static bool is_alive(Process process)
{
    return process.start_ticks != 0 && start_ticks_of(process.pid) == process.start_ticks;
}

static bool is_in_use(const Shared *shared)
{
    for (size_t i = 0; i < MOST_HOLDERS; i++) {
        if (is_alive(shared->file->holders[i]))
            return true;
    }
    return shared_claimed_by_others(shared, CLAIM_OPEN);
}

static int open_private_folder(const char *path, GError **error)
{
    mkdir(path, S_IRWXU);
    const int cause = errno;
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    struct stat status;
    if (folder < 0) {
        fail_on(path, g_strerror(errno == ENOENT ? cause : errno), error);
    } else if (fstat(folder, &status) != 0 || status.st_uid != geteuid() ||
               status.st_mode & (S_IRWXG | S_IRWXO)) {
        fail_on(path, "the folder is another user's, or open to others", error);
        close(folder);
        return -1;
    }
    return folder;
}

/* su and sudo can leave another user's XDG_RUNTIME_DIR in the environment. */
static char *folder_of_user(void)
{
    const char *runtime = g_getenv("XDG_RUNTIME_DIR");
    struct stat status;
    if (runtime && stat(runtime, &status) == 0 && status.st_uid == geteuid())
        return g_build_filename(runtime, "ccdtg", NULL);
    return g_strdup_printf("/tmp/ccdtg-%u", geteuid());
}

static bool map_file(Shared *shared, const char *device, GError **error)
{
    g_autofree char *path = folder_of_user();
    const int folder = open_private_folder(path, error);
    if (folder < 0)
        return false;
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, device, -1);
    g_autofree char *name = g_strdup_printf("v4l2-%d-%.24s", LAYOUT, hash);
    shared->fd = openat(folder, name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);

    /* The blocks are allocated now, because writing to a mapped hole on a full disk raises
     * SIGBUS. */
    int cause = shared->fd < 0 ? errno : posix_fallocate(shared->fd, 0, sizeof(SharedFile));
    close(folder);
    void *memory =
        cause ? MAP_FAILED
              : mmap(NULL, sizeof(SharedFile), PROT_READ | PROT_WRITE, MAP_SHARED, shared->fd, 0);
    if (memory == MAP_FAILED)
        return fail_on(path, g_strerror(cause ? cause : errno), error);
    shared->file = memory;
    shared->changes = &shared->file->changes;
    shared->unplugs = &shared->file->unplugs;
    shared->revision = &shared->file->revision;
    return true;
}

bool shared_open(Shared *shared, const char *path, const char *key_file, bool joins, GError **error)
{
    *shared = (Shared){.fd = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!map_file(shared, path, error))
        return false;

    SharedFile *file = shared->file;
    shared_lock(shared);
    if (!is_in_use(shared)) {
        memset(file, 0, sizeof *file);
        g_strlcpy(file->key_file, key_file, sizeof file->key_file);
    }
    shared_claim(shared, CLAIM_OPEN, true);
    shared->opener = ++file->openers;
    shared->key_file = g_strndup(file->key_file, KEY_FILE_MOST_BYTES);
    shared_unlock(shared);

    if (joins || strcmp(key_file, shared->key_file) == 0)
        return true;
    return error_combination(
        error, "the device is in use with other settings; end the programs that have it, or use "
               "another path");
}

bool shared_join(Shared *shared, const char *path, GError **error)
{
    *shared = (Shared){.fd = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!map_file(shared, path, error))
        return false;
    shared_lock(shared);
    if (is_in_use(shared)) {
        shared_claim(shared, CLAIM_OPEN, true);
        shared->key_file = g_strndup(shared->file->key_file, KEY_FILE_MOST_BYTES);
    }
    shared_unlock(shared);
    return shared->key_file ||
           error_value(
               error,
               "no device is running there; give the whole path of one that ccdtg run has started");
}

/* It does not unlock the claims, because after a fork they belong to the other process too. */
void shared_close(Shared *shared)
{
    if (shared->file)
        munmap(shared->file, sizeof(SharedFile));
    if (shared->fd >= 0)
        close(shared->fd);
    g_free(shared->key_file);
}

bool shared_hold_for_process(Shared *shared, GError **error)
{
    shared_lock(shared);
    Process *holders = shared->file->holders;
    size_t place = 0;
    while (place < MOST_HOLDERS && is_alive(holders[place]))
        place++;
    if (place < MOST_HOLDERS)
        holders[place] = (Process){getpid(), start_ticks_of(getpid())};
    shared_unlock(shared);
    return place < MOST_HOLDERS ||
           error_combination(error, "%d programs have the device already", MOST_HOLDERS);
}
