/* A timing generator with its sync source, and the firmware that writes its registers. */
#pragma once

#include "ccdtg.h"
#include "core/board/boards.h"
#include "core/cxd2492r/cxd2492r.h"
#include "core/video/video_wave.h"

enum { MOST_CHIPS = 2 };

/* What decides a frame's size and length. */
typedef struct {
    Mode mode;
    Standard standard;
    int32_t af_shift;      /* -1 outside the AF modes */
    int32_t still_periods; /* of draft, that a mechanical shutter's exposure takes; else 0 */
} Scan;

typedef struct {
    Scan scan;
    uint64_t exposure_ns;
    bool mechanical_shutter;
    uint32_t oscillator_hz;
} DriveRequest;

typedef struct {
    Scan scan;
    ClockRate rate;
    Ticks exposure;
    bool clamped;
    int32_t cycle_frames; /* after which the readouts repeat */
    union {
        VideoShutter video;
        Cxd2492rRegisters still;
    } registers;
} DrivePlan;

typedef enum { BLADES_STAY, BLADES_OPEN, BLADES_CLOSE } BladeMove;

typedef struct {
    DriveLine drive;
    Framing framing;
    BladeMove blades; /* of the mechanical shutter */
    Ticks blades_time;
    /* These hold where `framing.ends_image` does. */
    int32_t slot; /* this image's place in its frame */
    bool ends_frame;
} BoardLine;

typedef struct {
    const BoardType *kind;
    TimingChecker checker;
    InputQueue inputs;
    InputQueue sync_inputs;
    InputQueue *traced_inputs;  /* if not NULL, it gets each input too, timed in nanoseconds */
    InputQueue scheduled_words; /* that wait for their time */
    InputQueue booked_words;    /* that have their turn at the serial port */
    Ticks port_free;            /* when the last word sent is through */
    Ticks now;                  /* the end of the last line */

    DrivePlan running; /* the last that the firmware wrote */
    Ticks running_from;
    DriveRequest request;
    bool scan_requested, exposure_requested; /* and not yet written */

    Scan scan; /* of the last image */
    int32_t next_slot;
    int32_t next_image_line;

    union {
        struct {
            VideoSync sync;
            VideoTiming timing;
            bool sync_ran;       /* in the last line */
            Ticks external_from; /* when HD and VD stop coming from the sync generator */
        } video;
        struct {
            Cxd2492r timing;
            int32_t draft_periods_left;
        } still;
    };
} Board;

struct BoardType {
    const WireSet *chips[MOST_CHIPS];
    const VideoChip *video;
    const SyncChip *sync;
    uint32_t modes; /* a bit for each Mode */
    Mode usual_mode;
    int32_t word_bits;
    int32_t word_ck; /* for which a word takes up the serial port */

    DrivePlan (*plan)(const BoardType *kind, const DriveRequest *request);
    void (*describe_plan)(const BoardType *kind, const DrivePlan *plan, CcdtgRegisters *registers);
    Ticks (*frame_ticks)(Scan scan);
    int32_t (*af_lines)(Scan scan); /* NULL without AF modes */

    void (*start)(Board *board);
    void (*next_line)(Board *board, BoardLine *line);
    /* By the registers as loaded, or as last written. */
    Scan (*scan)(const Board *board, bool written);
    Ticks (*written_exposure)(const Board *board);
    void (*describe_loaded)(const Board *board, CcdtgRegisters *registers);
    /* Adds the fields of a word that the chip took, and returns their meaning. Free with g_free. */
    char *(*decode_word)(uint64_t word, CcdtgRegisters *registers);

    /* Writes what is due after an image. */
    void (*write_registers)(Board *board, BoardLine *line);
    /* Clocks a word in through the pins from `time`. */
    void (*send_word)(Board *board, uint64_t word, Ticks time);
    void (*send_input)(Board *board, Input input);

    /* The outputs in the last line, and whether a pin that can be either is an output now. */
    void (*draw)(const Board *board, const BoardLine *line, const Wave *wave);
    bool (*drives)(const Board *board, Pin pin);
    uint32_t (*input_levels)(const Board *board);
};

bool scan_equal(Scan a, Scan b);
int32_t scan_fields(Scan scan);

/* `time` is the start of a frame with a readout in its first field. A zeroed board can start. */
void board_start(Board *board, const BoardType *kind, const DrivePlan *plan, Timebase timebase,
                 Ticks time);
void board_clear(Board *board);

/* It is written during the coming frame, so that both fields of a later one have it. Of the scan
 * and the exposure, the one that is not asked for stays as the registers have it. */
void board_request(Board *board, const DriveRequest *request, bool scan, bool exposure);

/* Writes a request now, between frames, so that a word that follows it has the last say. */
void board_flush_request(Board *board);

/* What the last write comes to, whether that was a request, a word or a pin. */
Ticks board_exposure(const Board *board);

void board_next_line(Board *board, BoardLine *line);

/* Whether a frame's first image has begun. `board_abandon_frame` forgets it. */
bool board_in_frame(const Board *board);
void board_abandon_frame(Board *board);

/* From that time, or as soon after it as the serial port is free. */
void board_schedule_word(Board *board, uint64_t word, Ticks time);
bool board_has_waiting_words(const Board *board);

void board_send_input(Board *board, Input input);

/* For the kinds. */
bool board_has_request(const Board *board);
DrivePlan board_wanted_plan(const Board *board);
void board_send_word(Board *board, uint64_t word);
void board_send_level(Board *board, Pin pin, bool high, Ticks time);
/* Call after sending the plan's words. */
void board_now_runs(Board *board, const DrivePlan *plan);
void registers_add(CcdtgRegisters *registers, const char *name, uint32_t value);
