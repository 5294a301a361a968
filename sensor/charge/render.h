/* Renders raw frames. Each line takes this path:
 *
 *     field record -> exposure.c -> charge.c, with smear/ -> mean electrons -> afe/ -> ADC codes
 *
 * A line depends only on its field record, the scene and the seed. So lines can be rendered in any
 * order, on any thread, or not at all. Where the registers move charge between packets,
 * register_transfer.c follows charge.c, and goes through the packets that a line needs. In steady
 * light, still_charge.c keeps what charge.c gives. */
#pragma once

#include "sensor/afe/sampling.h"
#include "sensor/charge/still_charge.h"

enum { MOST_FIELDS = 2 };

/* With two fields, line y of the frame is line y / 2 of field y % 2. */
typedef struct {
    int32_t count;
    const FieldRecord *records[MOST_FIELDS]; /* NULL leaves that field's lines as they are */
    int64_t numbers[MOST_FIELDS];            /* of the fields; each gets different noise */
    int32_t charged_lines;                   /* of the frame; any after them are empty */
    double adc_phases[MOST_FIELDS];          /* as for sampling_plan */
    StillCharge *still[MOST_FIELDS]; /* NULL, or what one imager keeps from frame to frame */
} Fields;

typedef enum { CODES_LOW_16, CODES_HIGH_16, CODES_TOP_8 } CodePacking;

/* A line as it leaves the CCD, in codes. */
typedef struct {
    float *signal; /* with room for a whole row */
    LineIdentity identity;
    float clamp_codes;
} TappedLine;

typedef struct {
    Rectangle area;
    CodePacking packing;
    uint8_t *data;
    ptrdiff_t stride_bytes;
    TappedLine *taps; /* if not NULL, the area's lines go here instead, one in each */
} RawTarget;

/* A little more than the dark charge of any line's optical black. */
double render_most_black_e(const Conditions *conditions, const Light *light, const Fields *fields);

void render_raw(const Imager *imager, const Light *light, const Fields *fields,
                const RawTarget *target);
