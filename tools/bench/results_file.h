/* results.json, which a later run reads back as its baseline. docs/bench.md has the format. */
#pragma once

#include <json-glib/json-glib.h>

#include "tools/bench/results.h"

/* Free with g_free. */
char *results_file_text(const Results *results);

/* Figures compare only if the frames are the same, so a baseline of another camera is an error. */
JsonObject *results_file_read_baseline(const char *path, const Results *results, GError **error);

/* Fills in each case's baseline and regressions. With `is_whole`, a case that only the baseline has
 * is noted as lost. */
void results_file_compare(JsonObject *baseline, Results *results, bool is_whole);
