/* The CXD2492R, and the still sequence that a mechanical shutter needs: draft periods that hold
 * the exposure, the shutter's closing, then the A and B fields. */
#include "camera/chipset.h"
#include "core/cxd2492r_shutter.h"

static const Cxd2492rMode CHIP_MODES[] = {
    [MODE_FRAME] = CXD2492R_FRAME,     [MODE_FRAME_A] = CXD2492R_FRAME_A,
    [MODE_FRAME_B] = CXD2492R_FRAME_B, [MODE_DRAFT] = CXD2492R_DRAFT,
    [MODE_AF1] = CXD2492R_AF1,         [MODE_AF2] = CXD2492R_AF2,
};

static DrivePlan plan(const DriveRequest *request)
{
    Scan scan = request->scan;
    const ClockRate rate = {CXD2492R_DEFAULT_OSCILLATOR_HZ, 2};
    const double wanted_ck = (double)request->exposure_ns / 1e9 / clock_duration_s(rate, 1);
    const Cxd2492rRegisters drive = {.mode = CHIP_MODES[scan.mode],
                                     .ptsg = scan.standard,
                                     .cdat = (uint8_t)MAX(scan.af_shift, 0)};
    const Cxd2492rShutterPlan shutter = request->mechanical_shutter && scan.mode == MODE_FRAME
                                            ? cxd2492r_still_plan(scan.standard, wanted_ck)
                                            : cxd2492r_shutter_plan(&drive, wanted_ck);
    scan.still_periods = shutter.draft_periods;
    return (DrivePlan){
        .scan = scan,
        .rate = rate,
        .exposure = shutter.exposure,
        .clamped = shutter.clamped,
        .cycle_frames = shutter.registers.svd + 1,
        .registers.still = shutter.registers,
    };
}

static Ticks frame_ticks(Scan scan)
{
    return scan_fields(scan) * cxd2492r_pattern(CHIP_MODES[scan.mode], scan.standard).period_ck +
           scan.still_periods * cxd2492r_pattern(CXD2492R_DRAFT, scan.standard).period_ck;
}

static int32_t image_lines(Scan scan)
{
    return cxd2492r_pattern(CHIP_MODES[scan.mode], scan.standard).image_lines;
}

static void start(Chipset *chipset)
{
    cxd2492r_start(&chipset->still.timing, &chipset->running.registers.still, chipset->now);
    chipset->still.draft_periods_left = chipset->running.scan.still_periods;
}

static void move_blades(ChipsetLine *line, BladeMove move, Ticks time)
{
    line->blades = move;
    line->blades_time = time;
}

static void expose_still(Chipset *chipset, ChipsetLine *line)
{
    if (pulse_fires(line->drive.readout))
        move_blades(line, BLADES_OPEN, line->drive.readout.end);

    if (line->framing.ends_image) {
        Cxd2492rRegisters next = chipset->running.registers.still;
        next.smd = CXD2492R_SHUTTER_HTSG;
        if (--chipset->still.draft_periods_left == 0) {
            next.mode = CXD2492R_FRAME;
            next.smd = CXD2492R_SHUTTER_STOPPED;
            move_blades(line, BLADES_CLOSE, line->framing.period_end);
        }
        chipset_send(chipset, INPUT_WORD, cxd2492r_control_word(&next));
    }
    line->framing.image_line = NO_IMAGE_LINE;
    line->framing.ends_image = false;
}

static void next_line(Chipset *chipset, ChipsetLine *line)
{
    cxd2492r_next_line(&chipset->still.timing, &chipset->inputs, &line->drive, &line->framing);
    if (chipset->still.draft_periods_left > 0)
        expose_still(chipset, line);
}

static Scan scan(const Chipset *chipset)
{
    const Cxd2492rRegisters *loaded = &chipset->still.timing.loaded;
    Mode mode = MODE_FRAME;
    while (CHIP_MODES[mode] != loaded->mode)
        mode++;
    return (Scan){mode, loaded->ptsg, mode == MODE_AF1 || mode == MODE_AF2 ? loaded->cdat : -1,
                  chipset->running.scan.still_periods};
}

static bool wanted_is_due(const Chipset *chipset, bool ends_frame)
{
    const DrivePlan *wanted = &chipset->wanted;
    if (!chipset->must_write)
        return false;
    /* The still sequence counts periods, so it cannot begin while the chip would ignore it. */
    if (wanted->scan.still_periods > 0)
        return ends_frame && !cxd2492r_is_locked(&chipset->still.timing);
    /* A new speed loads at the B field's readout, and so holds for the whole next frame. A new mode
     * would cut this frame short, and a slow exposure should count from an A field. */
    return ends_frame ||
           (scan_equal(wanted->scan, chipset->running.scan) && wanted->cycle_frames == 1);
}

static void write_registers(Chipset *chipset, ChipsetLine *line)
{
    const bool ends_still = line->ends_frame && chipset->running.scan.still_periods > 0;
    if (wanted_is_due(chipset, line->ends_frame)) {
        chipset->running = chipset->wanted;
        chipset->must_write = false;
    } else if (!ends_still) {
        return;
    }

    const DrivePlan *running = &chipset->running;
    chipset_send(chipset, INPUT_WORD, cxd2492r_control_word(&running->registers.still));
    chipset_send(chipset, INPUT_WORD, cxd2492r_shutter_word(&running->registers.still));
    chipset->still.draft_periods_left = running->scan.still_periods;
    if (ends_still != (running->scan.still_periods > 0))
        move_blades(line, ends_still ? BLADES_OPEN : BLADES_CLOSE, line->framing.period_end);
}

const ChipsetKind CXD2492R_CHIPSET = {
    .modes = 1 << MODE_FRAME | 1 << MODE_FRAME_A | 1 << MODE_FRAME_B | 1 << MODE_DRAFT |
             1 << MODE_AF1 | 1 << MODE_AF2,
    .usual_mode = MODE_FRAME,
    .plan = plan,
    .frame_ticks = frame_ticks,
    .image_lines = image_lines,
    .start = start,
    .next_line = next_line,
    .scan = scan,
    .write_registers = write_registers,
};
