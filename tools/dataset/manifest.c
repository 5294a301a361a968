#include "tools/dataset/manifest.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/dataset/records.h"
#include "tools/output/output_file.h"

typedef struct {
    int64_t index;
    off_t offset;
} Line;

typedef struct {
    FILE *file;
    GArray *lines;
} Listing;

static bool fail(const char *path, GError **error)
{
    const char *cause = g_strerror(errno);
    g_autofree char *name = g_filename_display_name(path);
    return error_file(error, "cannot write \"%s\": %s", name, cause);
}

/* A record lock works on network file systems too, and ends with its process. */
static bool set_lock(const Manifest *manifest, short type, GError **error)
{
    struct flock whole = {.l_type = type, .l_whence = SEEK_SET};
    return fcntl(manifest->lock, F_SETLKW, &whole) == 0 || fail(manifest->path, error);
}

/* The end of a write that came up short is tried too, so that errno has the cause. */
static bool write_all(int descriptor, const char *text)
{
    for (ssize_t count = 0; *text; text += count) {
        count = write(descriptor, text, strlen(text));
        if (count < 0)
            return false;
    }
    return true;
}

static bool check_recipe(const Manifest *manifest, const char *path, const char *recipe,
                         GError **error)
{
    const size_t length = strlen(recipe);
    g_autofree char *held = g_malloc0(length + 2);
    g_autofree char *name = g_filename_display_name(path);
    if (read(manifest->lock, held, length + 1) < 0)
        return fail(path, error);
    /* A run that failed before its first sample binds no later one. */
    struct stat status;
    if (stat(manifest->path, &status) != 0 || status.st_size == 0)
        return (ftruncate(manifest->lock, 0) == 0 && lseek(manifest->lock, 0, SEEK_SET) == 0 &&
                write_all(manifest->lock, recipe)) ||
               fail(path, error);
    return g_str_equal(held, recipe) ||
           error_value(error,
                       "the folder holds a data set of other photos, settings or sizes, as \"%s\" "
                       "says; give those, or another folder",
                       name);
}

bool manifest_open(Manifest *manifest, const char *folder, const char *recipe, GError **error)
{
    g_autofree char *path = g_build_filename(folder, DATASET_RECIPE_FILE, NULL);
    *manifest = (Manifest){g_build_filename(folder, "manifest.jsonl", NULL), -1};
    if (!output_file_make_folder(folder, error))
        return false;
    manifest->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    return (manifest->lock >= 0 || fail(path, error)) && set_lock(manifest, F_WRLCK, error) &&
           check_recipe(manifest, path, recipe, error) && set_lock(manifest, F_UNLCK, error);
}

void manifest_close(Manifest *manifest)
{
    if (manifest->path && manifest->lock >= 0)
        close(manifest->lock);
    g_free(manifest->path);
}

/* Opens it for appending, without the half line that a killed process may have left. */
static int open_whole_lines(const Manifest *manifest)
{
    const int descriptor = open(manifest->path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    const off_t size = descriptor < 0 ? 0 : lseek(descriptor, 0, SEEK_END);
    off_t end = size;
    for (char last = 0; end > 0 && pread(descriptor, &last, 1, end - 1) == 1 && last != '\n';)
        end--;
    if (end == size || ftruncate(descriptor, end) == 0)
        return descriptor;
    close(descriptor);
    return -1;
}

bool manifest_append(const Manifest *manifest, const char *record, GError **error)
{
    if (!set_lock(manifest, F_WRLCK, error))
        return false;
    g_autofree char *line = g_strconcat(record, "\n", NULL);
    const int descriptor = open_whole_lines(manifest);
    const bool written = descriptor >= 0 && write_all(descriptor, line);
    const bool closed = descriptor >= 0 && close(descriptor) == 0;
    return ((written && closed) || fail(manifest->path, error)) &&
           set_lock(manifest, F_UNLCK, error);
}

static bool find_lines(const Manifest *manifest, const Listing *listing, GError **error)
{
    g_autofree char *text = NULL;
    size_t room = 0;
    rewind(listing->file);
    off_t offset = 0;
    for (int64_t number = 1; getline(&text, &room, listing->file) > 0;
         number++, offset = ftello(listing->file)) {
        if (!*g_strchug(text))
            continue;
        const Line line = {g_str_has_prefix(text, RECORD_START)
                               ? g_ascii_strtoll(text + strlen(RECORD_START), NULL, 10)
                               : -1,
                           offset};
        if (line.index < 0) {
            g_autofree char *name = g_filename_display_name(manifest->path);
            return error_value(error,
                               "line %" G_GINT64_FORMAT
                               " of \"%s\" is not as ccdtg dataset wrote it; delete that line, and "
                               "its sample is made again",
                               number, name);
        }
        g_array_append_val(listing->lines, line);
    }
    return !ferror(listing->file) || fail(manifest->path, error);
}

static gint compare_lines(gconstpointer first, gconstpointer second)
{
    const Line *a = first;
    const Line *b = second;
    return (a->index > b->index) - (a->index < b->index);
}

static bool copy_lines(FILE *file, const void *content)
{
    const Listing *listing = content;
    const Line *lines = (const Line *)(void *)listing->lines->data;
    g_autofree char *text = NULL;
    size_t room = 0;
    for (guint i = 0; i < listing->lines->len; i++) {
        const bool is_repeated =
            i + 1 < listing->lines->len && lines[i + 1].index == lines[i].index;
        if (!is_repeated && (fseeko(listing->file, lines[i].offset, SEEK_SET) != 0 ||
                             getline(&text, &room, listing->file) < 0 || fputs(text, file) < 0))
            return false;
    }
    return true;
}

bool manifest_tidy(const Manifest *manifest, uint8_t *listed, int64_t count, GError **error)
{
    if (!set_lock(manifest, F_WRLCK, error))
        return false;
    const int descriptor = open_whole_lines(manifest);
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(Line));
    const Listing listing = {descriptor < 0 ? NULL : fdopen(descriptor, "r"), lines};
    if (!listing.file)
        return fail(manifest->path, error);
    bool good = find_lines(manifest, &listing, error);
    bool is_in_order = true;
    for (guint i = 0; i < lines->len; i++) {
        const int64_t index = g_array_index(lines, Line, i).index;
        is_in_order &= i == 0 || index > g_array_index(lines, Line, i - 1).index;
        if (listed && index < count)
            listed[index / 8] |= (uint8_t)(1 << index % 8);
    }
    g_array_sort(lines, compare_lines);
    good = good && (is_in_order || output_file_save(manifest->path, copy_lines, &listing, error));
    (void)fclose(listing.file);
    return good && set_lock(manifest, F_UNLCK, error);
}
