/* A camera's circuit board: a timing generator, its source of sync, and the firmware that writes
 * its registers. It runs a line at a time. Each type of board implements three interfaces: wiring
 * (which board.c calls), firmware (see firmware.h) and tracing (which probe.c calls). */
#pragma once

#include "core/board/boards.h"
#include "core/board/scan.h"
#include "core/drive/drive_faults.h"
#include "core/drive/timing_checker.h"
#include "core/drive/wave.h"

enum { MOST_CHIPS = 2, MOST_WIRES = 128 };

/* What the settings ask of the firmware. */
typedef struct {
    Scan scan;
    uint64_t exposure_ns; /* 0 turns the electronic shutter off */
    bool mechanical_shutter;
    uint32_t oscillator_hz;
} DriveRequest;

/* The nearest to a request that the chips can do, and the register values that do it. */
typedef struct {
    Scan scan;
    ClockRate rate;
    Ticks exposure;
    bool clamped;         /* the exposure that was asked for is out of range */
    int32_t cycle_frames; /* the pattern of readouts repeats after this many frames */
    CcdtgRegisters registers;
} DrivePlan;

typedef enum { BLADES_UNCHANGED, BLADES_OPEN, BLADES_CLOSE } BladeMove;

typedef struct {
    DriveLine drive;
    Framing framing;
    BladeMove blades; /* of the mechanical shutter */
    Ticks blades_time;
    /* These two are set only in a line that ends an image. */
    int32_t slot; /* 0 for a frame's first image, and 1 for its second */
    bool ends_frame;
} BoardLine;

typedef struct {
    const BoardType *type;
    void *chips; /* their state, which only the board's type understands */
    TimingChecker checker;
    int32_t longest_line_ck; /* even with external sync, which can double a line */
    Ticks now;               /* the end of the last line */

    InputQueue inputs, sync_inputs; /* for the timing generator, and for a sync generator */
    InputQueue *traced_inputs;      /* if not NULL, it gets each input too, timed in nanoseconds */
    InputQueue scheduled_words;     /* words whose time has not come */
    InputQueue booked_words;        /* words for which the serial port is reserved */
    Ticks port_free;                /* when the last of those will have been sent */

    DrivePlan running;  /* the plan that the firmware wrote last */
    Ticks running_from; /* when its words have all reached the chip */
    DriveRequest request;
    bool scan_requested, exposure_requested; /* parts of `request` that are not yet written */
    int32_t still_periods_left;              /* until the mechanical shutter closes */

    uint32_t faults;                         /* of DriveFault, between the chips and the sensor */
    const SensorWire *to_sensor[MOST_WIRES]; /* for each wire; NULL unless it goes there */
    double sampling_delays_ns[SAMPLED_LEVELS];

    Scan scan; /* of the last image */
    int32_t next_slot, next_image_line;
} Board;

/* How the chips are connected and stepped. */
typedef struct {
    bool interlaced; /* a frame must begin with the field of even rows */
    int32_t word_bits;
    int32_t word_ck; /* how long one word occupies the serial port */
    /* Returns the chips' state at `board->now`, running `board->running`. Free with g_free. */
    void *(*start)(const Board *board);
    void (*next_line)(Board *board, BoardLine *line);
    /* Queues a pin's change for each chip that has that pin. */
    void (*send_input)(Board *board, Input input);
    /* Clocks a word in through the pins, starting at `time`. */
    void (*send_word)(Board *board, uint64_t word, Ticks time);
    /* The scan in the registers as last written, or else as they act now. */
    Scan (*scan)(const Board *board, bool written);
    /* When ADCLK rises, in pixels after RG. NULL if there is no such clock. */
    double (*adc_phase)(const Board *board);
    /* As board_skip_idle_frames, for the chips alone. NULL if their exposures are all short. */
    int64_t (*skip_idle_frames)(Board *board, int64_t most, int32_t kept);
} BoardWiring;

/* How register values are chosen, and when they are written. */
typedef struct {
    DrivePlan (*plan)(const BoardType *type, const DriveRequest *request);
    Ticks (*frame_ticks)(const BoardType *type, Scan scan);
    ScanLayout (*layout)(const BoardType *type, Scan scan);
    /* The exposure that the registers give as last written, whoever wrote them. */
    Ticks (*written_exposure)(const Board *board);
    /* Called after each image, to write what is due. */
    void (*write_registers)(Board *board, BoardLine *line);
    /* Called after each line while `still_periods_left`. NULL without a mechanical shutter. */
    void (*expose_still)(Board *board, BoardLine *line);
} BoardFirmware;

/* What a logic analyser sees. None of it affects the picture. */
typedef struct {
    /* Draws the outputs' edges in the line that has just run. */
    void (*draw)(const Board *board, const BoardLine *line, const Wave *wave);
    /* Whether a pin that can be an input or an output is an output now. */
    bool (*drives)(const Board *board, Pin pin);
    uint32_t (*input_levels)(const Board *board); /* a PIN_BIT for each that is high */
    CcdtgRegisters (*loaded_registers)(const Board *board);
    /* Adds a word's fields to `registers`, and returns its meaning. Free with g_free. */
    char *(*decode_word)(uint64_t word, CcdtgRegisters *registers);
} BoardTracing;

struct BoardType {
    const Pinout *pinouts[MOST_CHIPS]; /* the timing generator's comes first */
    const SensorWire *sensor_wires;
    const BoardWiring *wiring;
    const BoardFirmware *firmware;
    const BoardTracing *tracing;
    const void *variant; /* what differs between types that share their functions */
};

/* `time` is the start of a frame with a readout in its first field. A zeroed board can start. */
void board_start(Board *board, const BoardType *type, const DrivePlan *plan, Timebase timebase,
                 Ticks time);
void board_clear(Board *board);

void board_next_line(Board *board, BoardLine *line);
/* In the middle of a slow exposure, frames only move the register. This jumps over `most` of those
 * at most, leaves `kept` before the next readout or shutter pulse, and returns how many it skipped.
 * Call it at a frame's end, and with no input on its way. */
int64_t board_skip_idle_frames(Board *board, int64_t most, int32_t kept);

/* Whether a frame's first image has begun. `board_abandon_frame` forgets that frame. */
bool board_in_frame(const Board *board);
void board_abandon_frame(Board *board);

void board_send_input(Board *board, Input input);
void board_send_level(Board *board, Pin pin, bool high, Ticks time);
/* A word is sent now or at `time`, or as soon afterwards as the serial port is free. */
void board_send_word(Board *board, uint64_t word);
void board_schedule_word(Board *board, uint64_t word, Ticks time);

/* A board's `send_input` if it has one chip, and its `send_word` if that has SEN, SCK and SSI. */
enum { SERIAL_BIT_CK = 4 };
void board_queue_input(Board *board, Input input);
void board_clock_word_in(Board *board, uint64_t word, Ticks time);

static inline Ticks board_frame_ticks(const BoardType *type, Scan scan)
{
    return type->firmware->frame_ticks(type, scan);
}

/* Counts through the wires of all the board's chips. NULL after the last. */
const Wire *board_wire(const BoardType *type, size_t index);

/* The index of the wire of that name, with or without an X before it, or -1. */
int32_t board_find_wire(const BoardType *type, const char *name);

/* Adds the edges of the line that has just run to the wave, with the board's delays and faults. */
void board_draw(const Board *board, const BoardLine *line, const Wave *wave);

/* A description of the timing generator's registers that holds one word, and no fields yet. */
CcdtgRegisters board_registers(const BoardType *type, uint64_t word);
void board_add_field(CcdtgRegisters *registers, const char *name, uint32_t value);
