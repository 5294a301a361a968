/* Opens the input of ccdtg replay. */
#pragma once

#include "tools/scripts/stimulus.h"

/* Reads the file as a script or as a VCD capture, according to its first character. The caller
 * still has to close the file. */
Stimulus *stimulus_file_open(FILE *file, const char *sensor, const CaptureOptions *options,
                             GError **error);
