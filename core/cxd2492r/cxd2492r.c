#include "core/cxd2492r/cxd2492r.h"

/* From the data sheet. HD's limits are 2.9 and 9.5 us at 18 MHz. */
enum {
    SHORTEST_RST_NS = 35,
    SEN_HIGH_AFTER_VD_NS = 200,
    SEN_HIGH_AFTER_READOUT_HD_NS = 102000,
    SHORTEST_HD_CK = 52,
    LONGEST_HD_CK = 171
};
/* Assumed, for external sync: the shortest line that still drives the CCD, and the latest place in
 * a line at which VD counts for that line. */
enum { SHORTEST_FULL_LINE_CK = 2200, LATEST_VD_CK = CXD2492R_BURST_START_CK };
/* Assumed: VD is reported missing after two of the longest VD periods. */
enum { MOST_LINES_BEFORE_VD = 2 * 945 };
/* The line counter stops here while VD stays away. */
enum { LAST_LINE = 1 << 16 };

void cxd2492r_start(Cxd2492r *chip, const Cxd2492rRegisters *registers, Ticks period_start)
{
    *chip = (Cxd2492r){
        .written = *registers,
        .loaded = *registers,
        .pattern = cxd2492r_pattern(registers->mode, registers->ptsg),
        .line_start = period_start,
        .period = registers->svd,
        .sen_high_until_ns = INT64_MIN,
    };
    pins_init(&chip->pins, PIN_BIT(PIN_RST) | PIN_BIT(PIN_SSGSL) | PIN_BIT(PIN_SEN) |
                               PIN_BIT(PIN_SCK) | PIN_BIT(PIN_HD) | PIN_BIT(PIN_VD));
}

static Cxd2492rState state_of(const Cxd2492r *chip)
{
    if (!pins_is_high(&chip->pins, PIN_RST))
        return CXD2492R_RESET;
    if (chip->written.stb == CXD2492R_CAM)
        return CXD2492R_RUNNING;
    return chip->written.stb == CXD2492R_SLP ? CXD2492R_SLEEP : CXD2492R_STANDBY;
}

static bool is_external(const Cxd2492r *chip)
{
    return !pins_is_high(&chip->pins, PIN_SSGSL);
}

static void report_sen_low(const Cxd2492r *chip, int64_t time_ns, const TimingChecker *checker)
{
    timing_checker_report(checker, time_ns, "SEN is low near %s, where it must stay high",
                          chip->sen_high_for);
}

static void require_sen_high(Cxd2492r *chip, const char *what, int64_t ns,
                             const TimingChecker *checker)
{
    if (!checker->notes)
        return;
    const int64_t now_ns = timebase_ns(&checker->timebase, chip->line_start);
    chip->sen_high_until_ns = now_ns + ns;
    chip->sen_high_for = what;
    if (!pins_is_high(&chip->pins, PIN_SEN))
        report_sen_low(chip, now_ns, checker);
}

static void check_rise(Cxd2492r *chip, const Input *input, const TimingChecker *checker)
{
    const int64_t held_ns = chip->pins.held_ns;
    if (input->pin == PIN_RST)
        timing_checker_at_least(checker, input->time_ns, "the pulse width of RST", held_ns,
                                SHORTEST_RST_NS);
    if (input->pin == PIN_SEN && !pins_is_high(&chip->pins, PIN_RST) && held_ns != NEVER &&
        pins_since_rise_ns(&chip->pins, PIN_SCK, input->time_ns) < held_ns)
        timing_checker_warn(checker, input->time_ns, "a serial word is ignored, since RST is low");
    if (input->pin == PIN_VD && is_external(chip) && state_of(chip) == CXD2492R_RUNNING)
        sync_rules_check_vd_width(&chip->sync_rules, input->time_ns, CXD2492R_LINE_CK, checker);
    if (input->pin != PIN_HD || !is_external(chip) || held_ns == NEVER)
        return;
    const int64_t shortest_ns = clock_duration_ns(checker->timebase.rate, SHORTEST_HD_CK);
    const int64_t longest_ns = clock_duration_ns(checker->timebase.rate, LONGEST_HD_CK);
    if (held_ns < shortest_ns || held_ns > longest_ns)
        timing_checker_report(checker, input->time_ns,
                              "HD is low for %" G_GINT64_FORMAT
                              " ns, and must be for %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT,
                              held_ns, shortest_ns, longest_ns);
}

static void take_input(Cxd2492r *chip, const Input *input, const TimingChecker *checker)
{
    if (!pins_apply(&chip->pins, input))
        return;
    if (input->high)
        check_rise(chip, input, checker);
    else if (input->pin == PIN_SEN && input->time_ns < chip->sen_high_until_ns)
        report_sen_low(chip, input->time_ns, checker);
    chip->has_hd |= input->pin == PIN_HD && !input->high && input->time == chip->line_start;
    if (input->pin == PIN_VD && !input->high) {
        chip->vd_fell = true;
        chip->sync_rules.vd_fell_ns = input->time_ns;
    }

    if (pins_is_high(&chip->pins, PIN_RST)) {
        cxd2492r_port_take(&chip->port, &chip->pins, input, &chip->written, checker);
    } else {
        chip->written = chip->loaded = CXD2492R_AFTER_RESET;
        chip->port = (Cxd2492rPort){0};
    }
}

/* Stops at an input that resets, halts or wakes the chip, and returns its time; else `limit`. */
static Ticks take_inputs(Cxd2492r *chip, InputQueue *inputs, Ticks limit,
                         const TimingChecker *checker)
{
    const Cxd2492rState state = state_of(chip);
    Input input;
    while (input_queue_pop(inputs, limit, &input)) {
        take_input(chip, &input, checker);
        if (state_of(chip) != state)
            return MAX(input.time, chip->line_start);
    }
    return limit;
}

bool cxd2492r_is_locked(const Cxd2492r *chip)
{
    return chip->loaded.smd == CXD2492R_SHUTTER_ON && chip->period < chip->loaded.svd;
}

int32_t cxd2492r_idle_periods(const Cxd2492r *chip)
{
    if (!cxd2492r_is_locked(chip) || chip->sub_pulses_left > 0)
        return 0;
    const int32_t last = chip->period < chip->loaded.spl ? chip->loaded.spl - 1 : chip->loaded.svd;
    return MIN(last, chip->loaded.svd) - chip->period;
}

void cxd2492r_skip_periods(Cxd2492r *chip, int32_t periods)
{
    chip->period += periods;
    chip->line_start += (Ticks)periods * chip->pattern.period_ck;
    chip->period_start += (Ticks)periods * chip->pattern.period_ck;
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
    loaded->ldad = chip->written.ldad;
    chip->sub_pulses_left = 0;
    if (loaded->smd == CXD2492R_SHUTTER_HTSG)
        return;

    line->readout =
        (Pulse){line->start + CXD2492R_READOUT_START_CK, line->start + CXD2492R_READOUT_END_CK};
    line->open_gates = cxd2492r_open_gates(loaded->mode, chip->a_field);
    chip->next_is_b = chip->a_field;
    chip->wen = true;
}

/* The part of a sweep or frame shift that falls in this line. */
static void set_burst(const Cxd2492r *chip, int32_t first_line, int32_t stages, DriveLine *line)
{
    const int32_t spacing = chip->pattern.packet_ck;
    /* A transfer counts when it is complete: number n, from 1, ends n spacings into the burst. */
    const int32_t line_start_ck =
        (chip->line - first_line) * CXD2492R_LINE_CK - CXD2492R_BURST_START_CK;
    const int32_t first = MAX(1, (line_start_ck + spacing - 1) / spacing);
    const int32_t total = stages * chip->pattern.packets_per_stage;
    const int32_t last = MIN(total, (line_start_ck + CXD2492R_LINE_CK - 1) / spacing);
    line->transfers = (Transfers){chip->line_start - line_start_ck + (Ticks)first * spacing,
                                  spacing, MAX(0, last - first + 1)};
    line->transfer_under_way = total * spacing >= line_start_ck + CXD2492R_LINE_CK;
}

static void set_transfers(const Cxd2492r *chip, DriveLine *line)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    const int32_t shift_line = chip->line - pattern->shift_first_line;
    /* Both fields of frame mode wait for the later readout line, so their images start alike. */
    const bool by_field = cxd2492r_reads_by_field(chip->loaded.mode);
    if (shift_line >= 0 && shift_line < pattern->shift_lines)
        set_burst(chip, pattern->shift_first_line, chip->loaded.cdat, line);
    else if (chip->line <= cxd2492r_readout_line(pattern, by_field))
        set_burst(chip, 0, pattern->sweep_stages, line);
    else
        set_burst(chip, chip->line, 1, line);
}

static void drive_full_line(Cxd2492r *chip, DriveLine *line, const TimingChecker *checker)
{
    const Cxd2492rRegisters *loaded = &chip->loaded;
    if (chip->line == cxd2492r_readout_line(&chip->pattern, chip->a_field)) {
        if (chip->period == 0)
            read_out(chip, line);
        if (drive_pulse_fires(line->readout))
            require_sen_high(chip, "the readout line", SEN_HIGH_AFTER_READOUT_HD_NS, checker);
        if (loaded->smd == CXD2492R_SHUTTER_ON && chip->period == loaded->spl)
            chip->sub_pulses_left =
                loaded->shd + cxd2492r_extra_sub_pulses(loaded->mode, chip->a_field);
    }
    if (chip->sub_pulses_left > 0) {
        chip->sub_pulses_left--;
        line->sub = (Pulse){line->start + CXD2492R_SUB_START_CK, line->start + CXD2492R_SUB_END_CK};
    }
    set_transfers(chip, line);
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

static int32_t internal_length(const Cxd2492r *chip)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    if (chip->line < pattern->full_lines)
        return CXD2492R_LINE_CK;
    return (int32_t)(pattern->period_ck - (Ticks)pattern->full_lines * CXD2492R_LINE_CK) /
           pattern->short_lines;
}

/* The tick at which the chip sees the next external HD, or NEVER. With SNCSL low that is the next
 * ck. With SNCSL high it samples on CKI, which is twice as fast, so it is the nearest (assumed). */
static Ticks external_line_end(const Cxd2492r *chip, const InputQueue *inputs,
                               const TimingChecker *checker)
{
    const Ticks start = chip->line_start;
    const Input *hd =
        input_queue_next_low(inputs, PIN_HD, start + 1, start + 2 * (Ticks)CXD2492R_LINE_CK);
    if (!hd)
        return NEVER;
    const int64_t wait_ns = timebase_ns(&checker->timebase, hd->time) - hd->time_ns;
    return hd->time - (pins_is_high(&chip->pins, PIN_SNCSL) &&
                       2 * wait_ns > clock_duration_ns(checker->timebase.rate, 1));
}

/* At an external HD. The data sheet sets no VD period for external sync, and its own patterns end
 * in short lines. So we ask only for full lines until the image is out (assumed). */
static void check_external_sync(Cxd2492r *chip, bool starts_period, const TimingChecker *checker)
{
    SyncRules *rules = &chip->sync_rules;
    const int64_t now_ns = timebase_ns(&checker->timebase, chip->line_start);
    const int32_t needed_lines = chip->pattern.first_image_line + chip->pattern.image_lines;
    const bool counts_lines = rules->period_start_ns > 0;
    const bool may_be_short = !counts_lines || starts_period || chip->line > needed_lines;
    sync_rules_check_hd(rules, now_ns, CXD2492R_LINE_CK, may_be_short ? 0 : SHORTEST_FULL_LINE_CK,
                        checker);
    if (!chip->has_vd && !starts_period)
        sync_rules_await_vd(rules, now_ns, MOST_LINES_BEFORE_VD, checker);
    if (!starts_period)
        return;
    const int32_t full_lines = chip->line - !chip->last_line_was_full;
    if (counts_lines && !rules->hd_is_wrong &&
        sync_rules_is_new_fault(&rules->vd_is_wrong, full_lines < needed_lines))
        timing_checker_report(checker, now_ns,
                              "VD period %d full lines, and this mode needs at least %d",
                              full_lines, needed_lines);
    rules->period_start_ns = now_ns;
}

/* Whether this line starts with an external HD, after an external VD. */
static bool follow_external_sync(Cxd2492r *chip, const InputQueue *inputs,
                                 const TimingChecker *checker)
{
    if (!chip->has_hd)
        return false;
    const Ticks start = chip->line_start;
    const bool starts_period =
        chip->vd_fell || input_queue_next_low(inputs, PIN_VD, start, start + LATEST_VD_CK);
    check_external_sync(chip, starts_period, checker);
    if (starts_period) {
        chip->line = 0;
        chip->has_vd = true;
    }
    return chip->has_vd;
}

static void run_line(Cxd2492r *chip, bool external, DriveLine *line, Framing *framing,
                     const TimingChecker *checker)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    if (chip->line == 0) {
        begin_period(chip);
        require_sen_high(chip, "the fall of VD", SEN_HIGH_AFTER_VD_NS, checker);
    }
    if (!external)
        line->length = internal_length(chip);
    const bool full = line->length >= SHORTEST_FULL_LINE_CK;
    chip->last_line_was_full = full;
    if (full)
        drive_full_line(chip, line, checker);

    const int32_t image_line = chip->line - pattern->first_image_line;
    const bool in_image = full && image_line >= 0 && image_line < pattern->image_lines;
    *framing = (Framing){
        .image_line = in_image ? image_line : NO_IMAGE_LINE,
        .ends_image = in_image && image_line == pattern->image_lines - 1,
        .parity = chip->loaded.mode == CXD2492R_FRAME && !chip->a_field,
        .period_end = chip->period_start + pattern->period_ck,
    };
    line->id = in_image && line_id(chip, image_line);
    line->wen = chip->wen && in_image;

    chip->drawn_line = chip->line;
    chip->line = MIN(chip->line + 1, LAST_LINE);
}

/* After a halt the chip starts afresh, with a VD and a readout (assumed). */
static void restart_counters(Cxd2492r *chip)
{
    chip->line = chip->sub_pulses_left = 0;
    chip->period = chip->loaded.svd;
    chip->next_is_b = chip->has_vd = false;
    chip->sync_rules = (SyncRules){0};
}

void cxd2492r_next_line(Cxd2492r *chip, InputQueue *inputs, const TimingChecker *checker,
                        DriveLine *line, Framing *framing)
{
    const Ticks start = chip->line_start;
    while (take_inputs(chip, inputs, start + 1, checker) <= start)
        restart_counters(chip);
    *line = (DriveLine){.start = start, .length = CXD2492R_LINE_CK};
    *framing = (Framing){.image_line = NO_IMAGE_LINE, .halted = true};

    const bool external = is_external(chip);
    const Ticks next_hd = external ? external_line_end(chip, inputs, checker) : NEVER;
    if (next_hd != NEVER)
        line->length = (int32_t)(next_hd - start);
    else if (!external && chip->line >= chip->pattern.full_lines + chip->pattern.short_lines)
        chip->line = 0;

    const Cxd2492rState state = state_of(chip);
    const bool runs =
        state == CXD2492R_RUNNING && (!external || follow_external_sync(chip, inputs, checker));
    if (!external)
        chip->sync_rules.hd_fell_ns = chip->sync_rules.period_start_ns = 0;
    chip->drawn_state = state;
    chip->drawn_line = -1;
    if (runs)
        run_line(chip, external, line, framing, checker);

    /* A VD this early in the line has already been counted, so it must not start another period. */
    Ticks end = take_inputs(chip, inputs, start + MIN(line->length, LATEST_VD_CK), checker);
    chip->vd_fell &= external && !runs;
    if (state_of(chip) == state)
        end = take_inputs(chip, inputs, start + line->length, checker);
    chip->has_hd = next_hd == end;
    line->length = (int32_t)(end - start);
    chip->line_start = end;

    /* Sleep and standby hold SUB at VH, so the photosites drain. */
    if (state == CXD2492R_SLEEP || state == CXD2492R_STANDBY)
        drive_line_halt(line, start, true);
    if (state_of(chip) != state) {
        if (runs)
            drive_line_halt(line, end, false);
        *framing = (Framing){.image_line = NO_IMAGE_LINE, .halted = true};
        restart_counters(chip);
    }
}
