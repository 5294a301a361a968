/* The exposure of a field's rows, worked out once for all of its lines. At a shutter of 1/500 s:
 *
 *     SUB    _|_|_|_|______________      the last SUB pulse empties the photosites,
 *     gate   ______________|_______      and the readout gate moves their charge out
 *                   <-2 ms->
 *
 * In twice the standard light, those rows get an exposure of 0.004 standard seconds. */
#pragma once

#include "sensor/optics/imager.h"
#include "sensor/transfer_log.h"

typedef struct {
    Window window;
    float *maps; /* the exposure to each photocurrent map */
    MotionBlur sprites[MOST_SPRITES];
} SceneExposure;

typedef struct {
    double seconds;
    bool borrowed; /* its scene exposures belong to another gate, which had the same times */
    float gain;    /* below 1 in the second field, by the field imbalance */
    float unread, carried; /* as in a Readout */
    SceneExposure own;
    SceneExposure earlier; /* that of the readout before; unused without lag */
} GateExposure;

typedef struct {
    const Imager *imager;
    const Sprite *sprites;
    const FieldRecord *record;
    GateExposure *gates; /* READOUT_GATES for each of the record's readouts */
} Exposures;

void exposures_init(Exposures *exposures, const Imager *imager, const Light *light,
                    const FieldRecord *record);
/* With the truth's sprites, and no lag. */
void exposures_init_truth(Exposures *exposures, const Imager *imager, const Light *light,
                          const FieldRecord *record);
void exposures_clear(Exposures *exposures);

typedef void (*RowVisitor)(const Imager *imager, int32_t row, const GateExposure *gate,
                           void *context);

/* Visits each row whose charge is in the line, skipping the readouts before `first_readout`. */
static inline void exposures_visit_rows(const Exposures *exposures, int32_t line,
                                        guint first_readout, RowVisitor visit, void *context)
{
    const SensorPart *part = exposures->imager->conditions.part;
    const int32_t rows = catalogue_stage_rows(part);
    const FieldRecord *record = exposures->record;
    const OutputLine output = g_array_index(record->lines, OutputLine, line);
    for (guint i = first_readout; i < record->readouts->len; i++) {
        const Readout *readout = &g_array_index(record->readouts, Readout, i);
        const int64_t first_stage = output.first_packet - readout->first_packet;
        const int64_t end_stage = MIN(first_stage + output.packets, catalogue_stages(part));
        const int32_t pairing = readout->pairing * (rows - 1);
        const int64_t end_row = MIN(rows * end_stage - pairing, part->array->height);
        for (int64_t row = MAX(rows * first_stage - pairing, 0); row < end_row; row++) {
            const int32_t gate = catalogue_gate_of_row(part, (int32_t)row);
            if (readout->open_gates >> gate & 1)
                visit(exposures->imager, (int32_t)row, &exposures->gates[i * READOUT_GATES + gate],
                      context);
        }
    }
}
