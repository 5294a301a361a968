#include "tools/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

static bool fail_on(const char *action, const char *path, int number, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    return fail(error, "cannot %s \"%s\": %s", action, name, g_strerror(number ? number : EIO));
}

bool write_file(const char *path, FileWriter write, const void *content, GError **error)
{
    if (!check_not_interrupted(error))
        return false;
    g_autofree char *partial = g_strconcat(path, ".partial-XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(partial, O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return fail_on("write", path, errno, error);

    FILE *file = fdopen(descriptor, "w+b");
    bool good = file && write(file, content) && fflush(file) == 0;
    int number = errno;
    if ((file ? fclose(file) : close(descriptor)) != 0 || (good && g_rename(partial, path) != 0)) {
        number = good ? errno : number;
        good = false;
    }
    if (good)
        return true;
    g_unlink(partial);
    return !(error && *error) && fail_on("write", path, number, error);
}

static bool put_text(FILE *file, const void *text)
{
    return fputs(text, file) >= 0;
}

bool write_text_file(const char *path, const char *text, GError **error)
{
    return write_file(path, put_text, text, error);
}

bool make_folder(const char *path, GError **error)
{
    return g_mkdir_with_parents(path, 0777) == 0 || fail_on("make the folder", path, errno, error);
}
