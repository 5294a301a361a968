/* Grades: D printed in the data sheet, C calculated from it, P from public listings, F fitted,
 * A assumed. */
#include "sensor/catalogue.h"

#include <pthread.h>
#include <string.h>

#include "sensor/sensitivities.h"

#define RGB .channel_count = 3, .channels = {"R", "G", "B"}
#define GMCY .channel_count = 4, .channels = {"G", "Mg", "Cy", "Ye"}

/* A: broader than sRGB's, and weak in blue under tungsten light, as real dyes are. */
static const Matrix3 VIDEO_PRIMARIES = {
    {{{1.2578, -0.3827, -0.1772}}, {{-0.3616, 1.2584, 0.0783}}, {{-0.0265, 0.1261, 0.9637}}}};

/* D: Mg = R + B, Cy = G + B, Ye = R + G. The mosaic is C, and its phase A. */
static const ColourFilters VIDEO_COMPLEMENTARY = {
    .primaries = &VIDEO_PRIMARIES,
    .responses = {{{0, 1, 0}}, {{1, 0, 1}}, {{0, 1, 1}}, {{1, 1, 0}}},
    .sensitivities = COMPLEMENTARY_SENSITIVITIES, /* A: the ICX252AK's dyes */
    .signal_shares = {0.25, 0.25, 0.25, 0.25},
    .mosaic = {.columns = 2, .rows = 4, .cell = {{0, 1}, {2, 3}, {1, 0}, {2, 3}}, GMCY},
};

/* P, as measured on cameras with these two sensors. The mosaics' phases are A. */
static const Matrix3 ICX252AQ_PRIMARIES = {
    {{{1.0566, -0.3652, -0.1129}}, {{-0.6552, 1.4662, 0.2006}}, {{-0.2197, 0.2581, 0.7670}}}};

static const ColourFilters ICX252AQ_BAYER = {
    .primaries = &ICX252AQ_PRIMARIES,
    .responses = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}},
    .measured_under_d65 = true,
    .sensitivities = BAYER_SENSITIVITIES,
    .signal_shares = {0, 1, 0},
    .mosaic = {.columns = 2, .rows = 2, .cell = {{0, 1}, {1, 2}}, RGB},
};

static const ColourFilters ICX252AK_COMPLEMENTARY = {
    .responses = {{{-0.4778, 0.9467, 0.2172}},
                  {{0.4743, -0.1141, 0.4344}},
                  {{-0.5146, 0.9908, 0.6077}},
                  {{-0.1566, 1.1051, 0.0557}}},
    .measured_under_d65 = true,
    .sensitivities = COMPLEMENTARY_SENSITIVITIES,
    .signal_shares = {0.25, 0.25, 0.25, 0.25},
    .mosaic = {.columns = 2, .rows = 2, .cell = {{0, 1}, {3, 2}}, GMCY},
};

static const ColourFilters MONOCHROME = {
    .responses = {{{0, 1, 0}}}, /* A: as the eye's */
    .sensitivities = MONOCHROME_SENSITIVITIES,
    .signal_shares = {1},
    .mosaic = {.columns = 1, .rows = 1, .channel_count = 1, .channels = {"Y"}},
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

/* P. Gates 0 and 1, which draft uses, take effective rows 1, 3, 8 and 10 of 12 (A). */
static const SensorArray ICX252 = {
    .width = 2140,
    .height = 1560,
    .effective = {4, 8, 2088, 1550},
    .picture_width = 2048,
    .picture_height = 1536,
    .gate_of_row = {2, 3, 2, 1, 2, 1, 2, 3, 0, 3, 0, 3},
    .made_for = MADE_FOR_BOTH,
};

/* The ICX057AK's. Where its data sheet gives only a maximum, we take about half of it (A). */
static const SensorLevels VIDEO_LEVELS = {
    .standard_output_mv = 200, /* D */
    .mv_per_code = 0.2,        /* A */
    .quoted_rows = 2,
    .quoted_exposure_s = 1.0 / 50,
    .quoted_cell_um2 = 7.3 * 4.7,
    .sensitivity_grade = 'D',
    .saturation_grade = 'A',
    .smear_grade = 'C',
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
    .sensitivity_grade = 'P',
    .saturation_grade = 'P',
    .smear_grade = 'A',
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

/* D for the ICX057AK, but for the vertical step, which is the slowest edge that it allows (A), and
 * for line blanking, which is PAL's. */
static const DriveLimits ICX057_DRIVE = {.readout_ns = 2300,
                                         .sub_ns = 1500,
                                         .v_step_ns = 250,
                                         .h_level_ns = 41,
                                         .rg_high_ns = 11,
                                         .rg_low_ns = 76,
                                         .line_blanking_ns = 12000};
/* A: the ICX057AK's vertical limits. Its others do not suit faster pixels. */
static const DriveLimits OTHER_DRIVE = {.readout_ns = 2300, .sub_ns = 1500, .v_step_ns = 250};

static const Mode VIDEO_MODES[] = {MODE_FIELD, MODE_FRAME, MODE_AUTO};
static const Mode STILL_MODES[] = {MODE_FRAME, MODE_FRAME_A, MODE_FRAME_B, MODE_DRAFT,
                                   MODE_AF1,   MODE_AF2,     MODE_AUTO};

/* What the sensors of a family share. That monochrome is twice as sensitive is A. */
#define COLOUR_VIDEO                                                                               \
    .board = &CXD1257AR_BOARD, .modes = VIDEO_MODES, .filters = &VIDEO_COMPLEMENTARY,              \
    .levels = &VIDEO_LEVELS, .drive_limits = &ICX057_DRIVE, .relative_sensitivity = 1
#define MONOCHROME_VIDEO                                                                           \
    .board = &CXD1261AR_BOARD, .modes = VIDEO_MODES, .filters = &MONOCHROME,                       \
    .levels = &VIDEO_LEVELS, .drive_limits = &OTHER_DRIVE, .relative_sensitivity = 2
#define STILL                                                                                      \
    .board = &CXD2492R_BOARD, .modes = STILL_MODES, .mechanical_shutter = true,                    \
    .levels = &ICX252_LEVELS, .drive_limits = &OTHER_DRIVE

/* A row's place is its value in the `sensor` setting, so a new one goes at the end. */
/* clang-format off */
static const SensorPart PARTS[] = {
    {.name = "icx057ak", .help = "ICX057AK: PAL, complementary colour", COLOUR_VIDEO,
     .array = &PAL_500H, .cell_width_um = 7.3, .cell_height_um = 4.7, .cell_grade = 'D'},
    {.name = "icx056ak", .help = "ICX056AK: NTSC, complementary colour", COLOUR_VIDEO,
     .array = &NTSC_510H, .cell_width_um = 7.15, .cell_height_um = 5.55, .cell_grade = 'P'},
    {.name = "icx252aq", .help = "ICX252AQ: 3.2 megapixels, Bayer", STILL,
     .alias = {.name = "icx252", .help = "The same as icx252aq"},
     .filters = &ICX252AQ_BAYER, .relative_sensitivity = 1,
     .array = &ICX252, .cell_width_um = 3.45, .cell_height_um = 3.45, .cell_grade = 'P'},
    {.name = "icx252ak", .help = "ICX252AK: 3.2 megapixels, complementary colour", STILL,
     .filters = &ICX252AK_COMPLEMENTARY, .relative_sensitivity = 320.0 / 270,
     .array = &ICX252, .cell_width_um = 3.45, .cell_height_um = 3.45, .cell_grade = 'P'},
    {.name = "icx055ak", .help = "ICX055AK: PAL, complementary colour", COLOUR_VIDEO,
     .array = &PAL_500H, .cell_width_um = 9.8, .cell_height_um = 6.3, .cell_grade = 'P'},
    {.name = "icx054ak", .help = "ICX054AK: NTSC, complementary colour", COLOUR_VIDEO,
     .array = &NTSC_510H, .cell_width_um = 9.6, .cell_height_um = 7.5, .cell_grade = 'P'},
    {.name = "icx027cka", .help = "ICX027CKA: PAL, complementary colour", COLOUR_VIDEO,
     .array = &PAL_500H, .cell_width_um = 12.7, .cell_height_um = 8.3, .cell_grade = 'A'},
    {.name = "icx026cka", .help = "ICX026CKA: NTSC, complementary colour", COLOUR_VIDEO,
     .array = &NTSC_510H, .cell_width_um = 12.7, .cell_height_um = 9.8, .cell_grade = 'A'},
    {.name = "icx039", .help = "ICX039: CCIR, monochrome", MONOCHROME_VIDEO,
     .array = &CCIR_760H, .cell_width_um = 8.6, .cell_height_um = 8.3, .cell_grade = 'P'},
    {.name = "icx059", .help = "ICX059: CCIR, monochrome", MONOCHROME_VIDEO,
     .array = &CCIR_760H, .cell_width_um = 6.5, .cell_height_um = 6.25, .cell_grade = 'P'},
    {.name = "icx038", .help = "ICX038: EIA, monochrome", MONOCHROME_VIDEO,
     .array = &EIA_760H, .cell_width_um = 8.4, .cell_height_um = 9.8, .cell_grade = 'P'},
    {.name = "icx058", .help = "ICX058: EIA, monochrome", MONOCHROME_VIDEO,
     .array = &EIA_760H, .cell_width_um = 6.35, .cell_height_um = 7.4, .cell_grade = 'P'},
};
/* clang-format on */

const SensorPart *catalogue_at(uint32_t number)
{
    return number >= 1 && number <= G_N_ELEMENTS(PARTS) ? &PARTS[number - 1] : NULL;
}

static GList *added; /* the last comes first */
static pthread_mutex_t added_lock = PTHREAD_MUTEX_INITIALIZER;

void catalogue_add(const SensorPart *part)
{
    pthread_mutex_lock(&added_lock);
    added = g_list_prepend(g_list_remove(added, part), (gpointer)part);
    pthread_mutex_unlock(&added_lock);
}

const SensorPart *catalogue_find(const char *name)
{
    const SensorPart *found = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS) && !found; i++)
        found = strcmp(PARTS[i].name, name) == 0 ? &PARTS[i] : NULL;
    pthread_mutex_lock(&added_lock);
    for (const GList *link = added; link && !(found && found->name == name); link = link->next) {
        const SensorPart *part = link->data;
        if (part->name == name || (!found && strcmp(part->name, name) == 0))
            found = part;
    }
    pthread_mutex_unlock(&added_lock);
    return found;
}

const SensorPart *catalogue_default(Mode mode, Standard standard)
{
    const SensorPart *first = NULL;
    for (const SensorPart *part = PARTS; part < PARTS + G_N_ELEMENTS(PARTS); part++) {
        if (!catalogue_has_standard(part, standard))
            continue;
        if (mode == MODE_AUTO || mode == part->modes[0])
            return part;
        if (!first && catalogue_has_mode(part, mode))
            first = part;
    }
    return first;
}

const CcdtgChoice *catalogue_build_choices(void)
{
    static CcdtgChoice choices[2 * G_N_ELEMENTS(PARTS) + 2] = {
        {.name = "auto", .help = "To suit the mode and the standard"}};
    CcdtgChoice *next = choices + 1;
    for (uint32_t i = 0; i < G_N_ELEMENTS(PARTS); i++) {
        *next++ = (CcdtgChoice){i + 1, PARTS[i].name, PARTS[i].help};
        if (PARTS[i].alias.name)
            *next++ = (CcdtgChoice){i + 1, PARTS[i].alias.name, PARTS[i].alias.help};
    }
    return choices;
}

bool catalogue_has_mode(const SensorPart *part, Mode mode)
{
    const Mode *listed = part->modes;
    while (*listed && *listed != mode)
        listed++;
    return *listed != MODE_AUTO;
}

bool catalogue_has_standard(const SensorPart *part, Standard standard)
{
    return part->array->made_for != (standard == STANDARD_PAL ? MADE_FOR_NTSC : MADE_FOR_PAL);
}

SensorParameters catalogue_typical_parameters(const SensorPart *part)
{
    SensorParameters parameters = part->levels->parameters;
    parameters.sensitivity_mv_per_s *= part->relative_sensitivity * part->cell_width_um *
                                       part->cell_height_um / part->levels->quoted_cell_um2;
    return parameters;
}

double catalogue_standard_exposure_s(const SensorPart *part)
{
    return part->levels->standard_output_mv /
           catalogue_typical_parameters(part).sensitivity_mv_per_s;
}

int32_t catalogue_columns(const SensorPart *part)
{
    return (part->array->width + 1) / 2 * 2;
}

int32_t catalogue_filter_at(const SensorPart *part, int32_t x, int32_t row)
{
    const Rectangle effective = part->array->effective;
    return mosaic_at(&part->filters->mosaic, x - effective.x, row - effective.y);
}
