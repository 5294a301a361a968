/* The library's settings as GObject properties. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

GParamSpec *properties_spec_of(const CcdtgSettingInfo *info);

/* A value as the library reads it, so that shutter=1/500 and shutter=0.002 mean what they do
 * elsewhere. NULL, for a NULL string, stands for the default. */
char *properties_text_of(const char *name, const GValue *value);
void properties_get_value(const CcdtgSettings *settings, const char *name, GValue *value);

/* shutter and exposure-time are two names for one setting. */
bool properties_is_exposure(const char *name);
