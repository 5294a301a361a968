/* Bad values that were given before the start. A warning would go unseen then, so they are kept,
 * and fail the start instead. Call these under the element's object lock. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

/* Forgets the setting's earlier refusal. `error` is NULL if the value was taken. Returns whether
 * the error is kept for the start; if not, the caller warns of it. */
bool refusals_note(GstElement *element, const char *name, const GError *error, bool stopped);

/* False, with one of the kept errors, if there is any. */
bool refusals_check(GstElement *element, GError **error);
