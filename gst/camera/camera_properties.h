/* The properties that ccdtgsrc and ccdtgfilter share. Any thread may call these. */
#pragma once

#include "gst/camera/camera_stream.h"
#include "gst/camera/properties.h"

/* An element's own properties have ids below this. */
enum { CAMERA_FIRST_PROPERTY = 16 };

/* Installs the action signals too. */
void camera_properties_install(GObjectClass *klass, bool with_scene);

void camera_properties_set(GObject *object, guint id, const GValue *value, GParamSpec *spec);
void camera_properties_get(GObject *object, guint id, GValue *value, GParamSpec *spec);
