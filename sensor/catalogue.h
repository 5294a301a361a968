/* The sensors that we model. Each is one row of catalogue.c, and no other code knows its name: the
 * `sensor` setting, the automatic choice and every list of formats follow from the rows. */
#pragma once

#include "core/board/boards.h"
#include "core/drive/drive_line.h"
#include "core/drive/framing.h"
#include "core/drive/sensor_pins.h"
#include "image/mosaic.h"
#include "scene/spectral/spectrum.h"
#include "sensor/shading_map.h"
#include "support/colour.h"
#include "support/rows.h"

enum { MOST_FILTERS = CCDTG_MOST_CHANNELS, GATE_PATTERN_ROWS = 12 };

typedef struct {
    Mosaic mosaic; /* from the first effective pixel; each channel is one filter */
    /* XYZ to the sensor's primaries. NULL if it has none, and `responses` are to XYZ itself. */
    const Matrix3 *primaries;
    Vector3 responses[MOST_FILTERS];
    bool measured_under_d65; /* then the primaries and responses are exact only in that light */
    const Spectrum *sensitivities; /* in spectral light, these take the place of all three */
    /* The share of each filter in the signal that sensitivity is quoted for: Y, or G for Bayer. */
    double signal_shares[MOST_FILTERS];
} ColourFilters;

/* What differs from one device to the next. docs/sensor-model.md has each figure's grade. */
typedef struct {
    double sensitivity_mv_per_s; /* of an output sample, in the standard light */
    double conversion_uv_per_e;
    double read_noise_e;
    double saturation_mv;
    double dark_e_per_s; /* of a photosite at 60 degrees C */
    double dark_shading; /* its range over the picture, as a share of its mean */
    double smear;        /* a register stage's charge rate, as a share of its photosites' */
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
    uint8_t gate_of_row[GATE_PATTERN_ROWS]; /* the readout gate that empties it; this repeats */
    MadeFor made_for;                       /* a sensor for one standard is interlaced */
    bool progressive; /* its register has a stage for each row, not for each pair */
} SensorArray;

typedef struct {
    double standard_output_mv;
    double mv_per_code;  /* of the ADC at 12 bits and 0 dB */
    int32_t quoted_rows; /* how many are summed in the sample that levels are quoted for */
    double quoted_exposure_s;
    double quoted_cell_um2; /* the cell area for which `parameters` hold */
    SensorParameters parameters;
    char sensitivity_grade, saturation_grade, smear_grade; /* the other parameters are assumed */
} SensorLevels;

typedef struct {
    const char *name; /* as in the table of settings */
    double value;
} SensorSetting;

/* What only a sensor from a file has. */
typedef struct {
    const char *text;
    const char *const *inputs;     /* the other files that it names, up to a NULL */
    const SensorSetting *settings; /* up to one without a name */
    const GArray *defects;         /* of CcdtgDefect; NULL to draw them from the seed */
    const ShadingMap *shading;     /* or NULL */
} SensorFile;

typedef struct SensorPart SensorPart;

/* A part with one of these stands for a few columns of another, so that a patch of a frame costs
 * little. It has all the rows, and its optical black on either side. */
typedef struct {
    const SensorPart *whole;
    int32_t skipped_columns; /* of the effective area, before its own. A multiple of 4 */
    /* The effective rows that see the scene, likewise in fours. The others repeat them. */
    int32_t first_row, rows;
} Excerpt;

struct SensorPart {
    const char *name, *help;
    CcdtgChoice alias; /* a second name for the setting, if any, with its help */
    const BoardType *board;
    const Mode *modes; /* the default comes first, and MODE_AUTO ends the list */
    const SensorArray *array;
    double cell_width_um, cell_height_um;
    const ColourFilters *filters;
    const SensorLevels *levels;
    const DriveLimits *drive_limits;
    double relative_sensitivity; /* compared with `levels`, for a cell of the same area */
    char cell_grade;
    bool mechanical_shutter;
    const SensorFile *file; /* NULL for a built-in one */
    const Excerpt *excerpt; /* NULL for a whole sensor */
};

/* A whole sensor is an excerpt of itself. */
static inline Excerpt catalogue_excerpt(const SensorPart *part)
{
    return part->excerpt ? *part->excerpt : (Excerpt){part, 0, 0, part->array->effective.height};
}

/* Each gives NULL if there is none. `number` is the `sensor` setting's value, from 1. */
const SensorPart *catalogue_at(uint32_t number);
/* A part's own `name` finds that very part. Other text finds a built-in one, or else the last that
 * was added with that name. */
const SensorPart *catalogue_find(const char *name);
/* Adds a part, which must last for ever, or makes it the last again. Any thread may call it. */
void catalogue_add(const SensorPart *part);
/* The first sensor for the standard with this default mode, or else the first that has it. */
const SensorPart *catalogue_default(Mode mode, Standard standard);

/* Fills in and returns the `sensor` setting's choices. Call it once. */
const CcdtgChoice *catalogue_build_choices(void);

bool catalogue_has_mode(const SensorPart *part, Mode mode);
bool catalogue_has_standard(const SensorPart *part, Standard standard);

SensorParameters catalogue_typical_parameters(const SensorPart *part);
/* How long white must be exposed in the standard light to give the standard output. */
double catalogue_standard_exposure_s(const SensorPart *part);

/* The columns, and the vertical register's stages. An odd size is rounded up
 * with an empty column or row. */
int32_t catalogue_columns(const SensorPart *part);
static inline int32_t catalogue_stage_rows(const SensorPart *part)
{
    return part->array->progressive ? 1 : 2;
}

static inline int32_t catalogue_stages(const SensorPart *part)
{
    return (part->array->height + 1) / 2 * (part->array->progressive ? 2 : 1);
}

/* An index into the part's filters, for a place in the whole array. */
int32_t catalogue_filter_at(const SensorPart *part, int32_t x, int32_t row);

static inline int32_t catalogue_gate_of_row(const SensorPart *part, int32_t row)
{
    return part->array->gate_of_row[row % GATE_PATTERN_ROWS];
}
