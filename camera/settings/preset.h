/* Reads a preset, and those that it builds on. */
#pragma once

#include "ccdtg.h"

enum { PRESET_MOST_DEPTH = 8 };

/* `name` is a built-in preset's, or else a path. Returns what it supplies: an array of Assignment,
 * in which a later one wins. */
GPtrArray *preset_read(const char *name, GError **error);
