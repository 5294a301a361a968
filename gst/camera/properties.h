/* The library's settings as GObject properties. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

GParamSpec *property_for_setting(const CcdtgSettingInfo *info);

/* A value as the library reads it, so that shutter=1/500 and shutter=0.002 mean what they do
 * elsewhere. NULL, for a NULL string, stands for the default. */
char *setting_text_of_value(const char *name, const GValue *value);
void setting_to_value(const CcdtgSettings *settings, const char *name, GValue *value);

/* Two names stand for that one setting. */
bool setting_is_exposure(const char *name);
