/* A timing generator with its sync source, and the firmware that writes its registers. */
#pragma once

#include "camera/settings/settings.h"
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
} ChipsetLine;

typedef struct ChipsetKind ChipsetKind;

typedef struct {
    const ChipsetKind *kind;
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
} Chipset;

struct ChipsetKind {
    const WireSet *chips[MOST_CHIPS];
    const VideoChip *video;
    const SyncChip *sync;
    uint32_t modes; /* a bit for each Mode */
    Mode usual_mode;
    int32_t word_bits;
    int32_t word_ck; /* for which a word takes up the serial port */

    DrivePlan (*plan)(const ChipsetKind *kind, const DriveRequest *request);
    void (*describe_plan)(const ChipsetKind *kind, const DrivePlan *plan,
                          CcdtgRegisters *registers);
    Ticks (*frame_ticks)(Scan scan);
    int32_t (*af_lines)(Scan scan); /* NULL without AF modes */

    void (*start)(Chipset *chipset);
    void (*next_line)(Chipset *chipset, ChipsetLine *line);
    /* By the registers as loaded, or as last written. */
    Scan (*scan)(const Chipset *chipset, bool written);
    Ticks (*written_exposure)(const Chipset *chipset);
    void (*describe_loaded)(const Chipset *chipset, CcdtgRegisters *registers);
    /* Adds the fields of a word that the chip took, and returns their meaning. Free with g_free. */
    char *(*decode_word)(uint64_t word, CcdtgRegisters *registers);

    /* Writes what is due after an image. */
    void (*write_registers)(Chipset *chipset, ChipsetLine *line);
    /* Clocks a word in through the pins from `time`. */
    void (*send_word)(Chipset *chipset, uint64_t word, Ticks time);
    void (*send_input)(Chipset *chipset, Input input);

    /* The outputs in the last line, and whether a pin that can be either is an output now. */
    void (*draw)(const Chipset *chipset, const ChipsetLine *line, const Wave *wave);
    bool (*drives)(const Chipset *chipset, Pin pin);
    uint32_t (*input_levels)(const Chipset *chipset);
};

extern const ChipsetKind CXD1257AR_CHIPSET, CXD1261AR_CHIPSET, CXD2492R_CHIPSET;

const ChipsetKind *chipset_kind(const SensorPart *part);

bool scan_equal(Scan a, Scan b);
int32_t scan_fields(Scan scan);

/* `time` is the start of a frame with a readout in its first field. A zeroed chipset can start. */
void chipset_start(Chipset *chipset, const ChipsetKind *kind, const DrivePlan *plan,
                   Timebase timebase, Ticks time);
void chipset_clear(Chipset *chipset);

/* It is written during the coming frame, so that both fields of a later one have it. Of the scan
 * and the exposure, the one that is not asked for stays as the registers have it. */
void chipset_request(Chipset *chipset, const DriveRequest *request, bool scan, bool exposure);

/* Writes a request now, between frames, so that a word that follows it has the last say. */
void chipset_flush_request(Chipset *chipset);

/* What the last write comes to, whether that was a request, a word or a pin. */
Ticks chipset_exposure(const Chipset *chipset);

void chipset_next_line(Chipset *chipset, ChipsetLine *line);

/* Whether a frame's first image has begun. `chipset_abandon_frame` forgets it. */
bool chipset_in_frame(const Chipset *chipset);
void chipset_abandon_frame(Chipset *chipset);

/* From that time, or as soon after it as the serial port is free. */
void chipset_schedule_word(Chipset *chipset, uint64_t word, Ticks time);
bool chipset_has_waiting_words(const Chipset *chipset);

void chipset_send_input(Chipset *chipset, Input input);

/* For the kinds. */
bool chipset_has_request(const Chipset *chipset);
DrivePlan chipset_wanted_plan(const Chipset *chipset);
void chipset_send_word(Chipset *chipset, uint64_t word);
void chipset_send_level(Chipset *chipset, Pin pin, bool high, Ticks time);
/* Call after sending the plan's words. */
void chipset_now_runs(Chipset *chipset, const DrivePlan *plan);
void registers_add(CcdtgRegisters *registers, const char *name, uint32_t value);
