/* The JSON that the commands print and store. */
#pragma once

#include <json-glib/json-glib.h>

#include "ccdtg.h"

/* Both free the object. Pretty text has several lines and ends with a newline; json_print prints
 * that. */
char *json_text(JsonObject *object, bool pretty);
void json_print(JsonObject *object);

/* The members have the same names as the fields of the GStreamer meta. */
JsonObject *json_of_facts(const CcdtgFacts *facts, const CcdtgExtraFacts *extra);
