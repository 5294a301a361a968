#include <math.h>
#include <string.h>

#include "analysis/score_input.h"
#include "tools/input/json_file.h"
#include "tools/output/json.h"
#include "tools/output/output_file.h"
#include "tools/output/plot.h"

typedef struct {
    char *facts, *region, *plot;
    char **least, **most; /* each KEY=VALUE */
    gboolean linear, json;
    gint steps;
    double step_stops;
} Options;

static void clear_options(Options *options)
{
    g_free(options->facts);
    g_free(options->region);
    g_free(options->plot);
    g_strfreev(options->least);
    g_strfreev(options->most);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, clear_options)

/* The findings' strings belong to `*facts`. */
static bool measure_by_facts(const Kind *kind, const Rgb16 *picture, const char *path,
                             JsonObject **facts, Findings *findings, GError **error)
{
    *facts = json_file_read(path, error);
    FrameLayout layout = {0};
    const bool has_layout = *facts && json_file_layout(*facts, &layout, error);
    g_autoptr(GArray) regions = layout.regions;
    g_autofree char *name = g_filename_display_name(path);
    if (!has_layout)
        g_prefix_error(error, "cannot use the facts \"%s\": ", name);
    return has_layout && regions && json_file_check_developed(*facts, &layout, picture, error) &&
           kinds_measure_frame(kind, picture, &layout, findings, error);
}

/* A capture's facts lie beside its picture, and so do those of a case of the bench. NULL if there
 * is no such file. */
static char *facts_beside(const char *picture_path)
{
    const char *dot = strrchr(picture_path, '.');
    g_autofree char *stem = dot ? g_strndup(picture_path, (gsize)(dot - picture_path)) : NULL;
    g_autofree char *path = stem ? g_strconcat(stem, ".json", NULL) : NULL;
    if (path && g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return g_steal_pointer(&path);
    g_autofree char *folder = g_path_get_dirname(picture_path);
    g_autofree char *of_bench = g_build_filename(folder, "facts.json", NULL);
    return g_file_test(of_bench, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer(&of_bench) : NULL;
}

static bool measure(const Kind *kind, const char *path, Options *options, JsonObject **facts,
                    Findings *findings, GError **error)
{
    if (options->facts && options->region)
        return error_value(error, "give --facts or --region, but not both");
    if (!options->facts && !options->region)
        options->facts = facts_beside(path);
    if (options->steps && !options->region)
        return error_value(error, "--steps describes the chart in --region, so it needs that");
    if (!kinds_check_steps(options->steps, options->step_stops, error))
        return false;

    BoxLayout box = {.steps = options->steps, .step_stops = options->step_stops};
    g_autofree Rgb16 *picture = score_input_read(path, options->linear, &box.pixel_aspect, error);
    if (!picture)
        return false;
    if (options->facts)
        return measure_by_facts(kind, picture, options->facts, facts, findings, error);
    if (!options->region)
        return error_value(error, "say where the %s is, with --facts FILE or --region X,Y,W,H",
                           kind->name);
    return command_parse_region(options->region, picture->width, picture->height, &box.box,
                                error) &&
           kinds_measure_box(kind, picture, &box, findings, error);
}

static bool refuse_key(const char *key, const Findings *findings, GError **error)
{
    g_autoptr(GString) keys = g_string_new(NULL);
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(findings, i)); i++) {
        if (i == 0 || figure->info != findings_at(findings, i - 1)->info)
            g_string_append_printf(keys, "%s%s", i ? ", " : "", figure->info->key);
    }
    return error_value(error, "this picture has no figure \"%s\"; it has %s", key, keys->str);
}

/* Adds a line to `faults` for each figure beyond its limit. */
static bool check_limits(char **limits, bool is_least, const Findings *findings, GString *faults,
                         GError **error)
{
    for (; limits && *limits; limits++) {
        g_auto(GStrv) halves = g_strsplit(*limits, "=", 2);
        char *rest = NULL;
        const double limit = g_strv_length(halves) == 2 ? g_ascii_strtod(halves[1], &rest) : NAN;
        if (isnan(limit) || rest == halves[1] || *g_strstrip(rest))
            return error_value(error, "--%s takes KEY=VALUE, such as mtf50=0.3, and not \"%s\"",
                               is_least ? "min" : "max", *limits);
        const Figure *figure =
            findings_find(findings, g_strdelimit(g_strstrip(halves[0]), "_", '-'));
        if (!figure)
            return refuse_key(halves[0], findings, error);
        if (!(is_least ? figure->value >= limit : figure->value <= limit))
            g_string_append_printf(faults, "ccdtg: %s is %.4f, %s the threshold of %g\n",
                                   figure->key, figure->value, is_least ? "below" : "above", limit);
    }
    return true;
}

static void print_table(const Findings *findings)
{
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(findings, i)); i++) {
        g_autofree char *line =
            g_strdup_printf("%-20s %9.4f %-5s %s", figure->key, figure->value, figure->info->unit,
                            figure->subject ? figure->subject : "");
        puts(g_strchomp(line));
    }
    for (const double *row = findings->matrix; findings->has_matrix && row < findings->matrix + 9;
         row += 3)
        printf("%-20s %9.4f %9.4f %9.4f\n", row == findings->matrix ? "matrix" : "", row[0], row[1],
               row[2]);
}

static bool save_plot(const Kind *kind, const Findings *findings, const Options *options,
                      const char *picture_path, GError **error)
{
    g_autofree char *svg = plot_svg(kind, findings, NULL);
    output_file_protect(options->facts);
    return output_file_setup(NULL, picture_path, error) &&
           output_file_save(options->plot, output_file_put_text, svg, error);
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_auto(Options) options = {.step_stops = 1};
    const GOptionEntry entries[] = {
        {"facts", 0, 0, G_OPTION_ARG_FILENAME, &options.facts,
         "The frame's JSON, which says where the chart is [the one beside the picture]", "FILE"},
        {"region", 0, 0, G_OPTION_ARG_STRING, &options.region, "Or the box around the chart",
         "X,Y,W,H"},
        {"linear", 0, 0, G_OPTION_ARG_NONE, &options.linear, "The samples are linear light", NULL},
        {"steps", 0, 0, G_OPTION_ARG_INT, &options.steps,
         "How many greys the region has [those of the built-in scene]", "N"},
        {"step-stops", 0, 0, G_OPTION_ARG_DOUBLE, &options.step_stops,
         "How far apart those are [1]", "STOPS"},
        {"min", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options.least, "Fail if a figure is below this",
         "KEY=VALUE"},
        {"max", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options.most, "Fail if a figure is above this",
         "KEY=VALUE"},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &options.plot, "Draw the curves as SVG", "FILE"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &options.json, "Print JSON, with the curves too", NULL},
        {0},
    };
    if (!command_parse(command, words, entries, NULL, 2, error))
        return STATUS_ERROR;
    const Kind *kind = kinds_find((*words)[1], error);
    g_autoptr(JsonObject) facts = NULL;
    g_auto(Findings) findings = {0};
    g_autoptr(GString) faults = g_string_new(NULL);
    if (!kind || !measure(kind, (*words)[2], &options, &facts, &findings, error) ||
        !check_limits(options.least, true, &findings, faults, error) ||
        !check_limits(options.most, false, &findings, faults, error) ||
        (options.plot && !save_plot(kind, &findings, &options, (*words)[2], error)))
        return STATUS_ERROR;

    if (options.json) {
        JsonObject *json = json_object_new();
        json_add_figures(json, &findings);
        json_object_set_object_member(json, "curves", json_of_curves(&findings));
        json_print(json);
    } else {
        print_table(&findings);
    }
    fflush(stdout);
    if (findings.warning)
        g_printerr("ccdtg: warning: %s\n", findings.warning);
    g_printerr("%s", faults->str);
    return faults->len ? STATUS_CHECK_FAILED : STATUS_OK;
}

const Command ANALYZE_COMMAND = {
    .name = "analyze",
    .arguments = "KIND PICTURE",
    .summary = "Measure a picture of a test chart: sharpness, colour, noise and more",
    .details = "KIND is edge, chart, steps, zone-plate, flat, highlight, grid or dead-leaves, as "
               "the scenes are named.\n"
               "The picture is sRGB, in any format that can be a scene, and may be scaled.\n",
    .run = run};
