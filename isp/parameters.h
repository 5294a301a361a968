/* The numbers for developing one frame, worked out from its facts and its optical black. */
#pragma once

#include "image/encode.h"
#include "image/mosaic.h"
#include "isp/any_mosaic.h"
#include "isp/flat_field.h"
#include "isp/kernels.h"

typedef enum {
    DEMOSAIC_GREY, /* monochrome, or too few of the colours to demosaic */
    DEMOSAIC_BAYER,
    DEMOSAIC_COMPLEMENTARY, /* two colours in each line, and two others in the lines around it */
    DEMOSAIC_ANY,           /* slower and softer, for every other mosaic */
} Demosaic;

/* The last valid image of each field. The two may come from different frames. */
typedef struct {
    uint16_t *samples;
    CcdtgFacts facts;    /* of the latest frame */
    bool holds_valid[2]; /* by parity */
    /* Millivolts per code over exposure time, for each field as it was stored. 0 if unknown. */
    double signal_per_sample[2];
    int32_t newest; /* the field that was last valid */
} FieldStore;

typedef struct {
    uint32_t stages; /* CcdtgIspStages */
    Demosaic kind;
    bool monochrome;
    int32_t only_parity;   /* the field to show line-doubled, or BOTH_PARITIES */
    CcdtgRectangle source; /* the samples to use; lines and halves count from its corner */
    int32_t line_step;     /* to the nearest line with the other colours */
    int32_t colour_step;   /* to the nearest line with the same */
    Balance balances[MOSAIC_ROWS];
    ColourMatrix matrices[MOSAIC_ROWS];
    /* The half with red or blue, or with the lower-numbered of two complementary channels. */
    int32_t own_halves[MOSAIC_ROWS];
    float *smear;          /* for each parity and column of the frame, or NULL; free with g_free */
    const FlatField *flat; /* NULL to leave shading as it is */
    uint8_t channels[MOSAIC_ROWS][2]; /* of each half */
    AnyMosaic any;
} IspParameters;

bool isp_parameters_check_facts(const CcdtgFacts *facts, GError **error);

bool isp_parameters_check_stages(const CcdtgFacts *facts, uint32_t stages, GError **error);

/* The store's facts must have passed that check. */
void isp_parameters_init(IspParameters *parameters, const FieldStore *store, uint32_t stages,
                         CcdtgRectangle source);
