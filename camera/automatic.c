#include "camera/automatic.h"

#include <math.h>
#include <string.h>

#include "camera/facts.h"
#include "camera/read.h"
#include "camera/white_balance.h"

static double nearest_exposure_ns(const void *resolved, double wanted_ns)
{
    const BoardType *board = ((const Resolved *)resolved)->conditions.part->board;
    DriveRequest request = ((const Resolved *)resolved)->request;
    request.exposure_ns = (uint64_t)llround(wanted_ns);
    const DrivePlan plan = board->firmware->plan(board, &request);
    return (double)clock_duration_ns(plan.rate, plan.exposure);
}

/* The channels are weighed by the calibration for D65, so that exposure does not follow the gains.
 */
static double mean_white_level(const CcdtgCamera *camera, const CcdtgFacts *facts)
{
    const Conditions *conditions = &camera->active->resolved.conditions;
    const Calibration *d65 = &camera->active->colour.fixed[CALIBRATION_D65];
    CcdtgFacts fixed = {0};
    facts_balance(&fixed, &camera->frame.format, conditions, d65);
    const Mosaic mosaic = mosaic_of(facts);
    double sum = 0;
    for (int32_t i = 0; i < 2 * MOSAIC_ROWS; i++)
        sum += 1 / fixed.white_balance[mosaic_at(&mosaic, i % 2, i / 2)];
    return sum / (2 * MOSAIC_ROWS) * facts->nominal_white;
}

static bool step_exposure(CcdtgCamera *camera, const Setup *setup, const Measured *measured)
{
    const Resolved *resolved = &setup->resolved;
    const CcdtgFraction rate = resolved->format.frame_rate;
    const double frame_ns = 1e9 * rate.denominator / rate.numerator;
    /* Any longer, and the picture would come less often. An exposure of 0 is the shutter off. */
    const double longest_ns =
        fmin(nearest_exposure_ns(resolved, 0), frame_ns / resolved->format.fields);
    const ExposureLimits limits = {.nearest_ns = nearest_exposure_ns,
                                   .chip = resolved,
                                   .longest_ns = nearest_exposure_ns(resolved, longest_ns),
                                   .frame_ns = llround(frame_ns),
                                   .most_gain_db = ccdtg_setting_named("gain")->maximum,
                                   .white_level = mean_white_level(camera, &measured->facts),
                                   .is_focusing = camera->loops.focus_runs &&
                                                  auto_focus_moves(&camera->loops.focus)};
    Loops *loops = &camera->loops;
    const bool starts = !loops->exposure_runs;
    if (starts)
        loops->exposure = (AutoExposure){
            .exposure_ns = nearest_exposure_ns(resolved, (double)setup->settings->exposure_ns),
            .gain_db = setup->settings->gain_db};
    return auto_exposure_step(&loops->exposure, &measured->statistics, &measured->facts, &limits,
                              setup->settings->exposure_bias_stops) ||
           starts;
}

static bool step_white_balance(CcdtgCamera *camera, const Measured *measured)
{
    Loops *loops = &camera->loops;
    const bool is_other_mosaic = strcmp(loops->cfa, measured->facts.cfa) != 0;
    if (is_other_mosaic)
        loops->white_balance = (AutoWhiteBalance){0};
    memcpy(loops->cfa, measured->facts.cfa, sizeof loops->cfa);
    const Locus *locus = white_balance_locus(isp_colour(camera->isp), &camera->frame.format,
                                             &camera->active->resolved.conditions);
    return auto_white_balance_step(&loops->white_balance, &measured->statistics, &measured->facts,
                                   locus) ||
           is_other_mosaic;
}

static bool step_focus(CcdtgCamera *camera, const Setup *setup, const Measured *measured)
{
    Loops *loops = &camera->loops;
    const bool starts = !loops->focus_runs;
    if (starts)
        loops->focus = (AutoFocus){.lens_um = setup->settings->defocus_um};
    const CcdtgFieldFacts *fields = measured->facts.field;
    /* Clipping and noise change the sharpness, so the exposure is left to settle first. */
    const bool can_judge = (fields[0].valid || fields[1].valid) &&
                           (!loops->exposure_runs || auto_exposure_has_settled(&loops->exposure));
    return (can_judge && auto_focus_step(&loops->focus, &measured->statistics,
                                         camera->active->settings->defocus_um,
                                         ccdtg_setting_named("defocus")->maximum)) ||
           starts;
}

bool automatic_step(CcdtgCamera *camera)
{
    Loops *loops = &camera->loops;
    if (loops->have_seen_frame || !camera->has_frame)
        return false;
    loops->have_seen_frame = true;
    /* Not what has been asked for since, which a caller may hand over before or after this step. */
    const Setup *setup = camera->written ? camera->written : camera->active;
    const CcdtgSettings *settings = setup->settings;
    loops->exposure_runs &= settings->auto_exposure != 0;
    loops->focus_runs &= settings->auto_focus != 0;
    if (settings->wb_mode != WB_AUTO)
        loops->white_balance = (AutoWhiteBalance){0};
    const Measured *measured = automatic_is_on(settings) ? read_statistics(camera) : NULL;
    if (!measured)
        return false;

    bool changed = settings->auto_exposure && step_exposure(camera, setup, measured);
    loops->exposure_runs = settings->auto_exposure;
    changed |= settings->wb_mode == WB_AUTO && step_white_balance(camera, measured);
    changed |= settings->auto_focus && step_focus(camera, setup, measured);
    loops->focus_runs = settings->auto_focus;
    return changed;
}

void automatic_overlay(const Loops *loops, CcdtgSettings *settings)
{
    if (settings->auto_exposure && loops->exposure_runs) {
        settings->exposure_ns = (uint64_t)loops->exposure.exposure_ns;
        settings->gain_db = loops->exposure.gain_db;
    }
    if (settings->auto_focus && loops->focus_runs)
        settings->defocus_um = loops->focus.lens_um;
    if (settings->wb_mode == WB_AUTO)
        white_balance_request(&loops->white_balance, settings);
}
