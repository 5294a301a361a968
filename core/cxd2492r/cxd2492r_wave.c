#include "core/cxd2492r/cxd2492r_wave.h"

#include <math.h>

/* In ck after the fall of HD. HD's width is from the data sheet, and the rest is assumed: the rear
 * optical black comes out from 4 to 52, and the dummy pixels from 172 to 200. */
enum {
    HD_END = 115,
    H_STOP = CXD2492R_H_STOP_CK,
    H_START = CXD2492R_H_START_CK,
    DUMMY_END = CXD2492R_DUMMY_END_CK,
    OBCLP_START = 12,
    OBCLP_END = 44,
    CLPDM_START = 178,
    CLPDM_END = 196,
    VD_LINES = 3,
};

const SamplingPulses CXD2492R_SAMPLING = {.rg_width = 0.25,
                                          .starts = {0.25, 0.75},
                                          .width = 0.25,
                                          .clamp_start_ck = OBCLP_START,
                                          .clamp_end_ck = OBCLP_END};

#define CHIP_NAME "CXD2492R"
#define WIRES(WIRE)                                                                                \
    WIRE(V1A, OUTPUT)                                                                              \
    WIRE(V3A, OUTPUT)                                                                              \
    WIRE(V1B, OUTPUT)                                                                              \
    WIRE(V3B, OUTPUT)                                                                              \
    WIRE(V1A_VH, OUTPUT)                                                                           \
    WIRE(V3A_VH, OUTPUT)                                                                           \
    WIRE(V1B_VH, OUTPUT)                                                                           \
    WIRE(V3B_VH, OUTPUT)                                                                           \
    WIRE(V2, OUTPUT)                                                                               \
    WIRE(V4, OUTPUT)                                                                               \
    WIRE(SUB, OUTPUT)                                                                              \
    WIRE(ID, OUTPUT)                                                                               \
    WIRE(WEN, OUTPUT)                                                                              \
    WIRE(PBLK, OUTPUT)                                                                             \
    WIRE(CLPDM, OUTPUT)                                                                            \
    WIRE(OBCLP, OUTPUT)                                                                            \
    WIRE(HD, INPUT)                                                                                \
    WIRE(VD, INPUT)                                                                                \
    WIRE(H1, CLOCK_OUTPUT)                                                                         \
    WIRE(H2, CLOCK_OUTPUT)                                                                         \
    WIRE(RG, CLOCK_OUTPUT)                                                                         \
    WIRE(XSHP, CLOCK_OUTPUT)                                                                       \
    WIRE(XSHD, CLOCK_OUTPUT)                                                                       \
    WIRE(XRS, CLOCK_OUTPUT)                                                                        \
    WIRE(ADCLK, CLOCK_OUTPUT)                                                                      \
    WIRE(MCKO, CLOCK_OUTPUT)                                                                       \
    WIRE(CKO, CLOCK_OUTPUT)                                                                        \
    WIRE(CKI, CLOCK_INPUT)                                                                         \
    WIRE(OSCI, CLOCK_INPUT)                                                                        \
    WIRE(OSCO, CLOCK_OUTPUT)                                                                       \
    WIRE(SEN, INPUT)                                                                               \
    WIRE(SCK, INPUT)                                                                               \
    WIRE(SSI, INPUT)                                                                               \
    WIRE(RST, INPUT)                                                                               \
    WIRE(SSGSL, PULLED_DOWN)                                                                       \
    WIRE(SNCSL, PULLED_DOWN)                                                                       \
    WIRE(TEST1, TIED)                                                                              \
    WIRE(TEST2, TIED)

enum { WIRES(PINOUT_INDEX) WIRE_COUNT };
const Pinout CXD2492R_PINOUT = {(const Wire[]){WIRES(PINOUT_ROW)}, WIRE_COUNT};

bool cxd2492r_drives(const Cxd2492r *chip, Pin pin)
{
    return (pin == PIN_HD || pin == PIN_VD) && pins_is_high(&chip->pins, PIN_SSGSL);
}

static void draw_pixel_clocks(const Wave *wave, const Cxd2492r *chip, bool with_stop)
{
    for (int32_t side = 0; side < 2; side++) {
        const Wave part = side ? wave_part(wave, with_stop ? H_START : H_STOP, INFINITY)
                               : wave_part(wave, 0, H_STOP);
        wave_clock(&part, H1, (Clock){0, 1, 0.5, true});
        wave_clock(&part, H2, (Clock){0, 1, 0.5, false});
    }
    wave_set(wave, H1, H_STOP, true);
    wave_set(wave, H2, H_STOP, false);
    wave_clock(wave, RG, (Clock){0, 1, CXD2492R_SAMPLING.rg_width, true});
    wave_sampling(wave, XSHP, &CXD2492R_SAMPLING, SAMPLE_PRECHARGE, (Clock){.period = 1}, 1);
    wave_sampling(wave, XSHD, &CXD2492R_SAMPLING, SAMPLE_DATA, (Clock){.period = 1}, 1);
    wave_clock(wave, XRS, (Clock){0.125, 1, 0.25, false});
    wave_clock(wave, ADCLK, (Clock){chip->loaded.ldad / 4.0, 1, 0.5, true});
}

/* How many lines this one comes after the readout, if it is one of an AF mode's between that and
 * the image. Else 0. */
static int32_t af_lines_after_readout(const Cxd2492r *chip)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    return pattern->shift_lines > 0 && chip->drawn_line < pattern->first_image_line
               ? MAX(chip->drawn_line - pattern->readout_line, 0)
               : 0;
}

/* On the way to an AF band, ID follows each stage that leaves, and so keeps its colour (assumed).
 */
static void draw_af_id(const Wave *wave, const Cxd2492r *chip, const DriveLine *line)
{
    const Cxd2492rPattern *pattern = &chip->pattern;
    const int32_t shift_line = chip->drawn_line - pattern->shift_first_line;
    const int32_t stages_before = pattern->shift_first_line - pattern->readout_line - 1;
    if (shift_line < 0 || shift_line >= pattern->shift_lines) {
        const int32_t stage = stages_before + (shift_line < 0 ? shift_line : chip->loaded.cdat);
        wave_level(wave, ID, stage % 2 == 0);
        return;
    }
    const int32_t stage_ck = pattern->packets_per_stage * pattern->packet_ck;
    const int32_t shift_start_ck = CXD2492R_BURST_START_CK - shift_line * CXD2492R_LINE_CK;
    wave_level(wave, ID, (stages_before - 1) % 2 == 0);
    for (int32_t i = 0; i < chip->loaded.cdat && shift_start_ck + i * stage_ck < line->length; i++)
        wave_set(wave, ID, shift_start_ck + i * stage_ck, (stages_before + i) % 2 == 0);
}

static void draw_running(const Wave *wave, const Cxd2492r *chip, const DriveLine *line,
                         const Framing *framing)
{
    wave_vertical(wave, &(VerticalClocks){{V1A, V2, V3A, V4}, true, chip->pattern.packet_ck}, line);
    wave_vertical(wave, &(VerticalClocks){{V1B, V2, V3B, V4}, true, chip->pattern.packet_ck}, line);
    for (int32_t gate = 0; gate < READOUT_GATES; gate++)
        wave_drive_pulse(wave, V1A_VH + gate, true,
                         line->open_gates >> gate & 1 ? line->readout : (Pulse){0});
    wave_drive_pulse(wave, SUB, true, line->sub);
    wave_level(wave, ID, line->id);
    if (af_lines_after_readout(chip) > 0)
        draw_af_id(wave, chip, line);
    wave_level(wave, WEN, line->wen);

    /* An AF mode's first line is its vertical optical black period: it is unblanked and clamped. */
    const bool in_image = framing->image_line != NO_IMAGE_LINE || af_lines_after_readout(chip) == 1;
    wave_pulse(wave, PBLK, false, in_image ? H_STOP : 0, in_image ? (double)DUMMY_END : INFINITY);
    wave_pulse(wave, CLPDM, false, CLPDM_START, CLPDM_END);
    wave_pulse(wave, OBCLP, false, OBCLP_START, in_image ? OBCLP_END : 0);
    if (cxd2492r_drives(chip, PIN_HD)) {
        wave_pulse(wave, HD, false, 0, chip->drawn_line >= 0 ? HD_END : 0);
        wave_level(wave, VD, chip->drawn_line < 0 || chip->drawn_line >= VD_LINES);
    }
    draw_pixel_clocks(wave, chip, true);
}

/* The data sheet's pin status table. */
static void draw_halted(const Wave *wave, const Cxd2492r *chip)
{
    const bool reset = chip->drawn_state == CXD2492R_RESET;
    for (int32_t wire = V1A; wire <= SUB; wire++)
        wave_level(wave, wire, !reset || wire == V1A || wire == V1B || wire == V2);
    for (int32_t wire = ID; wire <= (cxd2492r_drives(chip, PIN_HD) ? VD : OBCLP); wire++)
        wave_level(wave, wire, reset && wire >= PBLK);
    for (int32_t wire = H1; wire <= CKO; wire++)
        wave_level(wave, wire, false);
    if (reset)
        draw_pixel_clocks(wave, chip, false);
}

void cxd2492r_draw(const Wave *wave, const Cxd2492r *chip, const DriveLine *line,
                   const Framing *framing)
{
    if (chip->drawn_state == CXD2492R_RUNNING)
        draw_running(wave, chip, line, framing);
    else
        draw_halted(wave, chip);
    if (chip->drawn_state != CXD2492R_STANDBY) {
        wave_clock(wave, MCKO, (Clock){0, 1, 0.5, true});
        wave_clock(wave, CKO, (Clock){0, 0.5, 0.25, false});
    }
    wave_clock(wave, CKI, (Clock){0, 0.5, 0.25, true});
    wave_clock(wave, OSCI, (Clock){0, 0.5, 0.25, false});
    wave_clock(wave, OSCO, (Clock){0, 0.5, 0.25, true});
}
