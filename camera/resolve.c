#include "camera/resolve.h"

#include <math.h>

#include "camera/geometry.h"
#include "camera/settings/isp_settings.h"
#include "scene/charts.h"
#include "scene/light.h"
#include "sensor/figures.h"
#include "sensor/fixed_pattern.h"
#include "sensor/substrate.h"
#include "support/error.h"

static const double PERCENT = 0.01;
static const double DEFAULT_EXPOSURE_S = 1.0 / 250;

static const char *const MODE_CONFLICT[] = {"sensor", "sensor-location", "mode", NULL};
static const char *const STANDARD_CONFLICT[] = {"sensor", "sensor-location", "standard", NULL};
static const char *const SHUTTER_CONFLICT[] = {"sensor", "sensor-location", "mechanical-shutter",
                                               NULL};
static const char *const SCAN_CONFLICT[] = {"binning", "partial-scan-height", "partial-scan-start",
                                            "sensor",  "sensor-location",     NULL};

static const SensorPart *choose_part(const CcdtgSettings *settings)
{
    if (settings->files.sensor)
        return settings->files.sensor;
    if (settings->sensor != SENSOR_AUTO)
        return catalogue_at(settings->sensor);
    return catalogue_default(settings->family ? settings->family->modes[0] : (Mode)settings->mode,
                             settings->standard == STANDARD_CHOICE_NTSC ? STANDARD_NTSC
                                                                        : STANDARD_PAL);
}

static bool choose_mode(const CcdtgSettings *settings, const SensorPart *part, Mode *mode,
                        GError **error)
{
    *mode = settings->mode == MODE_AUTO ? part->modes[0] : (Mode)settings->mode;
    if (catalogue_has_mode(part, *mode))
        return true;

    g_autoptr(GString) modes = g_string_new(NULL);
    for (const Mode *other = part->modes; *other; other++)
        g_string_append_printf(modes, "%s%s", modes->len ? ", " : "", mode_name(*other));
    const char *name = mode_name(*mode);
    return error_combination(
        error, "sensor %s has no mode %s: its modes are %s; %s needs a sensor such as %s",
        part->name, name, modes->str, name, catalogue_default(*mode, STANDARD_PAL)->name);
}

static bool choose_standard(const CcdtgSettings *settings, const SensorPart *part,
                            Standard *standard, GError **error)
{
    const bool ntsc = settings->standard == STANDARD_CHOICE_AUTO
                          ? !catalogue_has_standard(part, STANDARD_PAL)
                          : settings->standard == STANDARD_CHOICE_NTSC;
    *standard = ntsc ? STANDARD_NTSC : STANDARD_PAL;
    return catalogue_has_standard(part, *standard) ||
           error_combination(error,
                             "sensor %s is made for standard %s only; %s needs a sensor such as %s",
                             part->name, ntsc ? "pal" : "ntsc", ntsc ? "ntsc" : "pal",
                             catalogue_default(part->modes[0], *standard)->name);
}

static bool choose_progressive_scan(const CcdtgSettings *settings, const SensorPart *part,
                                    Scan *scan, GError **error)
{
    const SensorArray *array = part->array;
    const int32_t binning = (int32_t)settings->binning;
    const int32_t rows = (int32_t)settings->partial_scan_height;
    if (!array->progressive)
        return (binning == 1 && rows == 0) ||
               error_combination(
                   error,
                   "sensor %s has no %s; that needs a sensor-location with timing=progressive",
                   part->name, binning > 1 ? "binning" : "partial scan");
    if (binning == 3)
        return error_combination(error, "binning is 1, 2 or 4");
    *scan = (Scan){.mode = MODE_FRAME, .af_shift = -1, .binning = binning, .rows = rows};
    if (rows == 0)
        return true;
    if (rows % (2 * binning) != 0 || rows < 4 * binning)
        return error_combination(error, "partial-scan-height=%d must be a multiple of %d, from %d",
                                 rows, 2 * binning, 4 * binning);
    const int32_t spare = array->picture_height - rows;
    const int32_t start =
        settings->partial_scan_start < 0 ? spare / 8 * 4 : settings->partial_scan_start;
    scan->first_row = geometry_picture_photosites(array).y + start;
    return (spare >= 0 && start <= spare) ||
           error_combination(
               error, "a partial scan of %d rows from row %d ends below the %d rows of sensor %s",
               rows, MAX(start, 0), array->picture_height, part->name);
}

static bool plan_drive(const CcdtgSettings *settings, const SensorPart *part, Resolved *resolved,
                       GError **error)
{
    DriveRequest request = {.scan.af_shift = -1,
                            .exposure_ns = settings->exposure_ns,
                            .mechanical_shutter = settings->mechanical_shutter,
                            .oscillator_hz = settings->oscillator_hz};
    Scan *scan = &request.scan;
    resolved->conflict = MODE_CONFLICT;
    if (!choose_mode(settings, part, &scan->mode, error))
        return false;
    resolved->conflict = STANDARD_CONFLICT;
    if (!choose_standard(settings, part, &scan->standard, error))
        return false;
    resolved->conflict = SHUTTER_CONFLICT;
    if (settings->mechanical_shutter && !part->mechanical_shutter && part->file)
        return error_combination(
            error, "sensor %s has no mechanical shutter; set mechanical-shutter=false", part->name);
    if (settings->mechanical_shutter && !part->mechanical_shutter)
        return error_combination(
            error, "sensor %s has no mechanical shutter; that needs sensor=%s mode=frame",
            part->name, catalogue_default(MODE_FRAME, STANDARD_PAL)->name);
    resolved->conflict = SCAN_CONFLICT;
    if (!choose_progressive_scan(settings, part, scan, error))
        return false;
    if (scan->mode == MODE_AF1 || scan->mode == MODE_AF2)
        scan->af_shift =
            settings->af_shift < 0 ? geometry_centred_af_shift(part, *scan) : settings->af_shift;
    resolved->request = request;
    resolved->drive = part->board->firmware->plan(part->board, &request);
    return true;
}

static Lighting lighting_for(const CcdtgSettings *settings)
{
    Lighting lighting = {{settings->illuminant, settings->second_illuminant},
                         {settings->kelvin, settings->second_kelvin},
                         settings->files.measured_light};
    /* The RGB model has neither a second light nor metamers. A black body is its nearest kin. */
    const bool needs_spectra = settings->second_illuminant ||
                               (settings->scene == SCENE_METAMERS && !settings->scene_location);
    if (settings->illuminant_location)
        lighting.kinds[0] = ILLUMINANT_MEASURED;
    else if (needs_spectra && !settings->illuminant)
        lighting.kinds[0] = ILLUMINANT_BLACKBODY;
    return lighting;
}

static LensFlaws lens_for(LensFlaws lens)
{
    lens.distortion *= PERCENT;
    lens.vignetting *= PERCENT;
    lens.flare *= PERCENT;
    return lens;
}

static SensorFlaws flaws_for(SensorFlaws flaws)
{
    flaws.crosstalk *= PERCENT;
    flaws.nonlinearity *= PERCENT;
    return flaws;
}

static FrontEnd front_end_for(FrontEnd front_end, const SensorPart *part, const DrivePlan *drive)
{
    /* An output that is clocked faster than this is taken to be faster in proportion. */
    const double shortest_pixel_ns = 32;
    const ScanLayout layout = part->board->firmware->layout(part->board, drive->scan);
    const SensorArray *array = part->array;
    front_end.pixel_ns = clock_duration_s(drive->rate, layout.pixel_ck) * 1e9;
    front_end.settling_ns *= MIN(front_end.pixel_ns / shortest_pixel_ns, 1);
    front_end.pulses = layout.sampling;

    /* With no clamp pulse, or one that misses a sensor file's optical black, all of that counts. */
    const int32_t black = array->width - array->effective.x - array->effective.width;
    const double sampled = layout.sampling.starts[SAMPLE_DATA] + layout.sampling.width;
    const int32_t from =
        (int32_t)(sampled +
                  (double)(layout.h_stop_ck - layout.sampling.clamp_start_ck) / layout.pixel_ck);
    const int32_t until =
        (int32_t)(sampled +
                  (double)(layout.h_stop_ck - layout.sampling.clamp_end_ck) / layout.pixel_ck);
    const bool hits = until < from && from <= black;
    front_end.clamp_from_end = hits ? from : black;
    front_end.clamp_until_end = hits ? until : 0;
    return front_end;
}

static bool check_signals(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    static const char *const DELAY_CONFLICTS[SAMPLED_LEVELS][5] = {
        {"shp-delay", "sensor", "sensor-location", "oscillator"},
        {"shd-delay", "sensor", "sensor-location", "oscillator"}};
    static const char *const ADC_CONFLICT[] = {"adc-timing", "sensor", "sensor-location", NULL};
    static const char *const COMPOSITE_CONFLICT[] = {"output", "sensor", "sensor-location", "mode",
                                                     NULL};
    const SensorPart *part = resolved->conditions.part;
    const FrontEnd *front_end = &resolved->conditions.front_end;
    for (SampledLevel level = 0; level < SAMPLED_LEVELS; level++) {
        resolved->conflict = DELAY_CONFLICTS[level];
        if (fabs(front_end->delays_ns[level]) > front_end->pixel_ns)
            return error_combination(error,
                                     "%s=%g is more than a pixel of sensor %s, which lasts %.1f ns",
                                     DELAY_CONFLICTS[level][0], front_end->delays_ns[level],
                                     part->name, front_end->pixel_ns);
    }
    resolved->conflict = ADC_CONFLICT;
    if (front_end->adc_timing && !part->board->wiring->adc_phase)
        return error_combination(
            error, "the chips of sensor %s have no ADCLK, so adc-timing needs a sensor such as %s",
            part->name, catalogue_default(MODE_DRAFT, STANDARD_PAL)->name);
    resolved->conflict = COMPOSITE_CONFLICT;
    return settings->output != CCDTG_OUTPUT_COMPOSITE || resolved->format.interlaced ||
           error_combination(error,
                             "sensor %s has no composite output, since its chips make no "
                             "television sync; use a video sensor such as %s",
                             part->name, catalogue_default(MODE_FIELD, STANDARD_PAL)->name);
}

/* These settings' ranges reach down to a value that means "automatic", so their true minima are
 * checked here. */
static bool check_minima(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    static const char *const NAMES[][2] = {
        {"f-number"}, {"sensitivity"}, {"conversion-gain"}, {"saturation"}, {"vsub"}};
    static const double MINIMA[] = {LEAST_F_NUMBER, 0.01, 0.01, 1, 5};
    const SensorParameters *given = &settings->overrides;
    const double values[] = {settings->f_number > 0 ? settings->f_number : -1,
                             given->sensitivity_mv_per_s, given->conversion_uv_per_e,
                             given->saturation_mv, settings->vsub_v > 0 ? settings->vsub_v : -1};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        resolved->conflict = NAMES[i];
        if (values[i] >= 0 && values[i] < MINIMA[i])
            return error_combination(error, "%s=%g is too small: the least is %g", NAMES[i][0],
                                     values[i], MINIMA[i]);
    }
    return true;
}

static bool check_isp(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    static const char *const GAINS_CONFLICT[] = {"wb-gains", "wb-mode", "sensor", "sensor-location",
                                                 "mode",     "binning", NULL};
    static const char *const MATRIX_CONFLICT[] = {"color-matrix", "sensor",  "sensor-location",
                                                  "mode",         "binning", NULL};
    static const char *const FLAT_CONFLICT[] = {
        "flat-field-location", "sensor", "sensor-location", "binning",
        "partial-scan-height", "mode",   "standard",        NULL};
    const CcdtgFormat *format = &resolved->format;
    const FlatFrame *flat = settings->files.flat_frame;
    resolved->conflict = FLAT_CONFLICT;
    if (flat && (flat->width != format->total.width || flat->height != format->total.height))
        return error_combination(error,
                                 "the flat frame is %dx%d, and sensor %s in mode %s needs its "
                                 "total area of %dx%d",
                                 flat->width, flat->height, format->sensor, format->mode,
                                 format->total.width, format->total.height);
    if (settings->wb_mode != WB_MANUAL && !settings->color_matrix)
        return true;

    const Mosaic mosaic = geometry_mosaic(format);
    ColourCorrection unused;
    resolved->conflict = GAINS_CONFLICT;
    if (settings->wb_mode == WB_MANUAL && !isp_settings_gains(settings, &mosaic, &unused, error))
        return false;
    resolved->conflict = MATRIX_CONFLICT;
    return isp_settings_matrix(settings, &mosaic, &unused, error);
}

/* White comes out as white at the default speed, as far as the iris reaches. */
static double automatic_f_number(const SensorPart *part)
{
    const double wanted =
        STANDARD_F_NUMBER * sqrt(DEFAULT_EXPOSURE_S / catalogue_standard_exposure_s(part));
    return CLAMP(wanted, LEAST_F_NUMBER, MOST_F_NUMBER);
}

static bool resolve(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    const SensorPart *part = choose_part(settings);
    *resolved = (Resolved){0};
    if (!plan_drive(settings, part, resolved, error))
        return false;
    resolved->format = geometry_format(part, resolved->drive.scan, resolved->drive.rate);
    if (part->array->progressive && geometry_mosaic(&resolved->format).channel_count == 2)
        return error_combination(
            error,
            "binning=%u leaves two colours of the mosaic of sensor %s, which make no picture%s",
            settings->binning, part->name,
            settings->partial_scan_height
                ? "; a partial scan must start at a whole cell of the mosaic"
                : "");
    resolved->conditions = (Conditions){
        .part = part,
        .parameters = sensor_figures_override(part, settings->overrides),
        .flaws = flaws_for(settings->flaws),
        .effects = settings->effects & ~settings->disabled_effects,
        .seed = settings->seed,
        .fast_noise = settings->noise == NOISE_CHOICE_FAST,
        .temperature_c = settings->temperature_c,
        .vsub_error_v =
            settings->vsub_v > 0 ? substrate_error_v(settings->seed, settings->vsub_v) : 0,
        .lighting = lighting_for(settings),
        .light_filter = (LightFilter)settings->light_filter,
        .f_number = settings->f_number != 0 ? settings->f_number : automatic_f_number(part),
        .defocus_um = settings->defocus_um,
        .lens = lens_for(settings->lens),
        .gain_db = settings->gain_db,
        .bit_depth = (int32_t)settings->bit_depth,
        .pedestal = (int32_t)settings->pedestal,
        .analog_clamp = settings->analog_clamp,
        .front_end = front_end_for(settings->front_end, part, &resolved->drive),
    };
    return check_minima(settings, resolved, error) && check_signals(settings, resolved, error) &&
           check_isp(settings, resolved, error);
}

/* A user may not know that the preset had a hand in a conflict. */
static void blame_preset(const CcdtgSettings *settings, const char *const *conflict, GError **error)
{
    for (; error && *error && settings->preset && *conflict; conflict++) {
        const Setting *setting = setting_named(*conflict);
        const bool is_initial = setting_is_text(setting)
                                    ? !setting_load_text(setting, settings)
                                    : setting_load(setting, settings) == setting->info.initial;
        if (settings->given[setting - setting_table()] || is_initial ||
            (SETTING_IS(setting, sensor) && settings->files.sensor))
            continue;
        g_autofree char *value = ccdtg_settings_get(settings, *conflict);
        g_autoptr(GError) cause = g_steal_pointer(error);
        error_combination(error,
                          "%s (%s=%s comes from the preset \"%s\", and you can set it yourself)",
                          cause->message, *conflict, value, settings->preset);
    }
}

bool resolve_settings(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    const bool good = resolve(settings, resolved, error);
    if (!good)
        blame_preset(settings, resolved->conflict, error);
    return good;
}

bool ccdtg_plan(const CcdtgSettings *settings, CcdtgPlan *plan, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return false;
    *plan = (CcdtgPlan){
        .format = resolved.format,
        .f_number = resolved.conditions.f_number,
        .exposure_ns = (uint64_t)clock_duration_ns(resolved.drive.rate, resolved.drive.exposure),
        .exposure_clamped = resolved.drive.clamped,
        .sample_area_um2 = resolved.conditions.part->cell_width_um *
                           resolved.conditions.part->cell_height_um *
                           geometry_sample_photosites(&resolved.format),
    };
    return true;
}

GArray *ccdtg_defects(const CcdtgSettings *settings, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return NULL;
    resolved.conditions.effects |= EFFECT_DEFECTS;
    g_autoptr(GArray) found = fixed_pattern_defects(&resolved.conditions);
    GArray *defects = g_array_sized_new(FALSE, FALSE, sizeof(CcdtgDefect), found->len);
    for (guint i = 0; i < found->len; i++) {
        const Defect *defect = &g_array_index(found, Defect, i);
        const CcdtgDefect listed = {defect->x, defect->row, defect->dark_factor > 0};
        g_array_append_val(defects, listed);
    }
    return defects;
}

const char *ccdtg_vsub_code(const CcdtgSettings *settings, double *volts)
{
    const VsubCode code = substrate_code(settings->seed);
    if (volts)
        *volts = code.volts;
    return code.code;
}
