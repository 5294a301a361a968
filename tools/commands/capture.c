#include "tools/output/frame_files.h"
#include "tools/output/tbc_file.h"

enum { MOST_FRAMES_TO_RUN_THROUGH = 10000 };

/* A seek would start the automatic modes afresh, so with those the camera runs to the frame. */
static bool reach(CcdtgCamera *camera, const CcdtgSettings *settings, gint64 first, GError **error)
{
    g_autofree char *wb_mode = ccdtg_settings_get(settings, "wb-mode");
    if (!g_str_equal(wb_mode, "auto") && !ccdtg_settings_get_number(settings, "auto-exposure") &&
        !ccdtg_settings_get_number(settings, "auto-focus"))
        return ccdtg_camera_seek(camera, (uint64_t)first) ||
               error_value(error,
                           "frame %" G_GINT64_FORMAT " lies more than 146 years into the stream",
                           first);
    if (first > MOST_FRAMES_TO_RUN_THROUGH)
        return error_value(error,
                           "an automatic mode has to see every frame, so --first can be %d at most",
                           MOST_FRAMES_TO_RUN_THROUGH);
    for (gint64 done = 0; done < first && interrupt_check(NULL); done++)
        ccdtg_camera_advance(camera);
    return interrupt_check(error);
}

typedef struct {
    CcdtgCamera *camera;
    gint64 done, count;
    bool takes_gaps;
} Series;

/* The next frame that is not lost. A script's words and pins can halt the chips. */
static const CcdtgFrame *next_frame(void *user, GError **error)
{
    Series *series = user;
    while (series->done < series->count && interrupt_check(error)) {
        const CcdtgFrame *frame = ccdtg_camera_advance(series->camera);
        const CcdtgFault fault = ccdtg_camera_fault(series->camera);
        if (fault == CCDTG_FAULT_UNPLUG) {
            error_file(
                error,
                "the script has unplugged the camera, so there is no frame %" G_GUINT64_FORMAT,
                frame->sequence);
            return NULL;
        }
        command_progress("frames", (guint64)++series->done, (guint64)series->count);
        if (fault != CCDTG_FAULT_DROP && fault != CCDTG_FAULT_STALL &&
            (!frame->gap || series->takes_gaps))
            return frame;
    }
    return NULL;
}

static bool choose_composite(CcdtgSettings *settings, GError **error)
{
    const double output = ccdtg_settings_get_number(settings, "output");
    return output == CCDTG_OUTPUT_AUTO || output == CCDTG_OUTPUT_COMPOSITE
               ? ccdtg_settings_set(settings, "output", "composite", error)
               : error_value(error, "tbc holds only composite output; use --format png");
}

static bool capture(CcdtgSettings *settings, const char *folder, const char *format, gint64 first,
                    gint64 count, GError **error)
{
    if (!folder)
        return error_value(error, "give a folder for the frames with -o");
    if (first < 0 || count < 1)
        return error_value(error, "--first must be 0 or more, and --count 1 or more");
    const bool is_tbc = format && g_ascii_strcasecmp(format, "tbc") == 0;
    CcdtgPlan plan;
    g_auto(FrameFiles) files = {0};
    const bool planned = (!is_tbc || choose_composite(settings, error)) &&
                         command_plan(settings, &plan, NULL, error) &&
                         (is_tbc || frame_files_init(&files, settings, folder, format, error));
    g_autoptr(CcdtgCamera) camera = planned ? ccdtg_camera_new(settings, error) : NULL;
    if (!camera || !reach(camera, settings, first, error))
        return false;

    Series series = {camera, 0, count,
                     ccdtg_settings_get_number(settings, "output") == CCDTG_OUTPUT_COMPOSITE};
    if (is_tbc)
        return tbc_file_save(folder, &plan.format, camera, next_frame, &series, error);
    for (const CcdtgFrame *frame = NULL; (frame = next_frame(&series, error));) {
        if (!frame_files_save(&files, camera, frame, error))
            return false;
    }
    return !*error;
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_autofree char *folder = NULL;
    g_autofree char *format = NULL;
    gint64 first = 0;
    gint64 count = 1;
    const GOptionEntry entries[] = {
        {"folder", 'o', 0, G_OPTION_ARG_FILENAME, &folder, "Where to write; it is made if need be",
         "DIR"},
        {"format", 'f', 0, G_OPTION_ARG_STRING, &format,
         "png, pgm, dng, or tbc for composite video [png]", "NAME"},
        {"first", 0, 0, G_OPTION_ARG_INT64, &first, "The first frame's sequence number [0]", "N"},
        {"count", 'n', 0, G_OPTION_ARG_INT64, &count, "How many frames [1]", "M"},
        {0},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return command_parse(command, words, entries, settings, 0, error) &&
                   output_file_setup(settings, NULL, error) &&
                   capture(settings, folder, format, first, count, error)
               ? STATUS_OK
               : STATUS_ERROR;
}

const Command CAPTURE_COMMAND = {
    .name = "capture",
    .arguments = "-o DIR",
    .summary =
        "Write frames as 16-bit PNG, PGM or DNG, each with its facts in JSON, or as TBC video",
    .details =
        "Frames are raw unless --output says otherwise, and are named frame-000000.png and so on.\n"
        "A frame has the same bytes whichever --first led to it.\n",
    .run = run};
