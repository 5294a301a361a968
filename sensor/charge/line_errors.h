/* What a wrong drive does to a field's charge on its way out. All of it is assumed, from the
 * physics of a CCD. Each line depends on others, so this works on the whole field at once. */
#pragma once

#include "sensor/conditions.h"
#include "sensor/transfer_log.h"

/* The mean charge of each sample. */
typedef struct {
    float *first_line;
    ptrdiff_t stride; /* from one line of the field to its next, in samples */
    int32_t lines;
} FieldCharge;

void line_errors_apply(const FieldCharge *field, const FieldRecord *record,
                       const Conditions *conditions);
