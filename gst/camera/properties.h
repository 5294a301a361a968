/* The library's settings as GObject properties. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

/* `type` ends the name of a g_param_spec function, which takes the arguments after `name`. */
#define INSTALL_PROPERTY(klass, id, type, name, ...)                                               \
    g_object_class_install_property(klass, id, g_param_spec_##type(name, name, __VA_ARGS__))

GParamSpec *properties_spec_of(const CcdtgSettingInfo *info);

/* A value as the library reads it, so that shutter=1/500 and shutter=0.002 mean what they do
 * elsewhere. NULL, for a NULL string, stands for the default. */
char *properties_text_of(const char *name, const GValue *value);
void properties_get_value(const CcdtgSettings *settings, const char *name, GValue *value);

/* `name`, and the settings that changed with it, as a preset's do. It ends with NULL. Free only the
 * array. */
const char **properties_changed(const char *name, const CcdtgSettings *before,
                                const CcdtgSettings *after);
/* Does nothing if the element lacks that setting. */
void properties_notify(GObject *object, const char *name);

/* shutter and exposure-time are two names for one setting. */
bool properties_is_exposure(const char *name);
