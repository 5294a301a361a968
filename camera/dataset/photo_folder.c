#include "camera/dataset/photo_folder.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

enum { KEPT_BYTES = 512 << 20, MOST_FILES = 10000000 };

typedef struct {
    Photo **photo; /* an atomic GRcBox; NULL unless it is kept */
    GError *fault;
} Entry;

struct PhotoFolder {
    char *top;
    const char *marker;
    GPtrArray *names;
    pthread_mutex_t lock; /* for the rest */
    Entry *entries;
    GQueue kept; /* of Entry, the oldest first */
    size_t kept_bytes;
};

static gint compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static char *identity_of(const struct stat *status)
{
    return g_strdup_printf("%ju %ju", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
}

/* `seen` has the folders so far, since a link may lead back to one. */
static bool list_folder(const PhotoFolder *folder, const char *below, GQueue *waiting,
                        GHashTable *seen, GError **error)
{
    g_autofree char *path = g_build_filename(folder->top, below, NULL);
    g_autoptr(GDir) directory = g_dir_open(path, 0, error);
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_free);
    for (const char *name = NULL; directory && (name = g_dir_read_name(directory));) {
        if (*name != '.')
            g_ptr_array_add(found, g_build_filename(below, name, NULL));
    }
    g_ptr_array_sort(found, compare_names);
    for (guint i = 0; i < found->len; i++) {
        g_autofree char *whole = g_build_filename(folder->top, found->pdata[i], NULL);
        g_autofree char *recipe = g_build_filename(whole, folder->marker, NULL);
        struct stat status;
        if (stat(whole, &status) != 0 || S_ISREG(status.st_mode))
            g_ptr_array_add(folder->names, g_steal_pointer(&found->pdata[i]));
        else if (S_ISDIR(status.st_mode) && !g_file_test(recipe, G_FILE_TEST_EXISTS) &&
                 g_hash_table_add(seen, identity_of(&status)))
            g_queue_push_tail(waiting, g_steal_pointer(&found->pdata[i]));
    }
    return directory && (folder->names->len <= MOST_FILES ||
                         error_file(error, "it may hold %d files at most", MOST_FILES));
}

static bool list_photos(PhotoFolder *folder, const char *path, GError **error)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
        folder->top = g_path_get_dirname(path);
        g_ptr_array_add(folder->names, g_path_get_basename(path));
        return true;
    }
    folder->top = g_strdup(path);
    if (stat(path, &status) != 0)
        return error_file(error, "%s", g_strerror(errno));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_hash_table_add(seen, identity_of(&status));
    GQueue waiting = G_QUEUE_INIT;
    g_queue_push_tail(&waiting, g_strdup(""));
    bool good = true;
    while (waiting.length > 0) {
        g_autofree char *below = g_queue_pop_head(&waiting);
        good = good && list_folder(folder, below, &waiting, seen, error);
    }
    g_ptr_array_sort(folder->names, compare_names);
    return good && (folder->names->len > 0 || error_file(error, "the folder is empty"));
}

PhotoFolder *photo_folder_open(const char *path, const char *marker, GError **error)
{
    PhotoFolder *folder = g_new0(PhotoFolder, 1);
    folder->names = g_ptr_array_new_with_free_func(g_free);
    folder->marker = marker;
    pthread_mutex_init(&folder->lock, NULL);
    const bool good = list_photos(folder, path, error);
    folder->entries = g_new0(Entry, folder->names->len);
    if (good)
        return folder;
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "cannot list the photos in \"%s\": ", name);
    photo_folder_free(folder);
    return NULL;
}

void photo_folder_free(PhotoFolder *folder)
{
    for (guint i = 0; i < folder->names->len; i++) {
        g_clear_pointer(&folder->entries[i].photo, photo_folder_release);
        g_clear_error(&folder->entries[i].fault);
    }
    g_queue_clear(&folder->kept);
    pthread_mutex_destroy(&folder->lock);
    g_ptr_array_unref(folder->names);
    g_free(folder->entries);
    g_free(folder->top);
    g_free(folder);
}

const GPtrArray *photo_folder_names(const PhotoFolder *folder)
{
    return folder->names;
}

char *photo_folder_path(const PhotoFolder *folder, guint index)
{
    return g_build_filename(folder->top, folder->names->pdata[index], NULL);
}

static size_t bytes_of(const Photo *photo)
{
    return photo_bytes(photo) + (size_t)raster_levels(photo->type) * sizeof(float);
}

static void keep(PhotoFolder *folder, Entry *entry, Photo **photo)
{
    entry->photo = g_atomic_rc_box_acquire(photo);
    folder->kept_bytes += bytes_of(*photo);
    while (folder->kept_bytes > KEPT_BYTES && folder->kept.length > 0) {
        Entry *oldest = g_queue_pop_head(&folder->kept);
        folder->kept_bytes -= bytes_of(*oldest->photo);
        g_clear_pointer(&oldest->photo, photo_folder_release);
    }
    g_queue_push_tail(&folder->kept, entry);
}

/* The lock is not held while a file is decoded, so two threads may both decode one. */
Photo **photo_folder_acquire(PhotoFolder *folder, guint index, GError **error)
{
    Entry *entry = &folder->entries[index];
    pthread_mutex_lock(&folder->lock);
    Photo **photo = entry->photo ? g_atomic_rc_box_acquire(entry->photo) : NULL;
    GError *fault = entry->fault ? g_error_copy(entry->fault) : NULL;
    pthread_mutex_unlock(&folder->lock);
    if (!photo && !fault) {
        g_autofree char *path = photo_folder_path(folder, index);
        Photo *read = photo_read(path, &fault);
        photo = read ? g_atomic_rc_box_dup(sizeof(Photo *), &read) : NULL;
        pthread_mutex_lock(&folder->lock);
        if (photo && !entry->photo)
            keep(folder, entry, photo);
        if (fault && !entry->fault)
            entry->fault = g_error_copy(fault);
        pthread_mutex_unlock(&folder->lock);
    }
    if (fault)
        g_propagate_error(error, fault);
    return photo;
}

static void clear_box(gpointer box)
{
    photo_free(*(Photo **)box);
}

void photo_folder_release(Photo **photo)
{
    g_atomic_rc_box_release_full(photo, clear_box);
}
