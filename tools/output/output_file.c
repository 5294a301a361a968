#include "tools/output/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "camera/settings/key_file.h"

enum { MOST_LINKS = 40, COPY_BYTES = 1 << 16 };

struct OutputFile {
    char *path;
    bool is_standard_output;
    bool is_stream; /* standard output, a pipe or a device */
    int older;      /* the regular file that stands at the path, or -1 */
    int temporary;
    char *temporary_path;
    char *final_path; /* to which the temporary file is renamed; NULL if it has to be copied */
};

/* The struct stat of the command's operands, and of each file that the settings name. */
static GArray *inputs;

static bool fail_on(const char *action, const char *path, GError **error)
{
    const int number = errno ? errno : EIO;
    g_autofree char *name = g_filename_display_name(path);
    return !(error && *error) &&
           error_value(error, "cannot %s \"%s\": %s", action, name, g_strerror(number));
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Only files and pipes are protected. A terminal or a socket can be both read and written. */
static bool check_not_input(const struct stat *status, const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    for (guint i = 0; inputs && i < inputs->len; i++) {
        const struct stat *input = &g_array_index(inputs, struct stat, i);
        if ((S_ISREG(input->st_mode) || S_ISFIFO(input->st_mode)) && same_file(status, input))
            return error_value(error, "\"%s\" is an input of this command; write somewhere else",
                               name);
    }
    return true;
}

void output_file_protect(const char *input)
{
    if (!inputs)
        inputs = g_array_new(FALSE, FALSE, sizeof(struct stat));
    struct stat status;
    if (input &&
        (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(input, &status)) == 0)
        g_array_append_val(inputs, status);
}

bool output_file_setup(const CcdtgSettings *settings, const char *input, GError **error)
{
    interrupt_catch();
    /* If a standard stream is closed, one of our files would get its descriptor, and then whatever
     * is printed to that stream. */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
    g_auto(GStrv) paths = settings ? key_file_inputs(settings) : NULL;
    for (char **path = paths; path && *path; path++)
        output_file_protect(*path);
    output_file_protect(input);
    struct stat printed;
    return fstat(STDOUT_FILENO, &printed) != 0 || check_not_input(&printed, "/dev/stdout", error);
}

/* The path that symbolic links finally lead to, whether it exists or not. NULL if a link lies in
 * /proc, as that behind /dev/fd/3 does, because such a link stands for an open file, not a name. */
static char *follow_links(const char *path)
{
    struct stat proc = {0};
    stat("/proc/self", &proc);
    g_autofree char *name = g_strdup(path);
    for (int32_t i = 0; i < MOST_LINKS; i++) {
        g_autofree char *target = g_file_read_link(name, NULL);
        if (!target)
            return g_steal_pointer(&name);
        struct stat link;
        if (lstat(name, &link) != 0 || link.st_dev == proc.st_dev)
            break;
        g_autofree char *folder = g_path_get_dirname(name);
        g_free(name);
        name =
            g_path_is_absolute(target) ? g_strdup(target) : g_build_filename(folder, target, NULL);
    }
    return NULL;
}

/* Gives the temporary file the older file's owner and mode. Returns false if renaming would still
 * lose something: hard links, extended attributes such as an ACL, or an owner that we cannot
 * set. */
static bool copy_attributes(const OutputFile *file, const struct stat *older)
{
    return older->st_nlink == 1 && flistxattr(file->older, NULL, 0) <= 0 &&
           flistxattr(file->temporary, NULL, 0) <= 0 &&
           fchown(file->temporary, older->st_uid, older->st_gid) == 0 &&
           fchmod(file->temporary, older->st_mode & ALLPERMS) == 0;
}

static bool open_temporary(OutputFile *file, const struct stat *older, GError **error)
{
    g_autofree char *final_path = file->is_stream ? NULL : follow_links(file->path);
    if (final_path) {
        g_autofree char *folder = g_path_get_dirname(final_path);
        file->temporary =
            interrupt_open_temporary(folder, older ? 0600 : 0666, &file->temporary_path);
        if (file->temporary >= 0 && (!older || copy_attributes(file, older)))
            file->final_path = g_steal_pointer(&final_path);
    }
    if (file->temporary >= 0)
        return true;
    if (!older)
        return fail_on("write", file->path, error);
    file->temporary = interrupt_open_temporary(g_get_tmp_dir(), 0600, &file->temporary_path);
    return file->temporary >= 0 || fail_on("make a temporary file in", g_get_tmp_dir(), error);
}

static bool open_path(OutputFile *file, GError **error)
{
    struct stat printed;
    struct stat status;
    const bool can_print = fstat(STDOUT_FILENO, &printed) == 0;
    if (strcmp(file->path, "-") == 0 ? fstat(STDOUT_FILENO, &status) : stat(file->path, &status))
        return errno == ENOENT ? open_temporary(file, NULL, error)
                               : fail_on("write", file->path, error);
    if (!check_not_input(&status, file->path, error))
        return false;

    /* Standard output is not opened again by its name, which would lose the position that ">>" gave
     * it. Character devices are exempt, since /dev/null may serve as two outputs at once. */
    file->is_standard_output =
        strcmp(file->path, "-") == 0 ||
        (can_print && same_file(&status, &printed) && !S_ISCHR(status.st_mode));
    file->is_stream =
        file->is_standard_output || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
    if (file->is_stream)
        return true;
    file->older = open(file->path, O_WRONLY | O_CLOEXEC);
    return file->older < 0 ? fail_on("write", file->path, error)
                           : open_temporary(file, &status, error);
}

OutputFile *output_file_open(const char *path, GError **error)
{
    g_autoptr(OutputFile) file = g_new(OutputFile, 1);
    *file = (OutputFile){.path = g_strdup(path), .older = -1, .temporary = -1};
    return interrupt_check(error) && open_path(file, error) ? g_steal_pointer(&file) : NULL;
}

void output_file_free(OutputFile *file)
{
    if (file->older >= 0)
        close(file->older);
    if (file->temporary >= 0)
        close(file->temporary);
    g_clear_pointer(&file->temporary_path, interrupt_remove_temporary);
    g_free(file->final_path);
    g_free(file->path);
    g_free(file);
}

/* For a FIFO this waits for a reader, so it is put off until there is something to read. */
static int open_stream(const OutputFile *file)
{
    return file->is_standard_output ? dup(STDOUT_FILENO)
                                    : open(file->path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
}

/* Writes the content and closes the descriptor. That may be the -1 of a failed call, whose errno is
 * then reported. */
static bool write_to(int descriptor, const char *path, FileWriter write, const void *content,
                     GError **error)
{
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!stream)
        return fail_on("write", path, error);
    const bool written =
        (write(stream, content) && fflush(stream) == 0) || fail_on("write", path, error);
    return (fclose(stream) == 0 || fail_on("write", path, error)) && written;
}

bool output_file_write(OutputFile *file, FileWriter write, const void *content, GError **error)
{
    return (file->temporary >= 0 || open_temporary(file, &(struct stat){0}, error)) &&
           write_to(dup(file->temporary), file->path, write, content, error);
}

bool output_file_withdraw(OutputFile *file, GError **error)
{
    if (file->older < 0)
        return true;
    if (file->final_path && unlink(file->final_path) == 0) {
        close(file->older);
        file->older = -1;
        return true;
    }
    return ftruncate(file->older, 0) == 0 || fail_on("write", file->path, error);
}

static bool put_temporary(FILE *stream, const void *content)
{
    const OutputFile *file = content;
    char bytes[COPY_BYTES];
    ssize_t count = 0;
    for (off_t at = 0; (count = pread(file->temporary, bytes, sizeof bytes, at)) > 0; at += count) {
        if (fwrite(bytes, 1, (size_t)count, stream) != (size_t)count)
            return false;
    }
    return count == 0;
}

/* The older bytes are given up only once the disk is known to have room for the new. */
static bool overwrite(const OutputFile *file, GError **error)
{
    const off_t size = lseek(file->temporary, 0, SEEK_END);
    if (fallocate(file->older, FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
        (errno == ENOSPC || errno == EDQUOT))
        return fail_on("write", file->path, error);
    interrupt_postpone(true);
    const bool written = write_to(ftruncate(file->older, 0) == 0 ? dup(file->older) : -1,
                                  file->path, put_temporary, file, error);
    interrupt_postpone(false);
    return written;
}

bool output_file_commit(OutputFile *file, GError **error)
{
    if (file->is_stream)
        return write_to(open_stream(file), file->path, put_temporary, file, error);
    /* This fails for a file that is a mount point, as in a container. */
    if (file->final_path && rename(file->temporary_path, file->final_path) == 0)
        return true;
    return file->older >= 0 ? overwrite(file, error) : fail_on("write", file->path, error);
}

bool output_file_save(const char *path, FileWriter write, const void *content, GError **error)
{
    g_autoptr(OutputFile) file = output_file_open(path, error);
    if (!file)
        return false;
    if (!file->is_stream)
        return output_file_write(file, write, content, error) && interrupt_check(error) &&
               output_file_commit(file, error);
    const int descriptor = open_stream(file);
    if (file->is_standard_output)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    return write_to(descriptor, path, write, content, error);
}

bool output_file_put_text(FILE *file, const void *text)
{
    return fputs(text, file) >= 0;
}

bool output_file_rename(const char *from, const char *to, GError **error)
{
    struct stat status;
    return (stat(from, &status) != 0 || check_not_input(&status, from, error)) &&
           (stat(to, &status) != 0 || check_not_input(&status, to, error)) &&
           (rename(from, to) == 0 || fail_on("rename", from, error));
}

bool output_file_make_folder(const char *path, GError **error)
{
    return g_mkdir_with_parents(path, 0777) == 0 || fail_on("make the folder", path, error);
}
