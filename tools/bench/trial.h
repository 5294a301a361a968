/* Runs one case: shoots its frame, has both ISPs develop it, and measures what they make. */
#pragma once

#include "image/read/raster.h"
#include "support/workers.h"
#include "tools/bench/program.h"
#include "tools/bench/results.h"

/* An ISP in this process. `facts` is JSON. NULL, with an error, ends the run. */
typedef Raster *(*IspFunction)(void *user, const CcdtgImage *raw, const char *facts,
                               GError **error);

typedef struct {
    const char *folder; /* the case's files go in a folder of their own below it */
    const Program
        *program; /* with neither this nor a function, the reference ISP is measured alone */
    IspFunction function;
    void *user;
    bool blind;
    Workers *workers;
} Bench;

/* What the user's ISP does wrong goes into the result. An error is the bench's own, such as a full
 * disk or a picture that cannot be read. */
bool trial_run(const Bench *bench, const Case *tested, CaseResult *result, GError **error);
