/* The JSON that the commands print and store. */
#pragma once

#include <json-glib/json-glib.h>

#include "analysis/quality/figures.h"

/* Both free the object. Pretty text has several lines and ends with a newline; json_print prints
 * that. */
char *json_text(JsonObject *object, bool pretty);
void json_print(JsonObject *object);

/* The members have the same names as the fields of the GStreamer meta. */
JsonObject *json_of_facts(const CcdtgFacts *facts, const CcdtgExtraFacts *extra);

/* Adds where the current frame's regions lie, for `ccdtg analyze`. */
void json_add_layout(JsonObject *object, const CcdtgCamera *camera, const CcdtgFormat *format,
                     CcdtgOutput output, CcdtgArea area);
void json_add_regions(JsonObject *object, const GArray *regions, const CcdtgFormat *format);

/* JSON has no infinity, so that becomes null. */
void json_set_number(JsonObject *object, const char *name, double number);

/* Adds each figure under its key, and the matrix and the warning if there are any. */
void json_add_figures(JsonObject *object, const Findings *findings);
/* Each curve's points, under its name. */
JsonObject *json_of_curves(const Findings *findings);
