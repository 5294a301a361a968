/* Decides which of the requested settings can apply. One that cannot, such as a mode that the
 * sensor lacks, is held back at its present value, so that it does not block the others. */
#pragma once

#include "ccdtg.h"

typedef struct {
    const char *name; /* of the setting that is held back */
    char *reason;
} Refusal;

/* Holds back what it must in `candidate`, and configures the camera with the result. `present` is
 * what the camera has. Returns an array of Refusal. */
GArray *arbiter_configure(CcdtgCamera *camera, const CcdtgControlListener *listener,
                          const CcdtgSettings *present, CcdtgSettings *candidate);
