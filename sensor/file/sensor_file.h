/* Makes a sensor from a user's key file.
 *
 * A format's strings are static, so such a sensor lasts for ever. Files that say the same share
 * one. */
#pragma once

#include "sensor/catalogue.h"

/* Parses and checks a value for the camera's setting of that name. */
typedef bool (*SettingParser)(const char *name, const char *text, double *number, GError **error);

/* If `text` is not NULL, it stands for the file's, and `path` is only a name. */
const SensorPart *sensor_file_read(const char *path, const char *text, SettingParser parse,
                                   GError **error);
