#include "tools/output/frame_files.h"

#include <string.h>

#include "analysis/acquire.h"
#include "tools/output/json.h"

static const FrameFiles KINDS[] = {{.extension = "png", .write = still_write_png},
                                   {.extension = "pgm", .write = still_write_pgm},
                                   {.extension = "dng", .write = still_write_dng}};

bool frame_files_init(FrameFiles *files, const CcdtgSettings *settings, const char *folder,
                      const char *format, GError **error)
{
    *files = (FrameFiles){0};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        if (g_ascii_strcasecmp(format ? format : "png", KINDS[i].extension) == 0)
            *files = KINDS[i];
    }
    if (!files->write)
        return error_value(
            error,
            "there is no format \"%s\"; it takes png, pgm or dng (only ccdtg capture writes tbc)",
            format);
    files->folder = folder;
    files->area = (CcdtgArea)ccdtg_settings_get_number(settings, "area");
    files->output = (CcdtgOutput)ccdtg_settings_get_number(settings, "output");
    if (files->output == CCDTG_OUTPUT_AUTO)
        files->output = CCDTG_OUTPUT_RAW;
    return files->write == still_write_png || files->output == CCDTG_OUTPUT_RAW ||
           error_value(error, "%s holds only raw output; use --format png", files->extension);
}

void frame_files_clear(FrameFiles *files)
{
    still_clear(&files->still);
}

static bool file_has_text(const char *path, const char *text)
{
    g_autofree char *held = NULL;
    return g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
           g_file_get_contents(path, &held, NULL, NULL) && strcmp(held, text) == 0;
}

/* All formats of a frame share one file of facts. So when the facts change, that frame's older
 * pictures in other formats are renamed. */
static bool set_other_formats_aside(FrameFiles *files, const char *stem, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        g_autofree char *path = g_strconcat(stem, ".", KINDS[i].extension, NULL);
        g_autofree char *aside = g_strconcat(path, ".old", NULL);
        if (KINDS[i].write == files->write || !g_file_test(path, G_FILE_TEST_IS_REGULAR))
            continue;
        if (!output_file_rename(path, aside, error))
            return false;
        if (!files->warned)
            g_printerr("ccdtg: warning: older frames in other formats do not fit the new facts, so "
                       "their names get \".old\" added\n");
        files->warned = true;
    }
    return true;
}

/* Both files are written in full before either takes its name, so a full disk leaves the older
 * frame whole. The older facts are removed first and the new ones put in place last. So wherever
 * the command is killed, no picture is left beside the wrong facts. */
static bool write_frame(FrameFiles *files, const char *json, GError **error)
{
    const CcdtgFacts *facts = &files->still.facts;
    g_autofree char *stem =
        g_strdup_printf("%s/frame-%06" G_GUINT64_FORMAT, files->folder, facts->sequence);
    g_autofree char *picture_path = g_strconcat(stem, ".", files->extension, NULL);
    g_autofree char *facts_path = g_strconcat(stem, ".json", NULL);
    g_autoptr(OutputFile) picture = output_file_open(picture_path, error);
    g_autoptr(OutputFile) facts_file = picture ? output_file_open(facts_path, error) : NULL;
    return facts_file && output_file_write(picture, files->write, &files->still, error) &&
           output_file_write(facts_file, output_file_put_text, json, error) &&
           (file_has_text(facts_path, json) || set_other_formats_aside(files, stem, error)) &&
           output_file_withdraw(facts_file, error) && output_file_commit(picture, error) &&
           output_file_commit(facts_file, error);
}

bool frame_files_save(FrameFiles *files, CcdtgCamera *camera, const CcdtgFrame *frame,
                      GError **error)
{
    const CcdtgFacts *facts = &files->still.facts;
    if (!acquire_still(&files->still, camera, frame, files->output, files->area,
                       files->output == CCDTG_OUTPUT_RAW || files->output == CCDTG_OUTPUT_COMPOSITE
                           ? CCDTG_PIXELS_RAW16
                           : CCDTG_PIXELS_RGBA64,
                       error))
        return false;
    if (files->write == still_write_dng && !still_check_dng(&files->still, error))
        return false;
    g_autoptr(CcdtgExtraFacts) extra = ccdtg_camera_extra_facts(camera);
    if (files->write == still_write_dng)
        acquire_calibration(&files->still, extra);
    JsonObject *object = json_of_facts(facts, extra);
    json_add_layout(object, camera, &frame->format, files->output, files->area);
    g_autofree char *json = json_text(object, true);
    return output_file_make_folder(files->folder, error) && write_frame(files, json, error);
}
