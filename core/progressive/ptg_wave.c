#include "core/progressive/ptg_wave.h"

#include <math.h>

#define CHIP_NAME "PTG"
#define WIRES(WIRE)                                                                                \
    WIRE(XV1, OUTPUT)                                                                              \
    WIRE(XV2, OUTPUT)                                                                              \
    WIRE(XV3, OUTPUT)                                                                              \
    WIRE(XV4, OUTPUT)                                                                              \
    WIRE(XSG, OUTPUT)                                                                              \
    WIRE(XSUB, OUTPUT)                                                                             \
    WIRE(H1, CLOCK_OUTPUT)                                                                         \
    WIRE(H2, CLOCK_OUTPUT)                                                                         \
    WIRE(RG, CLOCK_OUTPUT)                                                                         \
    WIRE(PBLK, OUTPUT)                                                                             \
    WIRE(HD, OUTPUT)                                                                               \
    WIRE(VD, OUTPUT)                                                                               \
    WIRE(SEN, INPUT)                                                                               \
    WIRE(SCK, INPUT) WIRE(SSI, INPUT) WIRE(XSHP, CLOCK_OUTPUT) WIRE(XSHD, CLOCK_OUTPUT)

enum { WIRES(PINOUT_INDEX) WIRE_COUNT };
const Pinout PTG_PINOUT = {(const Wire[]){WIRES(PINOUT_ROW)}, WIRE_COUNT};

const SamplingPulses PTG_SAMPLING = {.rg_width = 0.25, .starts = {0.25, 0.75}, .width = 0.25};

void ptg_draw(const Wave *wave, const Ptg *chip, const DriveLine *line, const Framing *framing)
{
    const PtgDesign *design = chip->design;
    wave_vertical(wave, &(VerticalClocks){{XV1, XV2, XV3, XV4}, false, design->pulse_ck}, line);
    wave_drive_pulse(wave, XSG, false, line->readout);
    wave_drive_pulse(wave, XSUB, false, line->sub);
    wave_pulse(wave, HD, false, 0, design->pulse_ck);
    wave_level(wave, VD, line->start != chip->frame_start);
    wave_pulse(wave, PBLK, false, 0,
               framing->image_line == NO_IMAGE_LINE
                   ? INFINITY
                   : (double)(design->blanking_ck + PTG_DUMMY_PIXELS));

    /* In binning, the output node adds up the pixels between two resets. */
    const Wave pixels = wave_part(wave, design->blanking_ck, INFINITY);
    wave_level(wave, H1, true);
    wave_level(wave, H2, false);
    wave_level(wave, RG, false);
    wave_clock(&pixels, H1, (Clock){0, 1, 0.5, true});
    wave_clock(&pixels, H2, (Clock){0, 1, 0.5, false});
    wave_clock(&pixels, RG,
               (Clock){design->blanking_ck, line->summed_pixels, PTG_SAMPLING.rg_width, true});
    const Clock samples = {.origin = design->blanking_ck, .period = line->summed_pixels};
    wave_sampling(wave, XSHP, &PTG_SAMPLING, SAMPLE_PRECHARGE, samples, 1);
    wave_sampling(wave, XSHD, &PTG_SAMPLING, SAMPLE_DATA, samples, 1);
}
