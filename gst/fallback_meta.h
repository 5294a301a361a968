/* Facts for raw frames that have lost their meta. */
#pragma once

#include "gst/output/buffer_writer.h"

/* Finds the camera that makes these caps, among those that the settings leave open. Bayer of a size
 * that no sensor has is taken as a plain crop from the ICX252AQ. */
bool fallback_meta_facts(const CcdtgSettings *settings, const GstCaps *caps, CcdtgFacts *facts,
                         CcdtgFraction *pixel_aspect, GError **error);
