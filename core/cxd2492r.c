#include "core/cxd2492r.h"

enum { V1A = 1, V3A = 2, V1B = 4, V3B = 8 };

void cxd2492r_start(Cxd2492r *chip, const Cxd2492rRegisters *registers, Ticks period_start)
{
    *chip = (Cxd2492r){
        .written = *registers,
        .loaded = *registers,
        .pattern = cxd2492r_pattern(registers->mode, registers->ptsg),
        .line_start = period_start,
        .period = registers->svd,
    };
}

static void take_inputs(Cxd2492r *chip, InputQueue *inputs, Ticks limit)
{
    Input input;
    while (input_queue_pop(inputs, limit, &input)) {
        if (input.kind == INPUT_WORD)
            cxd2492r_apply_word(&chip->written, input.value);
    }
}

bool cxd2492r_is_locked(const Cxd2492r *chip)
{
    return chip->loaded.smd == CXD2492R_SHUTTER_ON && chip->period < chip->loaded.svd;
}

static void begin_period(Cxd2492r *chip)
{
    Cxd2492rRegisters *loaded = &chip->loaded;
    chip->period_start = chip->line_start;
    chip->wen = false;
    if (cxd2492r_is_locked(chip)) {
        chip->period++;
        return;
    }

    chip->period = 0;
    if (loaded->mode != chip->written.mode)
        chip->next_is_b = false;
    loaded->mode = chip->written.mode;
    loaded->ptsg = chip->written.ptsg;
    loaded->cdat = chip->written.cdat;
    chip->pattern = cxd2492r_pattern(loaded->mode, loaded->ptsg);
    chip->a_field =
        loaded->mode == CXD2492R_FRAME_A || (loaded->mode == CXD2492R_FRAME && !chip->next_is_b);
}

static void read_out(Cxd2492r *chip, DriveLine *line)
{
    Cxd2492rRegisters *loaded = &chip->loaded;
    loaded->smd = chip->written.smd;
    loaded->svd = chip->written.svd;
    loaded->shd = chip->written.shd;
    loaded->spl = chip->written.spl;
    chip->sub_pulses_left = 0;
    if (loaded->smd == CXD2492R_SHUTTER_HTSG)
        return;

    line->readout =
        (Pulse){line->start + CXD2492R_READOUT_START_CK, line->start + CXD2492R_READOUT_END_CK};
    line->open_gates = V1A | V3A;
    if (cxd2492r_reads_by_field(loaded->mode))
        line->open_gates = chip->a_field ? V1A | V1B : V3A | V3B;
    chip->next_is_b = chip->a_field;
    chip->wen = true;
}

/* The part of a sweep or frame shift that falls in this line. */
static Transfers burst(const Cxd2492r *chip, int32_t first_line, int32_t stages)
{
    const int32_t spacing = chip->pattern.packet_ck;
    /* A transfer counts when it is complete: number n, from 1, ends n spacings into the burst. */
    const int32_t line_start_ck =
        (chip->line - first_line) * CXD2492R_LINE_CK - CXD2492R_BURST_START_CK;
    const int32_t first = MAX(1, (line_start_ck + spacing - 1) / spacing);
    const int32_t last = MIN(stages * chip->pattern.packets_per_stage,
                             (line_start_ck + CXD2492R_LINE_CK - 1) / spacing);
    return (Transfers){chip->line_start - line_start_ck + (Ticks)first * spacing, spacing,
                       MAX(0, last - first + 1)};
}

static Transfers line_transfers(const Cxd2492r *chip)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    const int32_t shift_line = chip->line - pattern->shift_first_line;
    if (shift_line >= 0 && shift_line < pattern->shift_lines)
        return burst(chip, pattern->shift_first_line, chip->loaded.cdat);

    /* Both fields of frame mode wait for the later readout line, so their images start alike. */
    const bool by_field = cxd2492r_reads_by_field(chip->loaded.mode);
    if (chip->line <= cxd2492r_readout_line(pattern, by_field))
        return burst(chip, 0, pattern->sweep_stages);
    return burst(chip, chip->line, 1);
}

static void drive_full_line(Cxd2492r *chip, DriveLine *line)
{
    const Cxd2492rRegisters *loaded = &chip->loaded;
    if (chip->line == cxd2492r_readout_line(&chip->pattern, chip->a_field)) {
        if (chip->period == 0)
            read_out(chip, line);
        if (loaded->smd == CXD2492R_SHUTTER_ON && chip->period == loaded->spl)
            chip->sub_pulses_left =
                loaded->shd + cxd2492r_extra_sub_pulses(loaded->mode, chip->a_field);
    }
    if (chip->sub_pulses_left > 0) {
        chip->sub_pulses_left--;
        line->sub = (Pulse){line->start + CXD2492R_SUB_START_CK, line->start + CXD2492R_SUB_END_CK};
    }
    line->transfers = line_transfers(chip);
    line->clocks_out = true;
}

/* ID is low on the lines that hold red. */
static bool line_id(const Cxd2492r *chip, int32_t image_line)
{
    if (cxd2492r_reads_by_field(chip->loaded.mode))
        return !chip->a_field;
    const bool shifted = chip->pattern.shift_lines > 0;
    return ((image_line + (shifted ? chip->loaded.cdat + 3 : 0)) & 1) == 0;
}

void cxd2492r_next_line(Cxd2492r *chip, InputQueue *inputs, DriveLine *line, Framing *framing)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    take_inputs(chip, inputs, chip->line_start + 1);
    if (chip->line == 0)
        begin_period(chip);

    *line = (DriveLine){.start = chip->line_start, .length = CXD2492R_LINE_CK};
    if (chip->line < pattern->full_lines) {
        drive_full_line(chip, line);
    } else {
        const Ticks rest = pattern->period_ck - (Ticks)pattern->full_lines * CXD2492R_LINE_CK;
        line->length = (int32_t)(rest / pattern->short_lines);
    }

    const int32_t image_line = chip->line - pattern->first_image_line;
    const bool in_image = image_line >= 0 && image_line < pattern->image_lines;
    *framing = (Framing){
        .image_line = in_image ? image_line : NO_IMAGE_LINE,
        .ends_image = image_line == pattern->image_lines - 1,
        .parity = chip->loaded.mode == CXD2492R_FRAME && !chip->a_field,
        .period_end = chip->period_start + pattern->period_ck,
    };
    line->fld = chip->a_field;
    line->id = in_image && line_id(chip, image_line);
    line->wen = chip->wen && in_image;

    chip->line_start += line->length;
    if (++chip->line == pattern->full_lines + pattern->short_lines)
        chip->line = 0;
}
