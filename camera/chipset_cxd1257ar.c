/* The CXD1257AR, with HD and VD from a CXD1158M. */
#include "camera/chipset.h"

static DrivePlan plan(const DriveRequest *request)
{
    const Standard standard = request->scan.standard;
    const VideoShutterPlan shutter =
        video_shutter_plan(standard, cxd1257ar_fixed_exposure(standard),
                           request->scan.mode == MODE_FRAME, request->exposure_ns);
    return (DrivePlan){
        .scan = request->scan,
        .rate = video_standard(standard)->ck,
        .exposure = shutter.exposure,
        .clamped = shutter.clamped,
        .cycle_frames = (video_shutter_fields(shutter.shutter) + 1) / 2,
        .registers.video = shutter.shutter,
    };
}

static Ticks frame_ticks(Scan scan)
{
    return video_frame_ticks(scan.standard);
}

static int32_t image_lines(Scan scan)
{
    (void)scan;
    return 0;
}

static void start(Chipset *chipset)
{
    const DrivePlan *running = &chipset->running;
    cxd1158m_start(&chipset->video.sync, running->scan.standard, chipset->now);
    cxd1257ar_start(&chipset->video.timing, running->scan.standard, running->registers.video,
                    running->scan.mode == MODE_FRAME, chipset->now);
}

static void next_line(Chipset *chipset, ChipsetLine *line)
{
    cxd1158m_next_line(&chipset->video.sync, &chipset->inputs);
    cxd1257ar_next_line(&chipset->video.timing, &chipset->inputs, &line->drive, &line->framing);
}

static Scan scan(const Chipset *chipset)
{
    const Cxd1257ar *chip = &chipset->video.timing;
    return (Scan){chip->frame_readout ? MODE_FRAME : MODE_FIELD, chip->standard, -1, 0};
}

static void write_registers(Chipset *chipset, ChipsetLine *line)
{
    /* A value loads at one XSG and shows at the next, so it is written after a first field. But
     * low speed keeps its picture in the field where it loads, and that should be a first field. */
    const DrivePlan *wanted = &chipset->wanted;
    const bool slow = wanted->registers.video.mode == VIDEO_SHUTTER_LOW_SPEED;
    if (!chipset->must_write || (slow && !line->ends_frame))
        return;
    chipset_send(chipset, INPUT_WORD, video_shutter_to_word(wanted->registers.video));
    chipset_send(chipset, INPUT_FRAME, wanted->scan.mode == MODE_FRAME);
    chipset->running = *wanted;
    chipset->must_write = false;
}

const ChipsetKind CXD1257AR_CHIPSET = {
    .modes = 1 << MODE_FIELD | 1 << MODE_FRAME,
    .usual_mode = MODE_FIELD,
    .plan = plan,
    .frame_ticks = frame_ticks,
    .image_lines = image_lines,
    .start = start,
    .next_line = next_line,
    .scan = scan,
    .write_registers = write_registers,
};
