/* junit.xml, which CI servers show: one test for each case. */
#pragma once

#include "tools/bench/results.h"

/* Free with g_free. */
char *junit_text(const Results *results);
