/* PTG: our own timing generator for progressive-scan interline CCDs of any size. It copies no real
 * chip, so all its figures are assumed. A tick is one pixel.
 *
 *                +-------+
 *        SEN --> |       | --> XV1 to XV4, XSG, XSUB
 *        SCK --> |  PTG  | --> H1, H2, RG
 *        SSI --> |       | --> HD, VD, PBLK
 *                +-------+
 *
 * A frame:   | readout | dump the rows above | image | dump the rows below | idle |
 * A line:    | blanking: up to four transfers, then XSUB | dummy pixels | pixels | */
#pragma once

#include "ccdtg.h"
#include "core/drive/drive_line.h"
#include "core/drive/framing.h"
#include "core/drive/pins.h"
#include "core/drive/timing_checker.h"

enum { PTG_WORD_BITS = 32, PTG_ADDRESS_BITS = 4, PTG_DUMMY_PIXELS = 16, PTG_MOST_BINNING = 4 };
enum { PTG_MOST_FRAMES = 1024, PTG_FASTEST_HZ = 2000000000 };

/* By their addresses. */
typedef enum { PTG_SHUTTER, PTG_BINNING, PTG_FIRST_ROW, PTG_ROWS, PTG_REGISTERS } PtgRegister;

/* The shutter is the exposure in lines. With 0 there, or in the rows, it is all of them. */
typedef struct {
    int32_t values[PTG_REGISTERS];
} PtgRegisters;

/* What a PTG is built for. */
typedef struct {
    int32_t columns, rows;
    int32_t pulse_ck; /* of a transfer, a readout or a shutter pulse */
    int32_t line_ck, blanking_ck;
    int32_t idle_lines;
    ClockRate rate;
} PtgDesign;

/* False if a full scan at that rate would need too fast a clock. The design is then still made. */
bool ptg_design(PtgDesign *design, int32_t columns, int32_t rows, CcdtgFraction frame_rate);

/* The lines of one frame. */
typedef struct {
    int32_t binning, first_row;
    int32_t lines_above, image_lines, lines_below, lines;
} PtgFrame;

/* Values that make no scan are taken as the nearest that do. */
PtgFrame ptg_frame(const PtgDesign *design, const PtgRegisters *registers);
/* The frames from one readout to the next. */
int32_t ptg_cycle_frames(const PtgFrame *frame, int32_t shutter_lines);
Ticks ptg_exposure(const PtgDesign *design, const PtgRegisters *registers);

typedef struct {
    const PtgDesign *design;
    Pins pins;
    uint64_t shifted;
    int32_t shifted_bits;
    PtgRegisters written, loaded;

    PtgFrame frame;
    Ticks line_start, frame_start;
    int32_t line;
    int32_t lines_to_readout;
} Ptg;

/* Starts at a frame with a readout. */
void ptg_start(Ptg *chip, const PtgDesign *design, const PtgRegisters *registers, Ticks time);
void ptg_next_line(Ptg *chip, InputQueue *inputs, const TimingChecker *checker, DriveLine *line,
                   Framing *framing);

/* The frames after this one that have neither a readout nor a shutter pulse, and a jump over some.
 */
int32_t ptg_idle_frames(const Ptg *chip);
void ptg_skip_frames(Ptg *chip, int32_t frames);
