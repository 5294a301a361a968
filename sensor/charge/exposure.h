/* The light that the rows of a page gathered, worked out once for all of its lines. */
#pragma once

#include "sensor/optics/imager.h"
#include "sensor/transfer_log.h"

typedef struct {
    float *maps; /* for each plate */
    MotionBlur sprites[MOST_SPRITES];
} SceneExposure;

typedef struct {
    double seconds;
    float gain; /* of this readout */
    SceneExposure own;
    SceneExposure earlier; /* by the readout before; unused without lag */
} GateExposure;

typedef struct {
    const Imager *imager;
    const FieldRecord *record;
    GateExposure *gates; /* READOUT_GATES for each of the page's readouts */
} Exposures;

void exposures_init(Exposures *exposures, const Imager *imager, const Light *light,
                    const FieldRecord *record);
void exposures_clear(Exposures *exposures);

typedef void (*RowVisitor)(const Imager *imager, int32_t row, const GateExposure *gate,
                           void *context);

/* Visits each row whose charge is in a line, from the readouts `first_readout` on. */
void exposures_visit_rows(const Exposures *exposures, int32_t line, guint first_readout,
                          RowVisitor visit, void *context);
