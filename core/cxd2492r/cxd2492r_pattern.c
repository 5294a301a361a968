#include "core/cxd2492r/cxd2492r_pattern.h"

/* Periods and sweeps are calculated, the frame shift's lines are from the data sheet, and the AF
 * image heights are from public listings. The readout lines and first image lines are assumed. */
static const Cxd2492rPattern FRAME = {
    .packets_per_stage = 1,
    .packet_ck = 58,
    .sweep_stages = 1038,
    .readout_line = 27,
    .first_image_line = 29,
};
static const Cxd2492rPattern DRAFT = {
    .packets_per_stage = 3,
    .packet_ck = 38,
    .readout_line = 1,
    .first_image_line = 2,
};
static const Cxd2492rPattern AF1 = {
    .packets_per_stage = 3,
    .packet_ck = 38,
    .sweep_stages = 138,
    .readout_line = 8,
    .shift_first_line = 11,
    .shift_lines = 13,
    .first_image_line = 25,
};
static const Cxd2492rPattern AF2 = {
    .packets_per_stage = 3,
    .packet_ck = 38,
    .sweep_stages = 208,
    .readout_line = 11,
    .shift_first_line = 14,
    .shift_lines = 14,
    .first_image_line = 29,
};

static Cxd2492rPattern sized(Cxd2492rPattern pattern, Ticks period_ck, int32_t short_lines,
                             int32_t image_lines)
{
    pattern.period_ck = period_ck;
    pattern.short_lines = short_lines;
    pattern.full_lines = (int32_t)(period_ck / CXD2492R_LINE_CK) + 1 - short_lines;
    pattern.image_lines = image_lines;
    return pattern;
}

Cxd2492rPattern cxd2492r_pattern(Cxd2492rMode mode, Standard ptsg)
{
    const bool pal = ptsg == STANDARD_PAL;
    switch (mode) {
    case CXD2492R_DRAFT:
        return sized(DRAFT, pal ? 720000 : 600600, 1, 260);
    case CXD2492R_AF1:
        return sized(AF1, pal ? 360000 : 300300, 1, pal ? 132 : 106);
    case CXD2492R_AF2:
        return sized(AF2, pal ? 180000 : 150150, 1, pal ? 44 : 36);
    default:
        return sized(FRAME, pal ? 2160000 : 2102100, pal ? 2 : 1, 780);
    }
}

bool cxd2492r_reads_by_field(Cxd2492rMode mode)
{
    return mode == CXD2492R_FRAME || mode == CXD2492R_FRAME_A || mode == CXD2492R_FRAME_B;
}

int32_t cxd2492r_readout_line(const Cxd2492rPattern *pattern, bool a_field)
{
    return pattern->readout_line + a_field;
}

uint8_t cxd2492r_open_gates(Cxd2492rMode mode, bool a_field)
{
    enum { V1A = 1, V3A = 2, V1B = 4, V3B = 8 };
    if (!cxd2492r_reads_by_field(mode))
        return V1A | V3A;
    return a_field ? V1A | V1B : V3A | V3B;
}

int32_t cxd2492r_extra_sub_pulses(Cxd2492rMode mode, bool a_field)
{
    return mode == CXD2492R_FRAME && a_field ? -1 : 1;
}
