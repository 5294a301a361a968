/* What front ends may ask of the sensor catalogue, so that they need not know any sensor's name. */
#pragma once

#include "ccdtg.h"

/* An array of CcdtgFormat: one for each sensor, mode and standard that the settings allow, in the
 * catalogue's order. A setting that is "auto" allows every value, but a sensor whose family is kept
 * allows only the automatic choice for each standard. */
GArray *sensor_formats_list(const CcdtgSettings *settings);

/* Makes the settings those of a frame with these facts. A sensor from a file must be the settings'
 * own, or have been read before. */
bool sensor_formats_adopt(CcdtgSettings *settings, const char *sensor, const char *mode,
                          const char *standard, GError **error);

/* The format's sensor as the text of a sensor file. Free with g_free. */
char *sensor_formats_describe(const CcdtgFormat *format);

/* The sensor to use, or to suggest, when Bayer samples or mixed fields are needed. */
const char *sensor_formats_bayer_sensor(void);
const char *sensor_formats_field_mixing_sensor(void);
/* The Bayer sensor's modes that keep its mosaic, as "a or b". Free with g_free. */
char *sensor_formats_bayer_modes(void);
