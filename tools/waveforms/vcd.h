/* Reads a VCD (value change dump) file as a stimulus, one change at a time. */
#pragma once

#include "tools/scripts/stimulus.h"

/* `line` is the number of the file's next line. */
Stimulus *vcd_open(FILE *file, gint64 line, const char *sensor, const CaptureOptions *options,
                   GError **error);
