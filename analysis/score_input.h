/* A picture file as the 16-bit codes that are scored. */
#pragma once

#include <glib.h>

#include "analysis/metrics.h"

/* The codes are converted to sRGB. With `linear` they stay as stored, whatever curve the file
 * names. Free the result with g_free. */
Rgb16 *score_input_read(const char *path, bool linear, GError **error);
