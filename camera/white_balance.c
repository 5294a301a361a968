#include "camera/white_balance.h"

#include <string.h>

#include "camera/facts.h"
#include "camera/geometry.h"
#include "camera/sensor_formats.h"
#include "camera/settings/isp_settings.h"
#include "camera/settings/number_list.h"
#include "support/error.h"

static ColourCorrection correction_for(const CcdtgFormat *format, const Conditions *conditions,
                                       double kelvin)
{
    const Calibration calibration = colour_model_black_body(conditions, kelvin);
    CcdtgFacts facts = {0};
    facts_balance(&facts, format, conditions, &calibration);
    return calibration_of_facts(&facts);
}

const Locus *white_balance_locus(IspColour *kept, const CcdtgFormat *format,
                                 const Conditions *conditions)
{
    char key[sizeof kept->locus_key];
    g_snprintf(key, sizeof key, "%p %s %d %d %a", (const void *)conditions->part, format->mode,
               geometry_binning(format), illuminant_is_spectral(&conditions->lighting),
               conditions->flaws.crosstalk);
    Locus *locus = &kept->locus;
    if (strcmp(key, kept->locus_key) == 0)
        return locus;
    memcpy(kept->locus_key, key, sizeof key);
    /* The gains are ratios, but their last bits would follow the sensitivity. */
    Conditions typical = *conditions;
    typical.parameters = catalogue_typical_parameters(conditions->part);
    for (int32_t i = 0; i < LOCUS_POINTS; i++)
        locus->points[i] = correction_for(format, &typical, 1e6 / (LEAST_MIRED + i * MIRED_STEP));
    locus->channels = 0;
    while (locus->channels < CCDTG_MOST_CHANNELS && locus->points[0].gains[locus->channels] > 0)
        locus->channels++;
    return locus;
}

void white_balance_apply(IspColour *kept, const CcdtgSettings *settings, const CcdtgFormat *format,
                         const Conditions *conditions, CcdtgFacts *facts)
{
    if (settings->wb_mode == WB_IDEAL && !settings->color_matrix)
        return;
    const Mosaic mosaic = mosaic_of(facts);
    ColourCorrection given = {0};
    const bool has_gains = (settings->wb_mode == WB_MANUAL || settings->wb_mode == WB_AUTO) &&
                           settings->wb_gains &&
                           isp_settings_gains(settings, &mosaic, &given, NULL);

    /* As in a real ISP, gains bring with them the matrix of the light that they suit. */
    ColourCorrection calibrated = calibration_of_facts(facts);
    if (has_gains) {
        const Locus *locus = white_balance_locus(kept, format, conditions);
        calibrated =
            correction_for(format, conditions, 1e6 / calibration_mired_of(locus, given.gains));
    } else if (settings->wb_mode != WB_IDEAL) {
        calibrated = correction_for(format, conditions, settings->wb_kelvin);
    }

    ColourCorrection wanted = calibrated;
    if (has_gains)
        memcpy(wanted.gains, given.gains, sizeof wanted.gains);
    const bool has_matrix =
        settings->color_matrix && isp_settings_matrix(settings, &mosaic, &given, NULL);
    if (has_matrix)
        memcpy(wanted.matrix, given.matrix, sizeof wanted.matrix);
    if (has_gains || has_matrix)
        wanted = calibration_conform(&wanted, &calibrated, mosaic.channel_count);
    calibration_to_facts(&wanted, facts);
}

void white_balance_request(const AutoWhiteBalance *loop, CcdtgSettings *settings)
{
    NumberList list = {0};
    for (; list.count < CCDTG_MOST_CHANNELS && loop->gains[list.count] > 0; list.count++)
        list.values[list.count] = loop->gains[list.count];
    g_free(settings->wb_gains);
    settings->wb_gains = number_list_to_text(&list);
}

static bool has_channels(const CcdtgFormat *format, const CcdtgFacts *facts)
{
    const Mosaic mosaic = geometry_mosaic(format);
    char cfa[CCDTG_CFA_BYTES];
    char channels[CCDTG_CFA_BYTES];
    mosaic_print(&mosaic, cfa, channels);
    return strcmp(channels, facts->channels) == 0;
}

bool ccdtg_isp_tune(CcdtgIsp *isp, const CcdtgSettings *settings, GError **error)
{
    CcdtgFacts *facts = isp_stored_facts(isp, error);
    if (!facts)
        return false;
    isp_set_flat_frame(isp, settings->files.flat_frame);
    if (settings->wb_mode == WB_IDEAL && !settings->color_matrix)
        return true;

    /* The ISP checks the flat frame against the frames that it really gets. */
    g_autoptr(CcdtgSettings) own = ccdtg_settings_copy(settings);
    Resolved resolved;
    if (!ccdtg_settings_set(own, "flat-field-location", "", error) ||
        !ccdtg_settings_set(own, "mechanical-shutter", "false", error) ||
        !sensor_formats_adopt(own, facts->sensor, facts->mode, facts->standard, error) ||
        !resolve_settings(own, &resolved, error))
        return false;

    /* Facts do not state their binning, but it shows in their channels if it matters. */
    for (own->binning = 1; resolved.conditions.part->array->progressive && own->binning <= 4 &&
                           !has_channels(&resolved.format, facts);
         own->binning *= 2) {
        if (!resolve_settings(own, &resolved, error))
            return false;
    }

    IspColour *kept = isp_colour(isp);
    if (own->wb_mode == WB_AUTO) {
        Statistics statistics;
        isp_measure(isp, &statistics);
        auto_white_balance_step(&kept->automatic, &statistics, facts,
                                white_balance_locus(kept, &resolved.format, &resolved.conditions));
        white_balance_request(&kept->automatic, own);
    } else {
        kept->automatic = (AutoWhiteBalance){0};
    }
    white_balance_apply(kept, own, &resolved.format, &resolved.conditions, facts);
    return true;
}
