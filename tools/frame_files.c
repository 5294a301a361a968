#include "tools/frame_files.h"

#include <string.h>

#include "tools/json.h"

bool frame_files_init(FrameFiles *files, const CcdtgSettings *settings, const char *folder,
                      const char *format, GError **error)
{
    static const FrameFiles KINDS[] = {{.extension = "png", .write = still_write_png},
                                       {.extension = "pgm", .write = still_write_pgm},
                                       {.extension = "dng", .write = still_write_dng}};
    *files = (FrameFiles){0};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        if (g_ascii_strcasecmp(format ? format : "png", KINDS[i].extension) == 0)
            *files = KINDS[i];
    }
    if (!files->write)
        return fail(error, "there is no format \"%s\"; it takes png, pgm or dng", format);
    files->folder = folder;
    files->area = (CcdtgArea)ccdtg_settings_get_number(settings, "area");
    files->output = (CcdtgOutput)ccdtg_settings_get_number(settings, "output");
    if (files->output == CCDTG_OUTPUT_AUTO)
        files->output = CCDTG_OUTPUT_RAW;
    return files->write == still_write_png || files->output == CCDTG_OUTPUT_RAW ||
           fail(error, "%s holds only raw output; use --format png", files->extension);
}

void frame_files_clear(FrameFiles *files)
{
    still_clear(&files->still);
}

bool frame_files_save(FrameFiles *files, CcdtgCamera *camera, const CcdtgFrame *frame,
                      GError **error)
{
    const CcdtgFacts *facts = &files->still.facts;
    if (!still_read(&files->still, camera, frame, files->output, files->area,
                    files->output == CCDTG_OUTPUT_RAW ? CCDTG_PIXELS_RAW16 : CCDTG_PIXELS_RGBA64,
                    error))
        return false;
    if (files->write == still_write_dng && !strchr(facts->cfa, '/') && strchr(facts->cfa, ' '))
        return fail(error,
                    "mode %s has only two of the colours, which DNG cannot hold; use --format png",
                    facts->mode);

    /* The facts go last, so that a frame that has them is whole. */
    g_autofree char *stem =
        g_strdup_printf("%s/frame-%06" G_GUINT64_FORMAT, files->folder, facts->sequence);
    g_autofree char *image_path = g_strconcat(stem, ".", files->extension, NULL);
    g_autofree char *facts_path = g_strconcat(stem, ".json", NULL);
    g_autofree char *json = json_text(json_of_facts(facts));
    return make_folder(files->folder, error) &&
           write_file(image_path, files->write, &files->still, error) &&
           write_text_file(facts_path, json, error);
}
