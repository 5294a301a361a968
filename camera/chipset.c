#include "camera/chipset.h"

const ChipsetKind *chipset_kind(const SensorPart *part)
{
    static const ChipsetKind *const KINDS[] = {
        [TIMING_CXD1257AR] = &CXD1257AR_CHIPSET,
        [TIMING_CXD2492R] = &CXD2492R_CHIPSET,
    };
    return KINDS[part->timing_chip];
}

bool scan_equal(Scan a, Scan b)
{
    return a.mode == b.mode && a.standard == b.standard && a.af_shift == b.af_shift &&
           a.still_periods == b.still_periods;
}

int32_t scan_fields(Scan scan)
{
    return scan.mode == MODE_FIELD || scan.mode == MODE_FRAME ? 2 : 1;
}

void chipset_start(Chipset *chipset, const ChipsetKind *kind, const DrivePlan *plan, Ticks time)
{
    chipset_clear(chipset);
    *chipset =
        (Chipset){.kind = kind, .now = time, .running = *plan, .wanted = *plan, .scan = plan->scan};
    kind->start(chipset);
}

void chipset_clear(Chipset *chipset)
{
    input_queue_clear(&chipset->inputs);
}

void chipset_request(Chipset *chipset, const DrivePlan *plan)
{
    chipset->wanted = *plan;
    chipset->must_write = true;
}

void chipset_send(Chipset *chipset, InputKind kind, uint64_t value)
{
    input_queue_push(&chipset->inputs, (Input){chipset->now, kind, value});
}

void chipset_next_line(Chipset *chipset, ChipsetLine *line)
{
    line->blades = BLADES_STAY;
    chipset->kind->next_line(chipset, line);
    chipset->now = line->drive.start + line->drive.length;
    if (!line->framing.ends_image)
        return;

    /* A change of scan between two fields abandons the first. */
    const Scan scan = chipset->kind->scan(chipset);
    line->slot = scan_equal(scan, chipset->scan) ? chipset->next_slot : 0;
    line->ends_frame = line->slot + 1 == scan_fields(scan);
    chipset->scan = scan;
    chipset->next_slot = line->ends_frame ? 0 : line->slot + 1;
    chipset->kind->write_registers(chipset, line);
}
