/* report.html: one page that needs no other file, and runs no script. */
#pragma once

#include "tools/bench/results.h"

/* Free with g_free. */
char *report_text(const Results *results);
