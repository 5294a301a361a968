/* An EMVA 1288 data set by the standard's method I: steady light, and a rising exposure time. */

#include "analysis/acquire.h"
#include "image/mosaic.h"
#include "tools/output/output_file.h"

enum { STEPS = 50, TEMPORAL_IMAGES = 2, SPATIAL_IMAGES = 32, WIDEST = 320, TALLEST = 240 };

/* The share of the longest exposure at which the signal saturates. */
static const double SATURATES_AT = 0.9;
/* In light of 555 nm, where a watt is 683 lumens. */
static const double PHOTONS_PER_LUX_S_UM2 = 4090;

typedef struct {
    CcdtgSettings *settings;
    const char *folder;
    GString *descriptor;
    OutputFile *descriptor_file;
    CcdtgControls *controls;
    CcdtgCamera *camera;
    Still frame;
    Still image;
    CcdtgRectangle samples; /* the first sample's place in the frame, and their number */
    int32_t x_step, y_step;
    double luminance;
    guint64 images_written;
} Series;

/* The cell's first channel with a green filter, or else simply its first. */
static int32_t usual_channel(const Mosaic *mosaic)
{
    for (int32_t i = 0; i < mosaic->rows * mosaic->columns; i++) {
        const int32_t channel = mosaic_at(mosaic, i % mosaic->columns, i / mosaic->columns);
        if (mosaic_has_filter(mosaic, channel, "G"))
            return channel;
    }
    return mosaic_at(mosaic, 0, 0);
}

static bool find_channel(Series *series, const CcdtgFacts *facts, const char *wanted,
                         GError **error)
{
    const Mosaic mosaic = mosaic_of(facts);
    const int32_t usual = usual_channel(&mosaic);
    series->x_step = mosaic.columns;
    series->y_step = MAX(mosaic.rows, facts->fields);
    const int32_t width = MIN(facts->width / series->x_step, WIDEST);
    const int32_t height = MIN(facts->height / series->y_step, TALLEST);
    const int32_t left = (facts->width / series->x_step - width) / 2 * series->x_step;
    const int32_t top = (facts->height / series->y_step - height) / 2 * series->y_step;
    for (int32_t i = 0; i < series->x_step * series->y_step; i++) {
        const int32_t index = mosaic_at(&mosaic, i % series->x_step, i / series->x_step);
        const char *channel = mosaic.channels[index];
        if (wanted ? g_ascii_strcasecmp(channel, wanted) == 0 : index == usual) {
            series->samples = (CcdtgRectangle){left + i % series->x_step, top + i / series->x_step,
                                               width, height};
            g_string_append_printf(series->descriptor, "# ccdtg %s, mode %s, channel %s\n",
                                   facts->sensor, facts->mode, channel);
            return true;
        }
    }
    return error_value(error, "sensor %s in mode %s has no channel \"%s\"; its mosaic is %s",
                       facts->sensor, facts->mode, wanted, facts->cfa);
}

/* Seeking restarts the camera under the new conditions. It seeks forwards, so that each image has
 * its own noise. */
static void set_conditions(Series *series, double exposure_ns, double luminance)
{
    ccdtg_settings_set_number(series->settings, "exposure-time", (double)(uint64_t)exposure_ns,
                              NULL);
    ccdtg_settings_set_number(series->settings, "luminance", MIN(luminance, 1e7), NULL);
    ccdtg_controls_configure(series->controls, series->settings);
    ccdtg_controls_seek(series->controls, ccdtg_camera_next_time_ns(series->camera));
}

static bool take_image(Series *series, double *mean, GError **error)
{
    const CcdtgRectangle samples = series->samples;
    do {
        if (!acquire_still(&series->frame, series->camera, ccdtg_controls_advance(series->controls),
                           CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RAW_CODES, error))
            return false;
    } while (!series->frame.facts.field[samples.y % series->frame.facts.fields].valid);

    *mean = 0;
    for (int32_t y = 0; y < samples.height; y++) {
        const uint16_t *line =
            still_row(&series->frame, samples.y + y * series->y_step) + samples.x;
        for (int32_t x = 0; x < samples.width; x++) {
            still_row(&series->image, y)[x] = line[x * series->x_step];
            *mean += (double)line[x * series->x_step] / (samples.width * samples.height);
        }
    }
    return true;
}

static bool find_luminance(Series *series, double longest_ns, GError **error)
{
    /* Each round aims at half of saturation, so that it does not clip, and then corrects the
     * estimate. */
    series->luminance = 1;
    for (int32_t round = 0; round < 3; round++) {
        double mean = 0;
        set_conditions(series, longest_ns * SATURATES_AT, series->luminance / 2);
        if (!take_image(series, &mean, error))
            return false;
        const CcdtgFacts *facts = &series->frame.facts;
        series->luminance *=
            (facts->white_level - facts->black_level) / 2.0 / MAX(mean - facts->black_level, 1);
    }
    return true;
}

/* An older descriptor is removed before the first of its images is replaced. */
static bool write_image(Series *series, const char *name, GError **error)
{
    g_autofree char *path = g_build_filename(series->folder, "images", name, NULL);
    g_autoptr(OutputFile) file = output_file_open(path, error);
    return file && output_file_write(file, still_write_png, &series->image, error) &&
           output_file_withdraw(series->descriptor_file, error) && output_file_commit(file, error);
}

static bool write_point(Series *series, double exposure_ns, bool lit, int32_t images,
                        GError **error)
{
    CcdtgPlan plan;
    set_conditions(series, exposure_ns, lit ? series->luminance : 0);
    if (!ccdtg_plan(series->settings, &plan, error))
        return false;
    const double lux = G_PI * MIN(series->luminance, 1e7) / (4 * plan.f_number * plan.f_number);
    g_string_append_printf(series->descriptor, "%c %" G_GUINT64_FORMAT, lit ? 'b' : 'd',
                           plan.exposure_ns);
    if (lit)
        g_string_append_printf(series->descriptor, " %.3f",
                               lux * (double)plan.exposure_ns / 1e9 * plan.sample_area_um2 *
                                   PHOTONS_PER_LUX_S_UM2);
    g_string_append_c(series->descriptor, '\n');

    for (int32_t i = 0; i < images; i++) {
        g_autofree char *name =
            g_strdup_printf("image%03" G_GUINT64_FORMAT ".png", series->images_written++);
        double mean = 0;
        if (!take_image(series, &mean, error) || !write_image(series, name, error))
            return false;
        g_string_append_printf(series->descriptor, "i images/%s\n", name);
        command_progress("images", series->images_written,
                         2 * (STEPS * TEMPORAL_IMAGES + SPATIAL_IMAGES));
    }
    return true;
}

static bool write_points(Series *series, double longest_ns, GError **error)
{
    for (int32_t step = 1; step <= STEPS; step++) {
        const double exposure_ns = longest_ns * step / STEPS;
        const bool half_saturated = step == (int32_t)(STEPS * SATURATES_AT / 2);
        for (int32_t lit = 1; lit >= 0; lit--) {
            if (!write_point(series, exposure_ns, lit, TEMPORAL_IMAGES, error) ||
                (half_saturated && !write_point(series, exposure_ns, lit, SPATIAL_IMAGES, error)))
                return false;
        }
    }
    return true;
}

static bool write_data_set(Series *series, const char *channel, GError **error)
{
    CcdtgFacts facts;
    CcdtgPlan plan;
    /* The standard's light is even and passes no lens, and the exposures are ours to set. */
    static const char *const FIXED[][2] = {
        {"scene", "flat"},          {"scene-location", ""},
        {"script-location", ""},    {"second-illuminant", "none"},
        {"vignetting", "0"},        {"flare", "0"},
        {"auto-exposure", "false"}, {"auto-focus", "false"}};
    for (size_t i = 0; i < G_N_ELEMENTS(FIXED); i++)
        ccdtg_settings_set(series->settings, FIXED[i][0], FIXED[i][1], NULL);
    if (!ccdtg_plan(series->settings, &plan, error) ||
        !ccdtg_expected_facts(series->settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE,
                              CCDTG_PIXELS_RAW_CODES, &facts, error) ||
        !find_channel(series, &facts, channel, error))
        return false;
    g_string_append_printf(series->descriptor, "v 4.0\nn %d %d %d\n", facts.bit_depth,
                           series->samples.width, series->samples.height);
    series->image.pixel_aspect = (CcdtgFraction){1, 1};
    ccdtg_image_init(&series->image.image, CCDTG_PIXELS_RAW_CODES, series->samples.width,
                     series->samples.height, g_new(uint16_t, (gsize)WIDEST * TALLEST));

    /* The longest exposure stays within one field, where the shutter can be set line by line. */
    const CcdtgFraction rate = plan.format.frame_rate;
    const double longest_ns = 0.95e9 * rate.denominator / rate.numerator / plan.format.fields;
    g_autofree char *images = g_build_filename(series->folder, "images", NULL);
    g_autofree char *path = g_build_filename(series->folder, "EMVA1288descriptor.txt", NULL);
    series->controls = ccdtg_controls_new(series->settings, NULL);
    series->camera = ccdtg_controls_start(series->controls, NULL, error);
    if (!series->camera || !output_file_make_folder(images, error))
        return false;
    g_autoptr(OutputFile) file = output_file_open(path, error);
    series->descriptor_file = file;
    return file && find_luminance(series, longest_ns, error) &&
           write_points(series, longest_ns, error) &&
           output_file_write(file, output_file_put_text, series->descriptor->str, error) &&
           output_file_commit(file, error);
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_autofree char *folder = NULL;
    g_autofree char *channel = NULL;
    const GOptionEntry entries[] = {
        {"folder", 'o', 0, G_OPTION_ARG_FILENAME, &folder, "Where to write; it is made if need be",
         "DIR"},
        {"channel", 0, 0, G_OPTION_ARG_STRING, &channel,
         "The colour to measure, such as R or Mg+Ye [the first with G]", "NAME"},
        {0},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    if (!command_parse(command, words, entries, settings, 0, error) ||
        (!folder && !error_value(error, "give a folder for the data set with -o")) ||
        !output_file_setup(settings, NULL, error))
        return STATUS_ERROR;

    g_autoptr(GString) descriptor = g_string_new(NULL);
    Series series = {.settings = settings, .folder = folder, .descriptor = descriptor};
    const bool written = write_data_set(&series, channel, error);
    ccdtg_controls_free(series.controls);
    still_clear(&series.frame);
    still_clear(&series.image);
    return written ? STATUS_OK : STATUS_ERROR;
}

const Command EMVA_COMMAND = {
    .name = "emva",
    .has_own_scenes = true,
    .arguments = "-o DIR",
    .summary = "Write an EMVA 1288 data set",
    .details =
        "It holds EMVA1288descriptor.txt, and PNG images of unshifted ADC codes: one colour "
        "channel\n"
        "of one field, from the middle of the picture. The command sets the scene, light and "
        "shutter.\n",
    .run = run};
