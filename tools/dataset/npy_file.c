#include "tools/dataset/npy_file.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "support/error.h"

enum { HEADER_BYTES = 128, PREFIX_BYTES = 10 };

size_t npy_sample_count(const NpyArray *array)
{
    return (size_t)MAX(array->shape[0], 1) * (size_t)array->shape[1] * (size_t)array->shape[2];
}

static bool write_array(FILE *file, const NpyArray *array)
{
    static const uint8_t PREFIX[PREFIX_BYTES] = {
        0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_BYTES - PREFIX_BYTES, 0};
    g_autofree char *first =
        array->shape[0] ? g_strdup_printf("%d, ", array->shape[0]) : g_strdup("");
    g_autofree char *header = g_strdup_printf(
        "{'descr': '%cu2', 'fortran_order': False, 'shape': (%s%d, %d), }",
        G_BYTE_ORDER == G_LITTLE_ENDIAN ? '<' : '>', first, array->shape[1], array->shape[2]);
    return fwrite(PREFIX, sizeof PREFIX, 1, file) == 1 &&
           fprintf(file, "%-*s\n", HEADER_BYTES - PREFIX_BYTES - 1, header) > 0 &&
           fwrite(array->samples, npy_sample_count(array) * sizeof(uint16_t), 1, file) == 1;
}

bool npy_file_save(const char *path, const NpyArray *array, GError **error)
{
    g_autofree char *partial = g_strconcat(path, ".partial", NULL);
    FILE *file = fopen(partial, "wbe");
    const bool written = file && write_array(file, array);
    if (file && fclose(file) == 0 && written && rename(partial, path) == 0)
        return true;
    const char *cause = g_strerror(errno);
    g_autofree char *name = g_filename_display_name(path);
    (void)remove(partial);
    return error_file(error, "cannot write \"%s\": %s", name, cause);
}

bool npy_file_is_whole(const char *path, const NpyArray *array)
{
    struct stat status;
    return stat(path, &status) == 0 &&
           (size_t)status.st_size == HEADER_BYTES + npy_sample_count(array) * sizeof(uint16_t);
}
