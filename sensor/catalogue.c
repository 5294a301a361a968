/* Grades: D printed in the data sheet, C calculated from it, P from public listings, A assumed. */
#include "sensor/catalogue.h"

#include <string.h>

/* A: broader than sRGB's, and weak in blue under tungsten light, as real dyes are. */
static const Matrix3 VIDEO_PRIMARIES = {
    {{{1.2578, -0.3827, -0.1772}}, {{-0.3616, 1.2584, 0.0783}}, {{-0.0265, 0.1261, 0.9637}}}};

/* D: Mg = R + B, Cy = G + B, Ye = R + G. The mosaic is C, and its phase A. */
static const ColourFilters VIDEO_COMPLEMENTARY = {
    .count = 4,
    .names = {"G", "Mg", "Cy", "Ye"},
    .primaries = &VIDEO_PRIMARIES,
    .responses = {{{0, 1, 0}}, {{1, 0, 1}}, {{0, 1, 1}}, {{1, 1, 0}}},
    .signal_shares = {0.25, 0.25, 0.25, 0.25},
    .mosaic = {{0, 1}, {2, 3}, {1, 0}, {2, 3}},
};

/* P, as measured on cameras with these two sensors. The mosaics' phases are A. */
static const Matrix3 ICX252AQ_PRIMARIES = {
    {{{1.0566, -0.3652, -0.1129}}, {{-0.6552, 1.4662, 0.2006}}, {{-0.2197, 0.2581, 0.7670}}}};

static const ColourFilters ICX252AQ_BAYER = {
    .count = 3,
    .names = {"R", "G", "B"},
    .primaries = &ICX252AQ_PRIMARIES,
    .responses = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}},
    .measured_under_d65 = true,
    .signal_shares = {0, 1, 0},
    .mosaic = {{0, 1}, {1, 2}, {0, 1}, {1, 2}},
};

static const ColourFilters ICX252AK_COMPLEMENTARY = {
    .count = 4,
    .names = {"G", "Mg", "Cy", "Ye"},
    .responses = {{{-0.4778, 0.9467, 0.2172}},
                  {{0.4743, -0.1141, 0.4344}},
                  {{-0.5146, 0.9908, 0.6077}},
                  {{-0.1566, 1.1051, 0.0557}}},
    .measured_under_d65 = true,
    .signal_shares = {0.25, 0.25, 0.25, 0.25},
    .mosaic = {{0, 1}, {3, 2}, {0, 1}, {3, 2}},
};

static const ColourFilters MONOCHROME = {
    .count = 1,
    .names = {"Y"},
    .responses = {{{0, 1, 0}}}, /* A: as the eye's */
    .signal_shares = {1},
};

/* D for the ICX057AK, P for the others. */
static const SensorArray PAL_500H = {
    .width = 537,
    .height = 597,
    .effective = {7, 14, 500, 582},
    .picture_width = 500,
    .picture_height = 576,
    .gate_of_row = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1},
    .made_for = MADE_FOR_PAL,
};

/* P. */
static const SensorArray NTSC_510H = {
    .width = 537,
    .height = 505,
    .effective = {2, 12, 510, 492},
    .picture_width = 510,
    .picture_height = 480,
    .gate_of_row = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1},
    .made_for = MADE_FOR_NTSC,
};

/* P. */
static const SensorArray CCIR_760H = {
    .width = 795,
    .height = 596,
    .effective = {3, 12, 752, 582},
    .picture_width = 752,
    .picture_height = 576,
    .gate_of_row = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1},
    .made_for = MADE_FOR_PAL,
};

/* P. */
static const SensorArray EIA_760H = {
    .width = 811,
    .height = 508,
    .effective = {3, 12, 768, 494},
    .picture_width = 768,
    .picture_height = 480,
    .gate_of_row = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1},
    .made_for = MADE_FOR_NTSC,
};

/* P. That draft's gates 0 and 1 take effective rows 1, 3, 8 and 10 of each 12 is A. */
static const SensorArray ICX252 = {
    .width = 2140,
    .height = 1560,
    .effective = {4, 8, 2088, 1550},
    .picture_width = 2048,
    .picture_height = 1536,
    .gate_of_row = {2, 3, 2, 1, 2, 1, 2, 3, 0, 3, 0, 3},
    .made_for = MADE_FOR_BOTH,
};

/* The ICX057AK's. Where its data sheet gives only a maximum, we sit at about half of it (A). */
static const SensorLevels VIDEO_LEVELS = {
    .standard_output_mv = 200, /* D */
    .mv_per_code = 0.2,        /* A */
    .quoted_rows = 2,
    .quoted_exposure_s = 1.0 / 50,
    .quoted_cell_um2 = 7.3 * 4.7,
    .parameters =
        {
            .sensitivity_mv_per_s = 380 * 50, /* D */
            .conversion_uv_per_e = 12,        /* A */
            .read_noise_e = 20,               /* A */
            .saturation_mv = 700,             /* A; at least 630 is D */
            .dark_e_per_s = 1400,             /* A, as is all below but smear */
            .dark_shading = 0.7,
            .smear = 7.5e-4, /* C */
            .prnu = 0.01,
            .defects_per_million = 20,
            .shading = 0.12,
            .colour_shading = 0.04,
            .field_imbalance = 0.01,
            .line_imbalance = 0.04,
            .lag = 0.0025,
        },
};

/* The ICX252AQ's. */
static const SensorLevels ICX252_LEVELS = {
    .standard_output_mv = 150, /* P */
    .mv_per_code = 0.125,      /* A */
    .quoted_rows = 1,
    .quoted_exposure_s = 1.0 / 30,
    .quoted_cell_um2 = 3.45 * 3.45,
    .parameters =
        {
            .sensitivity_mv_per_s = 270 * 30, /* P */
            .conversion_uv_per_e = 30,        /* A */
            .read_noise_e = 12,               /* A */
            .saturation_mv = 450,             /* P */
            .dark_e_per_s = 500,              /* A, as is all below */
            .dark_shading = 0.7,
            .smear = 7.5e-4,
            .prnu = 0.01,
            .defects_per_million = 20,
            .shading = 0.12,
            .colour_shading = 0.04,
            .lag = 0.0025,
        },
};

/* Cells are D for the ICX057AK, A for the ICX026CKA and ICX027CKA, and P for the others. That a
 * monochrome sensor is twice as sensitive is A. */
static const SensorPart PARTS[] = {
    {"icx057ak", &CXD1257AR_BOARD, &PAL_500H, 7.3, 4.7, &VIDEO_COMPLEMENTARY, &VIDEO_LEVELS, 1},
    {"icx056ak", &CXD1257AR_BOARD, &NTSC_510H, 7.15, 5.55, &VIDEO_COMPLEMENTARY, &VIDEO_LEVELS, 1},
    {"icx055ak", &CXD1257AR_BOARD, &PAL_500H, 9.8, 6.3, &VIDEO_COMPLEMENTARY, &VIDEO_LEVELS, 1},
    {"icx054ak", &CXD1257AR_BOARD, &NTSC_510H, 9.6, 7.5, &VIDEO_COMPLEMENTARY, &VIDEO_LEVELS, 1},
    {"icx027cka", &CXD1257AR_BOARD, &PAL_500H, 12.7, 8.3, &VIDEO_COMPLEMENTARY, &VIDEO_LEVELS, 1},
    {"icx026cka", &CXD1257AR_BOARD, &NTSC_510H, 12.7, 9.8, &VIDEO_COMPLEMENTARY, &VIDEO_LEVELS, 1},
    {"icx039", &CXD1261AR_BOARD, &CCIR_760H, 8.6, 8.3, &MONOCHROME, &VIDEO_LEVELS, 2},
    {"icx059", &CXD1261AR_BOARD, &CCIR_760H, 6.5, 6.25, &MONOCHROME, &VIDEO_LEVELS, 2},
    {"icx038", &CXD1261AR_BOARD, &EIA_760H, 8.4, 9.8, &MONOCHROME, &VIDEO_LEVELS, 2},
    {"icx058", &CXD1261AR_BOARD, &EIA_760H, 6.35, 7.4, &MONOCHROME, &VIDEO_LEVELS, 2},
    {"icx252aq", &CXD2492R_BOARD, &ICX252, 3.45, 3.45, &ICX252AQ_BAYER, &ICX252_LEVELS, 1},
    {"icx252ak", &CXD2492R_BOARD, &ICX252, 3.45, 3.45, &ICX252AK_COMPLEMENTARY, &ICX252_LEVELS,
     320.0 / 270},
};

const SensorPart *catalogue_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++) {
        if (strcmp(PARTS[i].name, name) == 0)
            return &PARTS[i];
    }
    return NULL;
}

SensorParameters catalogue_typical_parameters(const SensorPart *part)
{
    SensorParameters parameters = part->levels->parameters;
    parameters.sensitivity_mv_per_s *= part->relative_sensitivity * part->cell_width_um *
                                       part->cell_height_um / part->levels->quoted_cell_um2;
    return parameters;
}

int32_t catalogue_columns(const SensorPart *part)
{
    return (part->array->width + 1) / 2 * 2;
}

int32_t catalogue_stages(const SensorPart *part)
{
    return (part->array->height + 1) / 2;
}

int32_t catalogue_filter_at(const SensorPart *part, int32_t x, int32_t row)
{
    const Rectangle effective = part->array->effective;
    return part->filters
        ->mosaic[floor_modulo(row - effective.y, MOSAIC_ROWS)][floor_modulo(x - effective.x, 2)];
}

int32_t catalogue_gate_of_row(const SensorPart *part, int32_t row)
{
    return part->array->gate_of_row[row % GATE_PATTERN_ROWS];
}
