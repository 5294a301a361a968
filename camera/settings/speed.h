/* Shutter speeds as text: 1/250, 1/59.94, 0.002, 2ms, 500us, 2s, off. As numbers they are whole
 * nanoseconds, with 0 for off. */
#pragma once

#include "ccdtg.h"

/* The result is limited to `longest_ns`. */
bool speed_from_text(const char *text, double longest_ns, double *ns, GError **error);

/* The shortest text that reads back the same. */
char *speed_to_text(double ns);
