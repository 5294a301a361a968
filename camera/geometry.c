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

CcdtgFormat geometry_format(const SensorPart *part, Scan scan, ClockRate rate)
{
    const SensorArray *array = part->array;
    const BoardType *kind = part->board;
    const int32_t rows = rows_per_line(scan.mode);
    CcdtgFormat format = {
        .sensor = part->name,
        .mode = mode_name(scan.mode),
        .standard = scan.standard == STANDARD_PAL ? "pal" : "ntsc",
        .total = {0, 0, catalogue_columns(part), 2 * catalogue_stages(part) / rows},
        .effective = {array->effective.x, array->effective.y / rows, array->effective.width,
                      array->effective.height / rows},
        .pixel_aspect =
            reduced(llround(100 * part->cell_width_um), llround(100 * part->cell_height_um) * rows),
        .frame_rate =
            reduced(rate.hz_numerator, rate.hz_denominator * kind->firmware->frame_ticks(scan)),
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
    const Mode mode = format_mode(format);
    if (mode == MODE_FIELD)
        return (LineRows){2, {y, y + 1}};
    if (rows_per_line(mode) < DRAFT_ROWS)
        return (LineRows){1, {y * rows_per_line(mode) + (mode == MODE_FRAME_B)}};

    const int32_t line = format->af_shift >= 0 ? y + format->af_shift + AF_FIRST_LINE : y;
    const int32_t first = DRAFT_ROWS * line + (line % 2 ? 2 : 3);
    return (LineRows){2, {first, first + 2}};
}

Mosaic geometry_mosaic(const CcdtgFormat *format)
{
    /* Unmixed channels keep the order of the filters. Mixed ones are numbered as they are met in
     * the effective area, in the first field and then in the second. */
    static const int32_t LINES[MOSAIC_ROWS] = {0, 2, 1, 3};
    const SensorPart *part = catalogue_find(format->sensor);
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
    const int32_t first = effective.x + effective.width;
    return (CcdtgRectangle){first, effective.y, array->width - first, effective.height};
}

CcdtgRectangle geometry_ob_lines(const CcdtgFormat *format)
{
    /* Field mixing adds the last black row to the first lit one, so that line is not black. */
    const int32_t lines = format->effective.y - (format_mode(format) == MODE_FIELD);
    return lines > 0 ? (CcdtgRectangle){format->effective.x, 0, format->effective.width, lines}
                     : (CcdtgRectangle){0};
}

CcdtgRectangle ccdtg_format_area(const CcdtgFormat *format, CcdtgOutput output, CcdtgArea area)
{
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
    return strcmp(a->sensor, b->sensor) == 0 && strcmp(a->mode, b->mode) == 0 &&
           strcmp(a->standard, b->standard) == 0 && a->af_shift == b->af_shift &&
           a->frame_rate.numerator == b->frame_rate.numerator &&
           a->frame_rate.denominator == b->frame_rate.denominator;
}
