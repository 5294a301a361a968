#include "scene/scene_file.h"

#include <sys/stat.h>

static bool is_pipe(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

SceneFile *scene_file_read(const char *path, GError **error)
{
    SceneFile file = {0};
    if (!clip_is_at(path)) {
        file.photo = photo_read(path, error);
        if (!file.photo && g_regex_match_simple("\\.(mp4|mkv|mov|avi|webm|m4v|mpe?g|ts)$", path,
                                                G_REGEX_CASELESS | G_REGEX_RAW, 0))
            g_prefix_error(error, "a video must be Y4M, so " CLIP_ADVICE "; ");
        else if (!file.photo && is_pipe(path))
            g_prefix_error(error, "a pipe can bring a picture, but a video must be a file; ");
    } else if (!(file.clip = clip_open(path, error))) {
        g_autofree char *name = g_filename_display_name(path);
        g_prefix_error(error, "cannot read the video \"%s\": ", name);
    }
    return file.photo || file.clip ? g_rc_box_dup(sizeof file, &file) : NULL;
}

SceneFile *scene_file_ref(SceneFile *file)
{
    return g_rc_box_acquire(file);
}

static void clear_file(gpointer data)
{
    SceneFile *file = data;
    g_clear_pointer(&file->photo, photo_free);
    g_clear_pointer(&file->clip, clip_free);
}

void scene_file_unref(SceneFile *file)
{
    g_rc_box_release_full(file, clear_file);
}
