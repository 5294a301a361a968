/* Works out the facts of raw frames that have no CcdtgMeta, such as those read from a file. */
#pragma once

#include "gst/output/buffer_writer.h"

/* Finds the camera that makes these caps, among those that the given settings leave open. Bayer of
 * a size that no sensor has is taken as a plain crop from the default Bayer sensor. */
bool fallback_meta_facts(const CcdtgSettings *given, const GstCaps *caps, CcdtgFacts *facts,
                         CcdtgFraction *pixel_aspect, GError **error);
