#include "analysis/photon_transfer/data_set.h"

#include <math.h>
#include <string.h>

#include "analysis/photon_transfer/codes.h"
#include "support/csv.h"
#include "support/error.h"
#include "support/text_file.h"

enum { MOST_DESCRIPTOR_BYTES = 4000000, MOST_IMAGES = 10000, DEEPEST_FOLDER = 3 };
/* Two images whose signals differ by less than this share and this many codes were taken alike. */
static const double ALIKE_SHARE = 0.02, ALIKE_CODES = 1;

static void clear_stack(gpointer stack)
{
    g_ptr_array_unref(((Stack *)stack)->paths);
}

static Stack *add_stack(const DataSet *set, bool is_dark, double exposure_ns, double photons)
{
    const Stack stack = {g_ptr_array_new_with_free_func(g_free), is_dark, exposure_ns, photons};
    g_array_append_val(set->stacks, stack);
    return &g_array_index(set->stacks, Stack, set->stacks->len - 1);
}

static bool parse_numbers(const char *text, int32_t count, double *numbers)
{
    g_auto(GStrv) words = g_regex_split_simple("\\s+", text, G_REGEX_RAW, 0);
    bool good = (int32_t)g_strv_length(words) == count;
    for (int32_t i = 0; good && i < count; i++)
        good = csv_number(words[i], "", &numbers[i]) && numbers[i] >= 0;
    return good;
}

static bool take_line(DataSet *set, char *line, const char *folder, GError **error)
{
    g_strstrip(line);
    const char kind = g_ascii_tolower(*line);
    if (!kind || kind == '#' || kind == 'v')
        return true;
    char *rest = g_strchug(line + 1);
    double numbers[3] = {0};
    if (kind == 'n' && parse_numbers(rest, 3, numbers) && numbers[0] >= 8 && numbers[0] <= 16) {
        set->bit_depth = (int32_t)numbers[0];
    } else if ((kind == 'b' || kind == 'd') && parse_numbers(rest, kind == 'b' ? 2 : 1, numbers)) {
        add_stack(set, kind == 'd', numbers[0], numbers[1]);
    } else if (kind == 'i' && set->stacks->len > 0 && *rest) {
        /* The standard's own examples have Windows' separators. */
        g_strdelimit(rest, "\\", '/');
        g_ptr_array_add(g_array_index(set->stacks, Stack, set->stacks->len - 1).paths,
                        g_path_is_absolute(rest) ? g_strdup(rest)
                                                 : g_build_filename(folder, rest, NULL));
    } else {
        return error_value(error,
                           "it takes \"n BITS WIDTH HEIGHT\" with 8 to 16 bits, \"b EXPOSURE "
                           "PHOTONS\", \"d EXPOSURE\", or after one of the last two \"i PATH\"");
    }
    return true;
}

static bool read_descriptor(DataSet *set, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(set->descriptor);
    g_autofree char *text = text_file_read(set->descriptor, MOST_DESCRIPTOR_BYTES, error);
    g_auto(GStrv) lines = text ? text_file_lines(text, error) : NULL;
    for (int32_t i = 0; lines && lines[i]; i++) {
        if (!take_line(set, lines[i], folder, error)) {
            g_prefix_error(error, "line %d: ", i + 1);
            return false;
        }
    }
    for (guint i = 0; i < set->stacks->len; i++) {
        const Stack *stack = &g_array_index(set->stacks, Stack, i);
        if (stack->paths->len < 2)
            return error_value(error, "its %s point at %g ns has fewer than two images",
                               stack->is_dark ? "dark" : "bright", stack->exposure_ns);
    }
    return lines != NULL;
}

static bool name_matches(const char *pattern, const char *name)
{
    return g_regex_match_simple(pattern, name, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

typedef enum { FILE_OTHER, FILE_FOLDER, FILE_IMAGE, FILE_DESCRIPTOR } FileKind;

/* Hidden files are left out, as are the folders below DEEPEST_FOLDER. */
static FileKind kind_of(const char *path, const char *name, guint depth)
{
    if (*name == '.')
        return FILE_OTHER;
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return depth < DEEPEST_FOLDER ? FILE_FOLDER : FILE_OTHER;
    if (depth == 0 && name_matches("(emva|descriptor).*\\.txt$", name))
        return FILE_DESCRIPTOR;
    return name_matches("\\.(png|pgm|tiff?)$", name) ? FILE_IMAGE : FILE_OTHER;
}

static bool list_files(const char *top, GPtrArray *images, GPtrArray *descriptors, GError **error)
{
    g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(folders, g_strdup(top));
    for (guint i = 0, depth = 0, level_end = 1; i < folders->len; i++) {
        depth += i == level_end;
        level_end = i == level_end ? folders->len : level_end;
        g_autoptr(GDir) folder = g_dir_open(folders->pdata[i], 0, error);
        if (!folder)
            return false;
        for (const char *name = NULL; (name = g_dir_read_name(folder));) {
            g_autofree char *path = g_build_filename(folders->pdata[i], name, NULL);
            GPtrArray *const lists[] = {[FILE_OTHER] = NULL,
                                        [FILE_FOLDER] = folders,
                                        [FILE_IMAGE] = images,
                                        [FILE_DESCRIPTOR] = descriptors};
            const FileKind kind = kind_of(path, name, depth);
            if (kind != FILE_OTHER)
                g_ptr_array_add(lists[kind], g_steal_pointer(&path));
        }
        if (images->len + folders->len > MOST_IMAGES)
            return error_value(error, "it may hold %d images at most", MOST_IMAGES);
    }
    return true;
}

typedef struct {
    const char *path;
    double mean;
} Image;

static gint compare_means(gconstpointer first, gconstpointer second)
{
    const Image *a = first;
    const Image *b = second;
    return a->mean != b->mean ? (a->mean > b->mean) - (a->mean < b->mean)
                              : strcmp(a->path, b->path);
}

static gint compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Names say nothing that can be relied on, so images go together by their level. The darkest are
 * the darks. */
static bool stack_by_level(const DataSet *set, const GPtrArray *paths, GError **error)
{
    g_autoptr(GArray) images = g_array_new(FALSE, FALSE, sizeof(Image));
    int32_t step = INT32_MAX;
    for (guint i = 0; i < paths->len; i++) {
        g_autofree Codes *codes = codes_read(paths->pdata[i], error);
        if (!codes)
            return false;
        const Image image = {paths->pdata[i],
                             codes_mean(codes, codes_every_pixel((CcdtgRectangle){
                                                   0, 0, codes->width, codes->height}))};
        step = MIN(step, codes->step);
        g_array_append_val(images, image);
    }
    g_array_sort(images, compare_means);
    const Image *sorted = (const Image *)(void *)images->data;
    for (guint first = 0, end = 0; first < images->len; first = end) {
        const double most = sorted[first].mean + ALIKE_CODES * step +
                            ALIKE_SHARE * (sorted[first].mean - sorted[0].mean);
        while (end < images->len && sorted[end].mean <= most)
            end++;
        if (end - first < 2 && first == 0) {
            g_autofree char *name = g_filename_display_name(sorted[0].path);
            return error_value(
                error, "the darkest image, \"%s\", has no other like it; it needs a pair of darks",
                name);
        }
        if (end - first < 2)
            continue;
        const Stack *stack = add_stack(set, first == 0, NAN, NAN);
        for (guint i = first; i < end; i++)
            g_ptr_array_add(stack->paths, g_strdup(sorted[i].path));
        g_ptr_array_sort(stack->paths, compare_paths);
    }
    return true;
}

static bool read_folder(DataSet *set, const char *path, GError **error)
{
    g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) descriptors = g_ptr_array_new_with_free_func(g_free);
    if (!list_files(path, images, descriptors, error))
        return false;
    if (descriptors->len > 1)
        return error_value(error, "it has %u descriptors; give the path of one", descriptors->len);
    if (descriptors->len == 1) {
        set->descriptor = g_ptr_array_steal_index(descriptors, 0);
        return true;
    }
    return images->len > 0
               ? stack_by_level(set, images, error)
               : error_value(error,
                             "it has no EMVA1288descriptor.txt, and no PNG, PGM or TIFF images");
}

bool data_set_open(DataSet *set, const char *path, GError **error)
{
    *set = (DataSet){.stacks = g_array_new(FALSE, FALSE, sizeof(Stack))};
    g_array_set_clear_func(set->stacks, clear_stack);
    if (!g_file_test(path, G_FILE_TEST_IS_DIR))
        set->descriptor = g_strdup(path);
    if ((set->descriptor || read_folder(set, path, error)) &&
        (!set->descriptor || read_descriptor(set, error)))
        return true;
    g_autofree char *name = g_filename_display_name(set->descriptor ? set->descriptor : path);
    g_prefix_error(error, "cannot read \"%s\": ", name);
    return false;
}

void data_set_clear(DataSet *set)
{
    g_clear_pointer(&set->stacks, g_array_unref);
    g_free(set->descriptor);
}
