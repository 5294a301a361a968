/* The settings whose values must fit a frame's channels and size. */
#pragma once

#include "camera/settings/setting_table.h"
#include "image/mosaic.h"
#include "isp/auto/calibration.h"

/* Each puts the setting's numbers into the correction, or leaves that alone if there are none. Both
 * also take the facts' form, with four places for any number of channels. */
bool isp_settings_gains(const CcdtgSettings *settings, const Mosaic *mosaic,
                        ColourCorrection *correction, GError **error);
bool isp_settings_matrix(const CcdtgSettings *settings, const Mosaic *mosaic,
                         ColourCorrection *correction, GError **error);
