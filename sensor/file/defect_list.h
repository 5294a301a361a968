/* Reads a list of defective pixels, as ccdtg defects prints it or a spreadsheet saves it. */
#pragma once

#include "sensor/catalogue.h"

/* An array of CcdtgDefect, each within the effective area and none twice. */
GArray *defect_list_read(const char *path, const SensorArray *array, GError **error);
