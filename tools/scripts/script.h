/* Scripts of timed writes: "TIME word VALUE", "TIME PIN LEVEL" or "TIME end" on each line. */
#pragma once

#include "tools/scripts/stimulus.h"

/* `line` is the number of the file's next line. */
Stimulus *script_open(FILE *file, gint64 line, const char *sensor);
