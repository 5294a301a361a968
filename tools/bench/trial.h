/* Runs one case: shoots its frame, has both ISPs develop it, and measures what they make. */
#pragma once

#include "support/workers.h"
#include "tools/bench/program.h"
#include "tools/bench/results.h"

typedef struct {
    const char *folder;     /* the case's files go in a folder of their own below it */
    const Program *program; /* NULL to measure the reference ISP alone */
    bool blind;
    Workers *workers;
} Bench;

/* What the user's ISP does wrong goes into the result. An error is the bench's own, such as a full
 * disk or a picture that cannot be read. */
bool trial_run(const Bench *bench, const Case *tested, CaseResult *result, GError **error);
