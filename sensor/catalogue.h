/* The sensors that we model: one table row for each part. */
#pragma once

#include "core/board/boards.h"
#include "core/drive/drive_line.h"
#include "support/colour.h"
#include "support/rows.h"

enum { MOST_FILTERS = 4, MOSAIC_ROWS = 4, GATE_PATTERN_ROWS = 12 };

typedef struct {
    int32_t count;
    const char *names[MOST_FILTERS];
    /* XYZ to the sensor's primaries. NULL if it has none, and `responses` are to XYZ itself. */
    const Matrix3 *primaries;
    Vector3 responses[MOST_FILTERS];
    bool measured_under_d65; /* so those two hold in no other light */
    /* The share of each filter in the signal that sensitivity is quoted for: Y, or G for Bayer. */
    double signal_shares[MOST_FILTERS];
    uint8_t mosaic[MOSAIC_ROWS][2]; /* from the first effective pixel */
} ColourFilters;

/* What differs from one device to the next. docs/sensor-model.md has each figure's grade. */
typedef struct {
    double sensitivity_mv_per_s; /* of an output sample, in the standard light */
    double conversion_uv_per_e;
    double read_noise_e;
    double saturation_mv;
    double dark_e_per_s; /* of a photosite at 60 degrees C */
    double dark_shading; /* its range over the picture, as a share of its mean */
    double smear;        /* the share of its photosites' charge rate that a stage collects */
    double prnu;
    double defects_per_million;
    double shading;         /* the loss at the corners */
    double colour_shading;  /* the range of the red-to-blue balance from left to right */
    double field_imbalance; /* the loss of gain in the second field */
    double line_imbalance;  /* the difference in gain between the mosaic's first and third rows */
    double lag;
} SensorParameters;

typedef enum { MADE_FOR_PAL, MADE_FOR_NTSC, MADE_FOR_BOTH } MadeFor;

typedef struct {
    int32_t width, height; /* with optical black */
    Rectangle effective;
    int32_t picture_width, picture_height;
    uint8_t gate_of_row[GATE_PATTERN_ROWS];
    MadeFor made_for;
} SensorArray;

typedef struct {
    double standard_output_mv;
    double mv_per_code;  /* of the ADC at 12 bits and 0 dB */
    int32_t quoted_rows; /* summed in the sample that levels are quoted for */
    double quoted_exposure_s;
    double quoted_cell_um2; /* the cell for which `figures` hold */
    SensorParameters parameters;
} SensorLevels;

typedef struct {
    const char *name;
    const BoardType *board;
    const SensorArray *array;
    double cell_width_um, cell_height_um;
    const ColourFilters *filters;
    const SensorLevels *levels;
    double relative_sensitivity; /* to `levels`, for the same cell */
} SensorPart;

/* NULL for a name that is not in the catalogue. */
const SensorPart *catalogue_find(const char *name);

SensorParameters catalogue_typical_parameters(const SensorPart *part);

/* Sizes rounded up to even. The added column and line are empty. */
int32_t catalogue_columns(const SensorPart *part);
int32_t catalogue_stages(const SensorPart *part);

/* An index into the part's filters, for a place in the whole array. */
int32_t catalogue_filter_at(const SensorPart *part, int32_t x, int32_t row);
int32_t catalogue_gate_of_row(const SensorPart *part, int32_t row);
