#include <string.h>

#include "tools/json.h"
#include "tools/output_file.h"
#include "tools/still.h"

typedef struct {
    const char *extension;
    FileWriter write;
} FileKind;

static const FileKind KINDS[] = {
    {"png", still_write_png}, {"pgm", still_write_pgm}, {"dng", still_write_dng}};

static const FileKind *choose_kind(const char *name, CcdtgOutput output,
                                   const CcdtgSettings *settings, GError **error)
{
    const FileKind *kind = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        if (g_ascii_strcasecmp(name, KINDS[i].extension) == 0)
            kind = &KINDS[i];
    }
    CcdtgFacts facts;
    if (!kind)
        fail(error, "there is no format \"%s\"; it takes png, pgm or dng", name);
    else if (kind->write != still_write_png && output != CCDTG_OUTPUT_RAW)
        fail(error, "%s holds only raw output; use --format png", kind->extension);
    else if (!ccdtg_expected_facts(settings, output, CCDTG_AREA_AUTO, CCDTG_PIXELS_RAW16, &facts,
                                   error))
        return NULL;
    else if (kind->write == still_write_dng && !strchr(facts.cfa, '/') && strchr(facts.cfa, ' '))
        fail(error, "mode %s has only two of the colours, which DNG cannot hold; use --format png",
             facts.mode);
    else
        return kind;
    return NULL;
}

/* The facts go last, so that a frame that has them is whole. */
static bool save(const Still *still, const char *folder, const FileKind *kind, GError **error)
{
    g_autofree char *stem =
        g_strdup_printf("%s/frame-%06" G_GUINT64_FORMAT, folder, still->facts.sequence);
    g_autofree char *image_path = g_strconcat(stem, ".", kind->extension, NULL);
    g_autofree char *facts_path = g_strconcat(stem, ".json", NULL);
    g_autofree char *facts = json_text(json_of_facts(&still->facts));
    return write_file(image_path, kind->write, still, error) &&
           write_text_file(facts_path, facts, error);
}

static bool capture(const CcdtgSettings *settings, const char *folder, const char *format,
                    gint64 first, gint64 count, GError **error)
{
    if (!folder)
        return fail(error, "give a folder for the frames with -o");
    if (first < 0 || count < 1)
        return fail(error, "--first must be 0 or more, and --count 1 or more");
    CcdtgOutput output = (CcdtgOutput)ccdtg_settings_get_number(settings, "output");
    if (output == CCDTG_OUTPUT_AUTO)
        output = CCDTG_OUTPUT_RAW;
    CcdtgPlan plan;
    const FileKind *kind =
        plan_settings(settings, &plan, error) ? choose_kind(format, output, settings, error) : NULL;
    g_autoptr(CcdtgCamera) camera = kind ? ccdtg_camera_new(settings, error) : NULL;
    if (!camera)
        return false;
    if (!ccdtg_camera_seek(camera, (uint64_t)first))
        return fail(error, "frame %" G_GINT64_FORMAT " lies more than 146 years into the stream",
                    first);
    if (!make_folder(folder, error))
        return false;

    catch_interrupts();
    g_auto(Still) still = {0};
    for (gint64 done = 0; done < count; done++) {
        if (!still_take(
                &still, camera, output, (CcdtgArea)ccdtg_settings_get_number(settings, "area"),
                output == CCDTG_OUTPUT_RAW ? CCDTG_PIXELS_RAW16 : CCDTG_PIXELS_RGBA64, error) ||
            !save(&still, folder, kind, error))
            return false;
        show_progress("frames", (guint64)done + 1, (guint64)count);
    }
    return true;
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
        {"format", 'f', 0, G_OPTION_ARG_STRING, &format, "png, pgm or dng [png]", "NAME"},
        {"first", 0, 0, G_OPTION_ARG_INT64, &first, "The first frame's sequence number [0]", "N"},
        {"count", 'n', 0, G_OPTION_ARG_INT64, &count, "How many frames [1]", "M"},
        {0},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return parse_options(command, words, entries, settings, 0, error) &&
                   capture(settings, folder, format ? format : "png", first, count, error)
               ? STATUS_OK
               : STATUS_ERROR;
}

const Command CAPTURE_COMMAND = {
    "capture", "-o DIR", "Write frames as 16-bit PNG, PGM or DNG, each with its facts in JSON",
    "Frames are raw unless --output says otherwise, and are named frame-000000.png and so on.\n"
    "A frame has the same bytes whichever --first led to it.\n",
    run};
