/* The numbers for developing one frame, worked out from its facts and its optical black. */
#pragma once

#include "image/encode.h"

enum { CELL_LINES = 4 };

typedef enum {
    MOSAIC_GREY, /* one line of colours, or none */
    MOSAIC_BAYER,
    MOSAIC_COMPLEMENTARY, /* two colours in each line, and two others in the lines around it */
} MosaicKind;

/* The ISP's memory: a raw frame whose fields may come from different times. */
typedef struct {
    uint16_t *samples;
    CcdtgFacts facts;    /* of the latest frame */
    bool holds_valid[2]; /* by parity */
    /* The mV a second of one unit of each field's samples, when it was stored. 0 if unknown. */
    double signal_per_sample[2];
    int32_t newest;
} FieldStore;

typedef struct {
    MosaicKind kind;
    bool monochrome;
    int32_t only_parity;   /* the field to show line-doubled, or BOTH_PARITIES */
    CcdtgRectangle source; /* the samples to use; lines and halves count from its corner */
    int32_t line_step;     /* to the nearest line with the other colours */
    int32_t colour_step;   /* to the nearest line with the same */
    Balance balances[CELL_LINES];
    Mixer mixers[CELL_LINES];
    /* The half with red or blue, or with the lower-numbered of two complementary channels. */
    int32_t own_halves[CELL_LINES];
    float *smear; /* for each parity and column of the frame, or NULL */
} IspParameters;

bool isp_parameters_check_facts(const CcdtgFacts *facts, GError **error);

/* The facts have passed the check. */
void isp_parameters_init(IspParameters *parameters, const FieldStore *store, uint32_t stages,
                         CcdtgRectangle source);
void isp_parameters_clear(IspParameters *parameters);
