#include "camera/geometry.h"

#include <math.h>
#include <string.h>

/* Draft makes a line of every six rows. An AF band starts this many draft lines past its shift. */
enum { DRAFT_ROWS = 6, AF_FIRST_LINE = 3 };

static Mode format_mode(const CcdtgFormat *format)
{
    Mode mode = MODE_FIELD;
    while (mode < MODE_AF2 && strcmp(mode_name(mode), format->mode) != 0)
        mode++;
    return mode;
}

static int32_t rows_per_line(Mode mode)
{
    if (mode == MODE_FRAME_A || mode == MODE_FRAME_B)
        return 2;
    return mode == MODE_FIELD || mode == MODE_FRAME ? 1 : DRAFT_ROWS;
}

static CcdtgFraction reduced(int64_t numerator, int64_t denominator)
{
    int64_t divisor = numerator;
    for (int64_t rest = denominator; rest != 0;) {
        const int64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    return (CcdtgFraction){(int32_t)(numerator / divisor), (int32_t)(denominator / divisor)};
}

static CcdtgRectangle centred(CcdtgRectangle outer, int32_t width, int32_t height)
{
    return (CcdtgRectangle){outer.x + (outer.width - width) / 4 * 2,
                            outer.y + (outer.height - height) / 4 * 2, width, height};
}

CcdtgRectangle geometry_picture_photosites(const SensorArray *array)
{
    const Rectangle lit = array->effective;
    return centred((CcdtgRectangle){lit.x, lit.y, lit.width, lit.height}, array->picture_width,
                   array->picture_height);
}

/* The public struct has no members for a progressive scan, so its reserve holds them. */
enum { RESERVED_BINNING, RESERVED_FIRST_ROW, RESERVED_IS_PARTIAL };

int32_t geometry_binning(const CcdtgFormat *format)
{
    return (int32_t)MAX(format->reserved[RESERVED_BINNING], 1);
}

static bool is_progressive(const CcdtgFormat *format)
{
    return format->reserved[RESERVED_BINNING] > 0;
}

int32_t geometry_first_row(const CcdtgFormat *format)
{
    return format->reserved[RESERVED_IS_PARTIAL] ? (int32_t)format->reserved[RESERVED_FIRST_ROW]
                                                 : -1;
}

/* The samples that lie wholly within an area of photosites, in whole pairs. */
static CcdtgRectangle binned(CcdtgRectangle area, int32_t binning)
{
    const int32_t x = (area.x + binning - 1) / binning;
    const int32_t y = (area.y + binning - 1) / binning;
    return (CcdtgRectangle){x, y, ((area.x + area.width) / binning - x) / 2 * 2,
                            ((area.y + area.height) / binning - y) / 2 * 2};
}

static void set_progressive_scan(CcdtgFormat *format, Scan scan)
{
    CcdtgRectangle *areas[] = {&format->total, &format->effective, &format->picture};
    for (size_t i = 0; i < G_N_ELEMENTS(areas); i++) {
        *areas[i] = binned(*areas[i], scan.binning);
        if (scan.rows > 0)
            *areas[i] = (CcdtgRectangle){areas[i]->x, 0, areas[i]->width, scan.rows / scan.binning};
    }
    format->reserved[RESERVED_BINNING] = (uint64_t)scan.binning;
    format->reserved[RESERVED_FIRST_ROW] = (uint64_t)scan.first_row;
    format->reserved[RESERVED_IS_PARTIAL] = scan.rows > 0;
}

CcdtgFormat geometry_format(const SensorPart *part, Scan scan, ClockRate rate)
{
    const SensorArray *array = part->array;
    const BoardType *kind = part->board;
    const int32_t rows = rows_per_line(scan.mode);
    CcdtgFormat format = {
        .sensor = part->name,
        .mode = mode_name(scan.mode),
        .standard = scan.standard == STANDARD_PAL ? "pal" : "ntsc",
        .total = {0, 0, catalogue_columns(part),
                  catalogue_stage_rows(part) * catalogue_stages(part) / rows},
        .effective = {array->effective.x, array->effective.y / rows, array->effective.width,
                      array->effective.height / rows},
        .pixel_aspect =
            reduced(llround(100 * part->cell_width_um), llround(100 * part->cell_height_um) * rows),
        .frame_rate =
            reduced(rate.hz_numerator, rate.hz_denominator * board_frame_ticks(kind, scan)),
        .fields = scan_fields(scan),
        .interlaced = array->made_for != MADE_FOR_BOTH,
        .af_shift = scan.af_shift,
    };
    int32_t picture_height = array->picture_height / rows;
    if (scan.af_shift >= 0) {
        picture_height = format.total.height = format.effective.height =
            kind->firmware->layout(kind, scan).image_lines;
        format.effective.y = 0;
    }
    format.picture = centred(format.effective, array->picture_width, picture_height);
    if (scan.binning > 0)
        set_progressive_scan(&format, scan);
    return format;
}

int32_t geometry_centred_af_shift(const SensorPart *part, Scan scan)
{
    const Rectangle effective = part->array->effective;
    const int32_t spare_lines = effective.height / DRAFT_ROWS -
                                part->board->firmware->layout(part->board, scan).image_lines;
    return (effective.y / DRAFT_ROWS + spare_lines / 2 - AF_FIRST_LINE) / 2 * 2;
}

LineRows geometry_line_rows(const CcdtgFormat *format, int32_t y)
{
    if (is_progressive(format)) {
        const int32_t first = MAX(geometry_first_row(format), 0) + y * geometry_binning(format);
        return (LineRows){geometry_binning(format), {first, first + 1, first + 2, first + 3}};
    }
    const Mode mode = format_mode(format);
    if (mode == MODE_FIELD)
        return (LineRows){2, {y, y + 1}};
    if (rows_per_line(mode) < DRAFT_ROWS)
        return (LineRows){1, {y * rows_per_line(mode) + (mode == MODE_FRAME_B)}};

    const int32_t line = format->af_shift >= 0 ? y + format->af_shift + AF_FIRST_LINE : y;
    const int32_t first = DRAFT_ROWS * line + (line % 2 ? 2 : 3);
    return (LineRows){2, {first, first + 2}};
}

int32_t geometry_sample_photosites(const CcdtgFormat *format)
{
    return geometry_line_rows(format, 0).count * geometry_binning(format);
}

void geometry_sample_filters(const CcdtgFormat *format, int32_t x, int32_t y,
                             int32_t counts[MOST_FILTERS])
{
    const SensorPart *part = catalogue_find(format->sensor);
    const LineRows line = geometry_line_rows(format, y);
    const int32_t columns = geometry_binning(format);
    memset(counts, 0, MOST_FILTERS * sizeof *counts);
    for (int32_t i = 0; i < line.count * columns; i++)
        counts[catalogue_filter_at(part, x * columns + i % columns, line.rows[i / columns])]++;
}

/* A channel is named after its filters. Where binning has left only one, that is Y. */
static Mosaic binned_mosaic(const CcdtgFormat *format, const Mosaic *filters)
{
    g_autoptr(GString) cfa = g_string_new(NULL);
    bool is_mixed = false;
    for (int32_t i = 0; i < 4; i++) {
        int32_t counts[MOST_FILTERS];
        geometry_sample_filters(format, i % 2, i / 2, counts);
        const char *joint = i == 0 ? "" : i % 2 ? " " : "/";
        for (int32_t filter = 0; filter < filters->channel_count; filter++) {
            if (counts[filter] == 0)
                continue;
            is_mixed |= *joint == '+';
            g_string_append_printf(cfa, "%s%s", joint, filters->channels[filter]);
            joint = "+";
        }
    }
    char own_channels[CCDTG_CFA_BYTES];
    char unused[CCDTG_CFA_BYTES];
    mosaic_print(filters, unused, own_channels);
    Mosaic mosaic;
    mosaic_parse(&mosaic, cfa->str, is_mixed ? NULL : own_channels);
    if (mosaic.channel_count == 1)
        mosaic_parse(&mosaic, "Y", NULL);
    mosaic_reduce(&mosaic);
    return mosaic;
}

bool geometry_is_grey(const CcdtgFormat *format)
{
    const Mosaic mosaic = geometry_mosaic(format);
    return mosaic.rows * mosaic.columns < 3;
}

Mosaic geometry_mosaic(const CcdtgFormat *format)
{
    /* Unmixed channels keep the order of the filters. Mixed ones are numbered as they are met in
     * the effective area, in the first field and then in the second. */
    static const int32_t LINES[MOSAIC_ROWS] = {0, 2, 1, 3};
    const SensorPart *part = catalogue_find(format->sensor);
    if (geometry_binning(format) > 1)
        return binned_mosaic(format, &part->filters->mosaic);
    Mosaic mosaic = part->filters->mosaic;
    mosaic.columns = MOSAIC_COLUMNS;
    mosaic.rows = MOSAIC_ROWS;
    for (int32_t i = 0; i < MOSAIC_ROWS; i++) {
        const int32_t y = format->effective.y + LINES[i];
        const LineRows line = geometry_line_rows(format, y);
        for (int32_t x = format->effective.x; x < format->effective.x + MOSAIC_COLUMNS; x++) {
            const int32_t upper = catalogue_filter_at(part, x, line.rows[0]);
            const int32_t lower = catalogue_filter_at(part, x, line.rows[line.count - 1]);
            if (i == 0 && x == format->effective.x && upper != lower)
                mosaic.channel_count = 0;
            mosaic_mix(&mosaic, x, y, &part->filters->mosaic, upper, lower);
        }
    }
    mosaic_reduce(&mosaic);
    return mosaic;
}

CcdtgRectangle geometry_ob_columns(const CcdtgFormat *format)
{
    const SensorArray *array = catalogue_find(format->sensor)->array;
    const CcdtgRectangle effective = format->effective;
    const int32_t binning = geometry_binning(format);
    const int32_t first = (array->effective.x + array->effective.width + binning - 1) / binning;
    return (CcdtgRectangle){first, effective.y,
                            MIN(array->width / binning, format->total.width) - first,
                            effective.height};
}

CcdtgRectangle geometry_ob_lines(const CcdtgFormat *format)
{
    /* Field mixing or binning can add the last black row to the first lit one, so that line is not
     * black. */
    const int32_t lines =
        format->effective.y -
        (format_mode(format) == MODE_FIELD ||
         catalogue_find(format->sensor)->array->effective.y % geometry_binning(format) != 0);
    return lines > 0 ? (CcdtgRectangle){format->effective.x, 0, format->effective.width, lines}
                     : (CcdtgRectangle){0};
}

const CompositeStandard *geometry_composite(const CcdtgFormat *format)
{
    return composite_standard(strcmp(format->standard, "pal") == 0 ? STANDARD_PAL : STANDARD_NTSC);
}

CcdtgRectangle ccdtg_format_area(const CcdtgFormat *format, CcdtgOutput output, CcdtgArea area)
{
    if (output == CCDTG_OUTPUT_COMPOSITE)
        return (CcdtgRectangle){0, 0, geometry_composite(format)->stored_width,
                                geometry_composite(format)->stored_height};
    if (area == CCDTG_AREA_TOTAL || (area == CCDTG_AREA_AUTO && output == CCDTG_OUTPUT_RAW))
        return format->total;
    return area == CCDTG_AREA_EFFECTIVE ? format->effective : format->picture;
}

const char *ccdtg_format_bayer_order(const CcdtgFormat *format, CcdtgArea area)
{
    const CcdtgRectangle corner = ccdtg_format_area(format, CCDTG_OUTPUT_RAW, area);
    const Mosaic whole = geometry_mosaic(format);
    const Mosaic mosaic = mosaic_crop(&whole, corner.x, corner.y, 1);
    return mosaic_bayer_order(&mosaic);
}

bool ccdtg_format_equal(const CcdtgFormat *a, const CcdtgFormat *b)
{
    return strcmp(a->sensor, b->sensor) == 0 &&
           catalogue_find(a->sensor) == catalogue_find(b->sensor) &&
           memcmp(a->reserved, b->reserved, sizeof a->reserved) == 0 &&
           strcmp(a->mode, b->mode) == 0 && strcmp(a->standard, b->standard) == 0 &&
           a->af_shift == b->af_shift && a->frame_rate.numerator == b->frame_rate.numerator &&
           a->frame_rate.denominator == b->frame_rate.denominator;
}
