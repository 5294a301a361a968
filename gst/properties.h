/* The library's settings as GObject properties. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

GParamSpec *property_for_setting(const CcdtgSettingInfo *info);

/* Takes a property's own type, and whatever a GstStructure's text makes of a value. */
bool setting_from_value(CcdtgSettings *settings, const char *name, const GValue *value,
                        GError **error);
void setting_to_value(const CcdtgSettings *settings, const char *name, GValue *value);

/* Two names stand for that one setting. */
bool setting_is_exposure(const char *name);
