#include "tools/bench/trial.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "analysis/acquire.h"
#include "analysis/metrics.h"
#include "analysis/score_input.h"
#include "tools/output/json.h"
#include "tools/output/output_file.h"

/* A case's frame, with all that is known of it. */
typedef struct {
    Still raw;
    CcdtgExtraFacts *extra;
    Rgb16 *truth;
    FrameLayout layout;
    JsonObject *facts; /* as the user's ISP gets them */
} Shot;

static void clear_shot(Shot *shot)
{
    still_clear(&shot->raw);
    ccdtg_extra_facts_free(shot->extra);
    g_free(shot->truth);
    g_clear_pointer(&shot->layout.regions, g_array_unref);
    g_clear_pointer(&shot->facts, json_object_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shot, clear_shot)

/* Puts daylight's colour facts in place of the true light's, as a camera's fixed calibration has
 * them, and leaves out all else that tells of the light or the scene. Returns how much brighter
 * that makes a right picture. */
static double withhold_light(Shot *shot, const CcdtgSettings *settings, CcdtgArea area)
{
    static const char *const TELLTALES[] = {"color-temperature", "luminance",
                                            "illuminant",        "illuminant-xy",
                                            "second-illuminant", "second-illuminant-xy"};
    g_autoptr(CcdtgSettings) fixed = ccdtg_settings_copy(settings);
    const bool is_spectral = ccdtg_extra_facts_text(shot->extra, "illuminant") != NULL;
    ccdtg_settings_set(fixed, "illuminant-location", "", NULL);
    ccdtg_settings_set(fixed, "illuminant", is_spectral ? "d65" : "rgb", NULL);
    ccdtg_settings_set_number(fixed, "color-temperature", DNG_ILLUMINANT_KELVIN[1], NULL);
    CcdtgFacts d65;
    ccdtg_expected_facts(fixed, CCDTG_OUTPUT_RAW, area, CCDTG_PIXELS_RAW16, &d65, NULL);
    CcdtgFacts *facts = &shot->raw.facts;
    memcpy(facts->white_balance, d65.white_balance, sizeof facts->white_balance);
    memcpy(facts->color_matrix, d65.color_matrix, sizeof facts->color_matrix);
    const double brightness = facts->nominal_white / d65.nominal_white;
    facts->nominal_white = d65.nominal_white;

    /* Any other wb-mode brings the calibrations for A and D65 into the extra facts. */
    ccdtg_settings_set(fixed, "wb-mode", "temperature", NULL);
    g_autoptr(CcdtgExtraFacts) extra = ccdtg_expected_extra_facts(fixed, NULL);
    shot->facts = json_of_facts(facts, extra);
    for (size_t i = 0; i < G_N_ELEMENTS(TELLTALES); i++) {
        if (json_object_has_member(shot->facts, TELLTALES[i]))
            json_object_remove_member(shot->facts, TELLTALES[i]);
    }
    return brightness;
}

static bool shoot(const Bench *bench, const CcdtgSettings *settings, Shot *shot, GError **error)
{
    /* With the truth as its output, the camera draws the scene once for both. */
    g_autoptr(CcdtgSettings) own = ccdtg_settings_copy(settings);
    ccdtg_settings_set(own, "output", "truth", NULL);
    ccdtg_settings_set(own, "flat-field-location", "", NULL);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(own, error);
    const CcdtgFrame *frame = camera ? ccdtg_camera_advance(camera) : NULL;
    const CcdtgArea area = (CcdtgArea)ccdtg_settings_get_number(own, "area");
    if (!frame || !acquire_still(&shot->raw, camera, frame, CCDTG_OUTPUT_RAW, area,
                                 CCDTG_PIXELS_RAW16, error))
        return false;
    const CcdtgFacts *facts = &shot->raw.facts;
    if (!facts->field[0].valid || !facts->field[facts->fields - 1].valid)
        return error_value(error,
                           "the bench takes one frame, so the shutter must be no slower "
                           "than a field; lower the f-number or raise the luminance instead");

    shot->extra = ccdtg_camera_extra_facts(camera);
    if (bench->blind) {
        const double luminance = ccdtg_settings_get_number(own, "luminance");
        ccdtg_settings_set_number(own, "luminance", luminance * withhold_light(shot, own, area),
                                  NULL);
        ccdtg_camera_configure(camera, own, NULL);
        ccdtg_camera_seek(camera, 0);
        frame = ccdtg_camera_advance(camera);
    } else {
        shot->facts = json_of_facts(facts, shot->extra);
        json_add_layout(shot->facts, camera, &frame->format, CCDTG_OUTPUT_RAW, area);
    }
    const CcdtgFormat *format = &frame->format;
    const CcdtgRectangle size = {0, 0, format->picture.width, format->picture.height};
    shot->layout =
        (FrameLayout){format->sensor,
                      format->mode,
                      format->standard,
                      size,
                      size,
                      size,
                      (double)format->pixel_aspect.numerator / format->pixel_aspect.denominator,
                      ccdtg_settings_get_number(own, "distortion"),
                      ccdtg_camera_regions(camera, CCDTG_OUTPUT_TRUTH, CCDTG_AREA_PICTURE),
                      ccdtg_extra_facts_text(shot->extra, "sensor-location"),
                      ccdtg_settings_get_number(own, "binning"),
                      ccdtg_settings_get_number(own, "partial-scan-start"),
                      ccdtg_settings_get_number(own, "partial-scan-height")};
    shot->truth = acquire_picture(camera, frame, CCDTG_OUTPUT_TRUTH, error);
    return shot->truth != NULL;
}

/* From just what the user's ISP gets. Blind, it has to find the light itself. */
static Rgb16 *develop_reference(const Bench *bench, const CcdtgSettings *settings, const Shot *shot,
                                GError **error)
{
    g_autoptr(CcdtgSettings) own = ccdtg_settings_copy(settings);
    ccdtg_settings_set(own, "wb-mode", bench->blind ? "auto" : "ideal", NULL);
    g_autoptr(CcdtgIsp) isp = ccdtg_isp_new();
    ccdtg_isp_set_threads(isp, (uint32_t)workers_threads(bench->workers));
    const Rgb16 *truth = shot->truth;
    CcdtgImage image;
    g_autofree void *memory =
        g_malloc(ccdtg_image_init(&image, CCDTG_PIXELS_RGBA64, truth->width, truth->height, NULL));
    ccdtg_image_init(&image, CCDTG_PIXELS_RGBA64, truth->width, truth->height, memory);
    return ccdtg_isp_store(isp, &shot->raw.image, &shot->raw.facts, error) &&
                   ccdtg_isp_tune(isp, own, error) &&
                   ccdtg_isp_develop(isp, CCDTG_ISP_DEFAULT, CCDTG_AREA_PICTURE, &image, NULL,
                                     error)
               ? rgb16_of_image(&image, 0, false)
               : NULL;
}

static bool measure(const Bench *bench, const Case *tested, const Shot *shot, const Rgb16 *picture,
                    Findings *findings, GError **error)
{
    if (tested->kind)
        return kinds_measure_frame(tested->kind, picture, &shot->layout, findings, error);
    double scores[SCORES];
    metrics_score(shot->truth, picture, bench->workers, scores);
    for (ScoreKind kind = 0; kind < SCORES; kind++)
        findings_add(findings, SCORE_INFOS[kind].key, scores[kind]);
    return true;
}

/* Only the files that the program names are written, since each takes time. */
static bool write_inputs(const Program *program, Shot *shot, char *const paths[CASE_FILES],
                         GError **error)
{
    /* An older picture must not pass for this run's. */
    if (unlink(paths[FILE_OUT]) != 0 && errno != ENOENT)
        return error_value(error, "cannot remove \"%s\": %s", paths[FILE_OUT], g_strerror(errno));
    g_autofree char *facts = json_text(json_object_ref(shot->facts), true);
    if (!output_file_save(paths[FILE_FACTS], output_file_put_text, facts, error) ||
        (program_uses(program, FILE_RAW) &&
         !output_file_save(paths[FILE_RAW], still_write_png, &shot->raw, error)))
        return false;
    if (!program_uses(program, FILE_DNG))
        return true;
    acquire_calibration(&shot->raw, shot->extra);
    return still_check_dng(&shot->raw, error) &&
           output_file_save(paths[FILE_DNG], still_write_dng, &shot->raw, error);
}

/* Takes the picture over. NULL, with the result's failure set, if it has the wrong size. */
static Rgb16 *check_size(Rgb16 *picture, const Rgb16 *truth, CaseResult *result)
{
    if (!picture || (picture->width == truth->width && picture->height == truth->height))
        return picture;
    result->failure = g_strdup_printf(
        "wrote %dx%d, and must write the picture area of %dx%d; crop to the facts' picture-x "
        "and picture-y, or run the bench with --area picture",
        picture->width, picture->height, truth->width, truth->height);
    g_free(picture);
    return NULL;
}

/* NULL, with the result's failure set, if there is none to measure. */
static Rgb16 *read_output(const char *path, const Rgb16 *truth, CaseResult *result)
{
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        result->failure = g_strdup("wrote no picture to {out}");
        return NULL;
    }
    g_autoptr(GError) error = NULL;
    Rgb16 *picture = score_input_read(path, false, NULL, &error);
    if (!picture)
        result->failure = g_strdup_printf("wrote a bad picture: %s", error->message);
    return check_size(picture, truth, result);
}

static bool call_function(const Bench *bench, Shot *shot, CaseResult *result, Rgb16 **picture,
                          GError **error)
{
    g_autofree char *facts = json_text(json_object_ref(shot->facts), false);
    g_autoptr(Raster) raster = bench->function(bench->user, &shot->raw.image, facts, error);
    *picture =
        raster ? check_size(score_input_convert(raster, false, NULL, error), shot->truth, result)
               : NULL;
    return *picture || result->failure;
}

static bool develop_own(const Bench *bench, Shot *shot, CaseResult *result, Rgb16 **picture,
                        GError **error)
{
    static const char *const NAMES[CASE_FILES] = {[FILE_RAW] = "raw.png",
                                                  [FILE_DNG] = "raw.dng",
                                                  [FILE_FACTS] = "facts.json",
                                                  [FILE_OUT] = "out.png"};
    g_autofree char *folder = g_build_filename(bench->folder, "cases", result->tested->name, NULL);
    g_autofree char *here = g_get_current_dir();
    g_auto(GStrv) paths = g_new0(char *, CASE_FILES + 1);
    for (CaseFile file = 0; file < CASE_FILES; file++)
        paths[file] =
            g_build_filename(g_path_is_absolute(folder) ? "" : here, folder, NAMES[file], NULL);
    if (!output_file_make_folder(folder, error) ||
        !write_inputs(bench->program, shot, paths, error))
        return false;
    result->failure = program_run(bench->program, paths, &result->said);
    if (!result->failure)
        *picture = read_output(paths[FILE_OUT], shot->truth, result);
    return interrupt_check(error);
}

bool trial_run(const Bench *bench, const Case *tested, CaseResult *result, GError **error)
{
    *result = (CaseResult){.tested = tested};
    g_auto(Shot) shot = {0};
    g_autofree Rgb16 *reference = shoot(bench, tested->settings, &shot, error)
                                      ? develop_reference(bench, tested->settings, &shot, error)
                                      : NULL;
    if (!reference)
        return false;
    g_autoptr(GError) fault = NULL;
    const bool has_isp = bench->program || bench->function;
    if (!measure(bench, tested, &shot, reference, has_isp ? &result->reference : &result->own,
                 &fault)) {
        result->skipped = g_strdup(fault->message);
        return true;
    }

    g_autofree Rgb16 *own = has_isp ? NULL : g_steal_pointer(&reference);
    if (has_isp &&
        !(bench->program ? develop_own : call_function)(bench, &shot, result, &own, error))
        return false;
    if (own && has_isp && !measure(bench, tested, &shot, own, &result->own, &fault))
        result->failure =
            g_strdup_printf("wrote a picture that cannot be measured: %s", fault->message);
    if (own)
        crops_make(&result->crops, own, reference, shot.truth, shot.layout.pixel_aspect,
                   tested->shows_detail);
    return true;
}
