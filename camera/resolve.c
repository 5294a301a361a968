#include "camera/resolve.h"

#include <math.h>

#include "camera/geometry.h"
#include "camera/settings/isp_settings.h"
#include "scene/charts.h"
#include "scene/light.h"
#include "sensor/fixed_pattern.h"
#include "sensor/substrate.h"
#include "support/error.h"

static const double PERCENT = 0.01;
static const double DEFAULT_EXPOSURE_S = 1.0 / 250;
/* The data sheet's smear measurement gives this with the catalogue's own `smear` parameter. */
static const double TYPICAL_SMEAR_PERCENT = 0.007;

static const char *const MODE_CONFLICT[] = {"sensor", "mode", NULL};
static const char *const STANDARD_CONFLICT[] = {"sensor", "standard", NULL};
static const char *const SHUTTER_CONFLICT[] = {"sensor", "mechanical-shutter", NULL};

static const SensorPart *choose_part(const CcdtgSettings *settings)
{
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
    if (settings->mechanical_shutter && !part->mechanical_shutter)
        return error_combination(
            error, "sensor %s has no mechanical shutter; that needs sensor=%s mode=frame",
            part->name, catalogue_default(MODE_FRAME, STANDARD_PAL)->name);
    if (scan->mode == MODE_AF1 || scan->mode == MODE_AF2)
        scan->af_shift =
            settings->af_shift < 0 ? geometry_centred_af_shift(part, *scan) : settings->af_shift;
    resolved->request = request;
    resolved->drive = part->board->firmware->plan(part->board, &request);
    return true;
}

static void override(double *figure, double setting, double per_unit)
{
    if (setting >= 0)
        *figure = setting * per_unit;
}

static SensorParameters parameters_for(const SensorPart *part, const SensorParameters *given)
{
    SensorParameters parameters = catalogue_typical_parameters(part);
    override(&parameters.sensitivity_mv_per_s, given->sensitivity_mv_per_s,
             1 / part->levels->quoted_exposure_s);
    override(&parameters.conversion_uv_per_e, given->conversion_uv_per_e, 1);
    override(&parameters.read_noise_e, given->read_noise_e, 1);
    override(&parameters.saturation_mv, given->saturation_mv, 1);
    override(&parameters.dark_e_per_s, given->dark_e_per_s, 1);
    override(&parameters.dark_shading, given->dark_shading, PERCENT);
    override(&parameters.smear, given->smear, parameters.smear / TYPICAL_SMEAR_PERCENT);
    override(&parameters.prnu, given->prnu, PERCENT);
    override(&parameters.defects_per_million, given->defects_per_million, 1);
    override(&parameters.shading, given->shading, PERCENT);
    override(&parameters.colour_shading, given->colour_shading, PERCENT);
    override(&parameters.field_imbalance, given->field_imbalance, PERCENT);
    override(&parameters.line_imbalance, given->line_imbalance, PERCENT);
    override(&parameters.lag, given->lag, PERCENT);
    return parameters;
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

/* These settings' ranges reach down to a value that means "automatic", so their true minima are
 * checked here. */
static bool check_minima(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    static const char *const NAMES[][3] = {
        {"f-number"}, {"sensitivity", "sensor"}, {"conversion-gain"}, {"saturation"}, {"vsub"}};
    static const double MINIMA[] = {0.5, 0.01, 0.01, 1, 5};
    const Conditions *conditions = &resolved->conditions;
    const SensorParameters *parameters = &conditions->parameters;
    const double values[] = {conditions->f_number,
                             parameters->sensitivity_mv_per_s *
                                 conditions->part->levels->quoted_exposure_s,
                             parameters->conversion_uv_per_e, parameters->saturation_mv,
                             settings->vsub_v > 0 ? settings->vsub_v : INFINITY};
    for (size_t i = 0; i < G_N_ELEMENTS(NAMES); i++) {
        resolved->conflict = NAMES[i];
        if (values[i] < MINIMA[i])
            return error_combination(error, "%s=%g is too small: the least is %g", NAMES[i][0],
                                     values[i], MINIMA[i]);
    }
    return true;
}

static bool check_isp(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    static const char *const GAINS_CONFLICT[] = {"wb-gains", "wb-mode", "sensor", "mode", NULL};
    static const char *const MATRIX_CONFLICT[] = {"color-matrix", "sensor", "mode", NULL};
    static const char *const FLAT_CONFLICT[] = {"flat-field-location", "sensor", "mode", "standard",
                                                NULL};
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

static bool resolve(const CcdtgSettings *settings, Resolved *resolved, GError **error)
{
    const SensorPart *part = choose_part(settings);
    *resolved = (Resolved){0};
    if (!plan_drive(settings, part, resolved, error))
        return false;
    resolved->format = geometry_format(part, resolved->drive.scan, resolved->drive.rate);
    resolved->conditions = (Conditions){
        .part = part,
        .parameters = parameters_for(part, &settings->overrides),
        .flaws = flaws_for(settings->flaws),
        .effects = settings->effects & ~settings->disabled_effects,
        .seed = settings->seed,
        .temperature_c = settings->temperature_c,
        .vsub_error_v =
            settings->vsub_v > 0 ? substrate_error_v(settings->seed, settings->vsub_v) : 0,
        .lighting = lighting_for(settings),
        .light_filter = (LightFilter)settings->light_filter,
        .f_number = settings->f_number != 0
                        ? settings->f_number
                        : STANDARD_F_NUMBER *
                              sqrt(DEFAULT_EXPOSURE_S / catalogue_standard_exposure_s(part)),
        .defocus_um = settings->defocus_um,
        .lens = lens_for(settings->lens),
        .gain_db = settings->gain_db,
        .bit_depth = (int32_t)settings->bit_depth,
        .pedestal = (int32_t)settings->pedestal,
        .analog_clamp = settings->analog_clamp,
    };
    return check_minima(settings, resolved, error) && check_isp(settings, resolved, error);
}

/* A user may not know that the preset had a hand in a conflict. */
static void blame_preset(const CcdtgSettings *settings, const char *const *conflict, GError **error)
{
    for (; error && *error && settings->preset && *conflict; conflict++) {
        const Setting *setting = setting_named(*conflict);
        const bool is_initial = setting_is_text(setting)
                                    ? !setting_load_text(setting, settings)
                                    : setting_load(setting, settings) == setting->info.initial;
        if (settings->given[setting - setting_table()] || is_initial)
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
                           geometry_line_rows(&resolved.format, 0).count,
    };
    return true;
}

GArray *ccdtg_defects(const CcdtgSettings *settings, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return NULL;
    const Conditions *conditions = &resolved.conditions;
    g_autoptr(GArray) found = fixed_pattern_defects(conditions->part, conditions->seed,
                                                    conditions->parameters.defects_per_million);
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
