#include <math.h>
#include <string.h>
#include <unistd.h>

#include "analysis/photon_transfer/photon_transfer.h"
#include "tools/output/json.h"
#include "tools/output/output_file.h"
#include "tools/output/plot.h"

/* The images give electrons and codes, but no volts. These are the default sensor's, as is the rule
 * that dark current doubles every 8 degrees and is quoted at 60. */
static const double SATURATION_MV = 450, DARK_E_PER_S = 500, QUOTED_C = 60, DOUBLING_C = 8;
/* Assumed, as the images do not tell. */
static const double FRAMES_PER_S = 30;
enum { SHORTEST_SIDE = 64, FEWEST_BLACK_COLUMNS = 8, QUOTED_BITS = 12, MODEL_POINTS = 50 };

typedef struct {
    char *path, *plot, *mosaic, *name;
    double temperature_c;
    gint bit_depth;
    gboolean json;
} Options;

static void options_clear(Options *options)
{
    g_free(options->path);
    g_free(options->plot);
    g_free(options->mosaic);
    g_free(options->name);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

typedef struct {
    const char *key;
    double value;
    const char *unit;
} Result;

static void add_key(GString *text, const char *key, double value, const char *comment)
{
    const CcdtgSettingInfo *setting = ccdtg_setting_named(key);
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    if (isnan(value)) {
        g_string_append_printf(text, "# %s could not be measured.\n", key);
        return;
    }
    if (setting && value > setting->maximum)
        g_printerr(
            "ccdtg: warning: the model's %s goes up to %g, so the file has that and not %g\n", key,
            setting->maximum, value);
    g_ascii_formatd(digits, sizeof digits, "%.6g",
                    CLAMP(value, 0, setting ? setting->maximum : INFINITY));
    g_string_append_printf(text, "%s=%s%s%s\n", key, digits, *comment ? "  # " : "", comment);
}

static double defects_per_million(const PhotonTransfer *fit)
{
    return 1e6 * (double)(fit->hot_pixels + fit->dead_pixels) / fit->survey.lit.area.width /
           fit->survey.lit.area.height;
}

static const char *mosaic_of(const PhotonTransfer *fit, const Options *options)
{
    if (options->mosaic)
        return options->mosaic;
    return fit->survey.mosaic ? fit->survey.mosaic : "none";
}

static void add_array(GString *text, const PhotonTransfer *fit, const Options *options)
{
    const CcdtgRectangle lit = fit->survey.lit.area;
    const bool is_guess = !options->mosaic && fit->survey.lit.cell > 1;
    g_string_append_printf(text, "width=%d\nheight=%d\nmosaic=%s%s\n",
                           MAX(lit.width / 2 * 2, SHORTEST_SIDE),
                           MAX(lit.height / 2 * 2, SHORTEST_SIDE), mosaic_of(fit, options),
                           is_guess ? "  # guessed" : "");
    if (lit.width < fit->width || lit.height < fit->height)
        g_string_append_printf(text,
                               "black-left=%d\nblack-right=%d\nblack-top=%d\nblack-bottom=%d\n",
                               lit.x, MAX(fit->width - lit.x - lit.width, FEWEST_BLACK_COLUMNS),
                               lit.y, fit->height - lit.y - lit.height);
}

static char *sensor_file_of(const PhotonTransfer *fit, const Options *options)
{
    const double conversion_uv_per_e = fmin(1000 * SATURATION_MV / fit->saturation_e, 1000);
    const double heat = exp2((options->temperature_c - QUOTED_C) / DOUBLING_C);
    /* A packet spends a frame in the vertical register. The dark charge that it gains there is in
     * the measured black and noise, and the model will add it again. */
    const double register_e =
        (isnan(fit->dark_e_per_s) ? DARK_E_PER_S * heat : fit->dark_e_per_s) / FRAMES_PER_S;
    GString *text = g_string_new("# Fitted by ccdtg fit. What is not given here is the "
                                 "ICX252AQ's.\n[sensor]\nformat-version=1\n");
    g_string_append_printf(text, "name=%s\ntiming=progressive\n",
                           options->name ? options->name : "fitted");
    add_array(text, fit, options);
    add_key(text, "frame-rate", FRAMES_PER_S, "assumed");
    add_key(text, "bit-depth", fit->bit_depth, "");
    add_key(text, "pedestal",
            round(ldexp(fit->black_codes - register_e * fit->codes_per_e,
                        QUOTED_BITS - fit->bit_depth)),
            "at 12 bits");
    add_key(text, "conversion-gain", conversion_uv_per_e, "assumed; the next two follow from it");
    add_key(text, "millivolts-per-code",
            ldexp(conversion_uv_per_e / 1000 / fit->codes_per_e, fit->bit_depth - QUOTED_BITS),
            "at 12 bits");
    add_key(text, "saturation", fit->saturation_e * conversion_uv_per_e / 1000, "mV");
    add_key(text, "read-noise", sqrt(fmax(pow(fit->read_noise_e, 2) - register_e, 0)),
            "electrons, without the register's dark charge");
    add_key(text, "prnu", 100 * fit->prnu, "%");
    add_key(text, "nonlinearity", 100 * fit->nonlinearity, "%");
    add_key(text, "dark-current", fit->dark_e_per_s / heat, "electrons a second at 60 C");
    add_key(text, "defect-rate", defects_per_million(fit), "in a million");
    add_key(text, "shading", 0, "the images cannot tell it from uneven light");
    add_key(text, "color-shading", 0, "");
    return g_string_free(text, FALSE);
}

static void print_results(const PhotonTransfer *fit, const Options *options)
{
    const Result results[] = {
        {"codes-per-electron", fit->codes_per_e, ""},
        {"emva-gain", fit->standard_codes_per_e, "codes for each electron, by a straight line"},
        {"read-noise", fit->read_noise_e, "electrons"},
        {"saturation-capacity", fit->saturation_e, "electrons"},
        {"black-level", fit->black_codes, "codes"},
        {"bit-depth", fit->bit_depth, ""},
        {"prnu", 100 * fit->prnu, "%"},
        {"nonlinearity", 100 * fit->nonlinearity, "% at saturation"},
        {"dark-current", fit->dark_e_per_s, "electrons a second, as measured"},
        {"hot-pixels", (double)fit->hot_pixels, ""},
        {"dead-pixels", (double)fit->dead_pixels, ""},
        {"defect-rate", defects_per_million(fit), "in a million"},
    };
    JsonObject *object = options->json ? json_object_new() : NULL;
    for (const Result *result = results; result < results + G_N_ELEMENTS(results); result++) {
        if (object)
            json_set_number(object, result->key, result->value);
        else if (isnan(result->value))
            printf("%-20s not measured\n", result->key);
        else
            printf("%-20s %.5g%s%s\n", result->key, result->value, *result->unit ? " " : "",
                   result->unit);
    }
    for (guint i = 0; i < fit->warnings->len; i++)
        g_printerr("ccdtg: warning: %s\n", (const char *)fit->warnings->pdata[i]);
    if (fit->survey.lit.cell > 1 && g_str_equal(mosaic_of(fit, options), "none"))
        g_printerr("ccdtg: warning: the images show a mosaic, and the file has none; name it with "
                   "--mosaic\n");
    if (!object)
        return;
    json_object_set_string_member(object, "mosaic", mosaic_of(fit, options));
    json_print(object);
}

static bool save_plot(const PhotonTransfer *fit, const char *path, GError **error)
{
    static const Kind KIND = {.name = "photon transfer",
                              .x_label = "signal, codes",
                              .y_label = "temporal variance, codes squared"};
    g_auto(Findings) findings = {0};
    Curve *measured = findings_add_curve(&findings, "measured", CURVE_DOTS);
    for (guint i = 0; i < fit->points->len; i++) {
        const TransferPoint *point = &g_array_index(fit->points, TransferPoint, i);
        findings_add_point(measured, point->signal, point->variance);
    }
    Curve *modelled = findings_add_curve(&findings, "modelled", CURVE_LINE);
    for (int32_t i = 0; i <= MODEL_POINTS; i++) {
        const TransferPoint point =
            photon_transfer_model(fit, fit->saturation_e * i / MODEL_POINTS);
        findings_add_point(modelled, point.signal, point.variance);
    }
    findings_add_point(modelled, photon_transfer_model(fit, fit->saturation_e).signal,
                       fit->dark_variance);
    g_autofree char *svg = plot_svg(&KIND, &findings, NULL);
    return output_file_save(path, output_file_put_text, svg, error);
}

/* The camera reads the file first, so that none is written which it would refuse. */
static bool check_sensor_file(const char *text, GError **error)
{
    char *path = NULL;
    const int descriptor = interrupt_open_temporary(g_get_tmp_dir(), 0600, &path);
    if (descriptor < 0)
        return error_file(error, "cannot make a temporary file in \"%s\"", g_get_tmp_dir());
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    g_autoptr(GError) cause = NULL;
    const bool good = write(descriptor, text, strlen(text)) == (ssize_t)strlen(text) &&
                      ccdtg_settings_set(settings, "sensor-location", path, &cause);
    close(descriptor);
    interrupt_remove_temporary(path);
    const char *line = cause ? strstr(cause->message, "line ") : NULL;
    return good || error_value(error, "the fit makes no sensor: %s",
                               line ? strchr(line, ':') + 2 : "the disk is full");
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_auto(Options) options = {.temperature_c = 25};
    const GOptionEntry entries[] = {
        {"file", 'o', 0, G_OPTION_ARG_FILENAME, &options.path, "Write the sensor file here",
         "FILE"},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &options.plot,
         "Draw the photon transfer curve, measured and modelled", "FILE.svg"},
        {"mosaic", 0, 0, G_OPTION_ARG_STRING, &options.mosaic,
         "Of the images, such as rggb or none [guessed]", "CELL"},
        {"bit-depth", 0, 0, G_OPTION_ARG_INT, &options.bit_depth,
         "Of the ADC [the descriptor's, or guessed]", "N"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &options.name, "Of the sensor [fitted]", "NAME"},
        {"sensor-temperature", 0, 0, G_OPTION_ARG_DOUBLE, &options.temperature_c,
         "While the darks were taken, in degrees Celsius [25]", "NUMBER"},
        {"json", 0, 0, G_OPTION_ARG_NONE, &options.json, "Print JSON", NULL},
        {0},
    };
    g_auto(DataSet) set = {0};
    g_auto(PhotonTransfer) fit = {0};
    if (!command_parse(command, words, entries, NULL, 1, error) ||
        !output_file_setup(NULL, NULL, error) || !data_set_open(&set, (*words)[1], error) ||
        (options.bit_depth && (options.bit_depth < 8 || options.bit_depth > 16) &&
         !error_value(error, "--bit-depth takes 8 to 16")))
        return STATUS_ERROR;
    set.bit_depth = options.bit_depth ? options.bit_depth : set.bit_depth;
    if (!photon_transfer_fit(&fit, &set, error))
        return STATUS_ERROR;
    if (set.descriptor)
        output_file_protect(set.descriptor);
    for (guint i = 0; i < set.stacks->len; i++) {
        const GPtrArray *paths = g_array_index(set.stacks, Stack, i).paths;
        for (guint j = 0; j < paths->len; j++)
            output_file_protect(paths->pdata[j]);
    }
    g_autofree char *text = sensor_file_of(&fit, &options);
    if ((options.path && (!check_sensor_file(text, error) ||
                          !output_file_save(options.path, output_file_put_text, text, error))) ||
        (options.plot && !save_plot(&fit, options.plot, error)))
        return STATUS_ERROR;
    print_results(&fit, &options);
    return STATUS_OK;
}

const Command FIT_COMMAND = {.name = "fit",
                             .arguments = "DIR -o FILE",
                             .summary =
                                 "Write the sensor file that matches a real camera's measurements",
                             .details = "DIR is an EMVA 1288 data set, or a folder of raw pairs: "
                                        "darks, and flats at several levels.\n",
                             .run = run};
