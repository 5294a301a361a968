/* The cases that an ISP is run on: a scene, a light, and what is measured. */
#pragma once

#include "analysis/quality/kinds.h"

typedef struct {
    char *name;
    const char *about;
    const Kind *kind;  /* NULL to score the whole picture against the truth */
    bool shows_detail; /* the report has a close-up of the worst place, not the whole picture */
    CcdtgSettings *settings;
} Case;

/* An array of Case for this camera: the built-in ones, and one for each picture in `photos`. That
 * and `chosen`, which has names or patterns between commas, may be NULL. */
GArray *battery_cases(const CcdtgSettings *camera, const char *photos, const char *chosen,
                      GError **error);
