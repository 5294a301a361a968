#include "core/cxd1257ar.h"

/* Places within a line, in CK after the fall of HD. Widths are grade D, places are assumed. */
enum { TRANSFER_CK = 120, XSUB_END_CK = 170, XSUB_WIDTH_CK = 47, XSG_WIDTH_CK = 71 };

static const struct {
    int32_t fixed_exposure_ck; /* grade C */
    int32_t readout_line;      /* after VD; assumed, so that the picture fills active video */
    int32_t image_lines;
} TIMING[] = {
    [STANDARD_PAL] = {912, 16, 299},
    [STANDARD_NTSC] = {927, 11, 253},
};

enum { XSG1 = 1, XSG2 = 2 };

Ticks cxd1257ar_fixed_exposure(Standard standard)
{
    return TIMING[standard].fixed_exposure_ck;
}

/* From this field's readout line to the next. */
static int32_t field_lines(const Cxd1257ar *chip)
{
    return video_standard(chip->standard)->frame_lines / 2 + chip->parity;
}

void cxd1257ar_start(Cxd1257ar *chip, Standard standard, VideoShutter shutter, bool frame_readout,
                     Ticks frame_start)
{
    *chip = (Cxd1257ar){
        .standard = standard,
        .written_shutter = shutter,
        .htsg = true,
        .written_frame_readout = frame_readout,
        .shutter = shutter,
        .frame_readout = frame_readout,
        .line_start = frame_start,
        .parity = 1,
        .period_end = frame_start,
    };
    chip->lines_since_readout = field_lines(chip) - TIMING[standard].readout_line;
}

static void take_inputs(Cxd1257ar *chip, InputQueue *inputs, Ticks limit)
{
    Input input;
    while (input_queue_pop(inputs, limit, &input)) {
        switch (input.kind) {
        case INPUT_VD:
            chip->vd_time = input.time;
            chip->vd_in_mid_line =
                input.time - chip->line_start > video_standard(chip->standard)->line_ck / 4;
            chip->lines_since_vd = 0;
            break;
        case INPUT_WORD:
            chip->written_shutter = video_shutter_from_word(input.value);
            break;
        case INPUT_HTSG:
            chip->htsg = input.value != 0;
            break;
        case INPUT_FRAME:
            chip->written_frame_readout = input.value != 0;
            break;
        default:
            break;
        }
    }
}

static void begin_field(Cxd1257ar *chip, DriveLine *line, Pulse xsg)
{
    chip->has_field = true;
    chip->parity = chip->vd_in_mid_line;
    chip->period_end = chip->vd_time + video_frame_ticks(chip->standard) / 2;
    chip->lines_since_readout = 0;
    chip->wen = false;
    if (chip->fields_to_skip > 0) {
        chip->fields_to_skip--;
        return;
    }

    /* The readout mode waits for a new frame, since a frame cannot hold one field of each. */
    if (chip->parity == 0)
        chip->frame_readout = chip->written_frame_readout;
    chip->shutter = chip->written_shutter;
    chip->fields_to_skip = video_shutter_fields(chip->shutter) - 1;
    if (!chip->htsg)
        return;

    chip->wen = true;
    line->readout = xsg;
    line->pairing = chip->parity;
    line->open_gates = XSG1 | XSG2;
    if (chip->frame_readout)
        line->open_gates = chip->parity ? XSG2 : XSG1;
}

static bool xsub_fires(const Cxd1257ar *chip)
{
    const int32_t exposure_lines = video_shutter_lines(chip->shutter, chip->standard);
    return exposure_lines != NO_XSUB &&
           field_lines(chip) - chip->lines_since_readout >= exposure_lines;
}

void cxd1257ar_next_line(Cxd1257ar *chip, InputQueue *inputs, DriveLine *line, Framing *framing)
{
    const Ticks start = chip->line_start;
    const Ticks end = MIN(input_queue_next(inputs, INPUT_HD, start),
                          start + video_standard(chip->standard)->line_ck);
    *line = (DriveLine){
        .start = start,
        .length = (int32_t)(end - start),
        .transfers = {.first = start + TRANSFER_CK, .count = 1},
        .clocks_out = true,
    };
    if (xsub_fires(chip))
        line->sub = (Pulse){start + XSUB_END_CK - XSUB_WIDTH_CK, start + XSUB_END_CK};

    const Ticks xsg_end = start + XSUB_END_CK + TIMING[chip->standard].fixed_exposure_ck;
    const Pulse xsg = {xsg_end - XSG_WIDTH_CK, xsg_end};
    take_inputs(chip, inputs, MIN(xsg.start, end));
    if (chip->lines_since_vd == TIMING[chip->standard].readout_line && xsg.end <= end)
        begin_field(chip, line, xsg);
    take_inputs(chip, inputs, end);

    /* The even field begins with a dummy line, which holds row 0 alone. */
    const int32_t image_line =
        chip->has_field ? chip->lines_since_readout - 1 - chip->parity : NO_IMAGE_LINE;
    const int32_t image_lines = TIMING[chip->standard].image_lines;
    *framing = (Framing){
        .image_line = image_line >= 0 && image_line < image_lines ? image_line : NO_IMAGE_LINE,
        .ends_image = image_line == image_lines - 1,
        .parity = chip->parity,
        .period_end = chip->period_end,
    };
    line->fld = !chip->vd_in_mid_line;
    line->id = (chip->lines_since_readout & 1) != 0;
    line->wen = chip->wen;

    chip->line_start = end;
    chip->lines_since_vd++;
    chip->lines_since_readout++;
}
