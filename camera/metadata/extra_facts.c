/* The facts of the light, the lens and the automatic modes. A frame has them only if its settings
 * use those, so that the facts of other frames stay as programs and stored files know them. */
#include "image/extra_facts.h"
#include "camera/facts.h"
#include "camera/geometry.h"
#include "camera/read.h"
#include "camera/settings/built_in_files.h"
#include "support/portable_math.h"

static const char *name_of(IlluminantKind kind)
{
    const CcdtgChoice *choice = ccdtg_setting_named("illuminant")->choices;
    while (choice->name && choice->value != kind)
        choice++;
    return choice->name ? choice->name : "measured";
}

static void add_lights(CcdtgExtraFacts *facts, const Lighting *lighting, const ColourModel *colour)
{
    static const char *const NAMES[LIGHTS][2] = {{"illuminant", "illuminant-xy"},
                                                 {"second-illuminant", "second-illuminant-xy"}};
    for (int32_t light = 0; light < LIGHTS && lighting->kinds[light]; light++) {
        const Vector3 xyz = colour->white_xyz[light];
        const Vector3 xy = vector_scale(xyz, 1 / (xyz.v[0] + xyz.v[1] + xyz.v[2]));
        extra_facts_add_text(facts, NAMES[light][0], name_of(lighting->kinds[light]));
        extra_facts_add_numbers(facts, NAMES[light][1], xy.v, 2);
    }
}

static void add_calibrations(CcdtgExtraFacts *facts, const CcdtgFormat *format,
                             const Conditions *conditions, const ColourModel *colour)
{
    static const char *const NAMES[FIXED_CALIBRATIONS][2] = {
        [CALIBRATION_A] = {"white-balance-a", "color-matrix-a"},
        [CALIBRATION_D65] = {"white-balance-d65", "color-matrix-d65"}};
    for (int32_t i = 0; i < FIXED_CALIBRATIONS; i++) {
        CcdtgFacts fixed = {0};
        facts_balance(&fixed, format, conditions, &colour->fixed[i]);
        extra_facts_add_numbers(facts, NAMES[i][0], fixed.white_balance, CCDTG_MOST_CHANNELS);
        extra_facts_add_numbers(facts, NAMES[i][1], fixed.color_matrix,
                                sizeof fixed.color_matrix / sizeof(double));
    }
}

static void add_lens(CcdtgExtraFacts *facts, const CcdtgSettings *settings,
                     const Conditions *conditions)
{
    const LensFlaws *lens = &settings->lens;
    const struct {
        const char *name;
        double value;
    } figures[] = {
        {"olpf", lens->olpf_px},
        {"distortion", lens->distortion},
        {"lateral-color", lens->lateral_colour_px},
        {"corner-blur", lens->corner_blur_px},
        {"flare", lens->flare},
        {"vignetting", lens->vignetting},
        {"vignetting-loss", 100 * (1 - portable_exp2(-lens_vignetting_stops(conditions)))},
        {"focus-offset", lens->focus_offset_um},
    };
    bool flawed = false;
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        flawed |= figures[i].value != 0;
    for (size_t i = 0; flawed && i < G_N_ELEMENTS(figures); i++)
        extra_facts_add_numbers(facts, figures[i].name, &figures[i].value, 1);
}

static void add_sensor_file(CcdtgExtraFacts *facts, const CcdtgSettings *settings,
                            const CcdtgFormat *format, const SensorArray *array)
{
    if (!settings->sensor_location)
        return;
    g_autofree char *path =
        built_in_file_text(setting_named("sensor-location"), settings->sensor_location)
            ? g_strdup(settings->sensor_location)
            : g_canonicalize_filename(settings->sensor_location, NULL);
    g_autofree char *shown = g_filename_display_name(path);
    extra_facts_add_text(facts, "sensor-location", g_intern_string(shown));
    const int32_t picture_row = geometry_picture_photosites(array).y;
    const double scan[] = {geometry_binning(format), geometry_first_row(format) - picture_row,
                           format->total.height * geometry_binning(format)};
    if (array->progressive)
        extra_facts_add_numbers(facts, "binning", &scan[0], 1);
    if (geometry_first_row(format) < 0)
        return;
    extra_facts_add_numbers(facts, "partial-scan-start", &scan[1], 1);
    extra_facts_add_numbers(facts, "partial-scan-height", &scan[2], 1);
}

static CcdtgExtraFacts *describe(const CcdtgSettings *settings, const CcdtgFormat *format,
                                 const Conditions *conditions, const ColourModel *colour)
{
    CcdtgExtraFacts *facts = extra_facts_new();
    add_lights(facts, &conditions->lighting, colour);
    if (illuminant_is_spectral(&conditions->lighting) || conditions->flaws.crosstalk > 0 ||
        settings->statistics || settings->wb_mode != WB_IDEAL)
        add_calibrations(facts, format, conditions, colour);
    add_lens(facts, settings, conditions);
    add_sensor_file(facts, settings, format, conditions->part->array);
    if (settings->statistics || settings->auto_focus)
        extra_facts_add_numbers(facts, "defocus", &settings->defocus_um, 1);
    if (settings->vsub_v > 0) {
        extra_facts_add_numbers(facts, "vsub", &settings->vsub_v, 1);
        extra_facts_add_text(facts, "vsub-code", ccdtg_vsub_code(settings, NULL));
    }
    g_autofree char *faults =
        settings->drive_faults ? ccdtg_settings_get(settings, "drive-faults") : NULL;
    if (faults)
        extra_facts_add_text(facts, "drive-faults", g_intern_string(faults));
    return facts;
}

CcdtgExtraFacts *ccdtg_expected_extra_facts(const CcdtgSettings *settings, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return NULL;
    const ColourModel colour = colour_model_of(&resolved.conditions);
    return describe(settings, &resolved.format, &resolved.conditions, &colour);
}

static void add_loops(CcdtgExtraFacts *facts, const CcdtgSettings *settings, const Loops *loops)
{
    const double mains_hz = loops->exposure_runs ? loops->exposure.flicker.model.mains_hz : 0;
    if (settings->auto_exposure)
        extra_facts_add_numbers(facts, "detected-mains-frequency", &mains_hz, 1);
    const bool focused = loops->focus_runs && auto_focus_rests(&loops->focus) &&
                         loops->focus.lens_um == settings->defocus_um;
    if (settings->auto_focus)
        extra_facts_add_text(facts, "focus-state", focused ? "resting" : "searching");
}

CcdtgExtraFacts *ccdtg_camera_extra_facts(CcdtgCamera *camera)
{
    const Setup *setup = camera->active;
    CcdtgExtraFacts *facts = describe(
        setup->settings, camera->has_frame ? &camera->frame.format : &setup->resolved.format,
        &setup->resolved.conditions, &setup->colour);
    add_loops(facts, setup->settings, &camera->loops);
    if (camera->has_frame && camera->timeline.fault == CCDTG_FAULT_CORRUPT)
        extra_facts_add_text(facts, "fault", "corrupt");
    const Measured *measured = setup->settings->statistics ? read_statistics(camera) : NULL;
    if (measured)
        statistics_describe(&measured->statistics, facts);
    return facts;
}
