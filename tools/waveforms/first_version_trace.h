/* Version 1.0.0 began a PAL frame with a VD that fell with HD, which is the standard's even field.
 * Its traces give the same frames as they did once their VD is moved half a line later. */
#pragma once

#include "tools/scripts/stimulus.h"

/* The result owns `trace`. */
Stimulus *first_version_trace_migrate(Stimulus *trace);
