#pragma once

#include <json-glib/json-glib.h>

#include "ccdtg.h"

/* Both take the object. The text ends with a newline. */
char *json_text(JsonObject *object, bool pretty);
void json_print(JsonObject *object);

/* With the names of the GStreamer meta. */
JsonObject *json_of_facts(const CcdtgFacts *facts);
