/* Writes a built-in sensor as a sensor file. */
#pragma once

#include "sensor/catalogue.h"

/* Free with g_free. */
char *sensor_describe(const SensorPart *part);
