/* Reads JSON that an earlier command wrote, and that a person may have edited since. */
#pragma once

#include <json-glib/json-glib.h>

#include "analysis/quality/kinds.h"

/* The error gives only the cause. */
JsonObject *json_file_read(const char *path, GError **error);

/* Each gives NULL or NaN if the object lacks such a member of that type. `object` may be NULL. */
const char *json_file_text(JsonObject *object, const char *name);
double json_file_number(JsonObject *object, const char *name);
JsonObject *json_file_object(JsonObject *object, const char *name);

/* From a capture's facts. Its strings belong to `facts`, and the caller frees its regions. */
bool json_file_layout(JsonObject *facts, FrameLayout *layout, GError **error);
/* It refuses the raw frame itself. */
bool json_file_check_developed(JsonObject *facts, const FrameLayout *layout, const Rgb16 *picture,
                               GError **error);
