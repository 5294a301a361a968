/* Reads a light's spectrum from a table of wavelength and power. docs/spectrum-files.md has the
 * rules. */
#pragma once

#include "ccdtg.h"
#include "scene/spectral/spectrum.h"

enum { SPECTRUM_FILE_MOST_BYTES = 4000000 };

/* The result is never negative, and its peak is 1. */
bool spectrum_file_parse(const char *text, Spectrum *spectrum, GError **error);
bool spectrum_file_read(const char *path, Spectrum *spectrum, GError **error);

/* One column of several, or with a NULL heading the only one. `peak` gets what was scaled to 1. */
bool spectrum_file_parse_column(const char *text, const char *heading, Spectrum *spectrum,
                                double *peak, GError **error);
