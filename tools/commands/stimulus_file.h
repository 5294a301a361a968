#pragma once

#include "tools/scripts/stimulus.h"

/* Reads a script or a VCD capture, whichever the file starts like. It leaves the file to the
 * caller. */
Stimulus *stimulus_file_open(FILE *file, const char *sensor, const CaptureOptions *options,
                             GError **error);
