/* A timing generator with its sync source, and the firmware that writes its registers. */
#pragma once

#include "camera/settings.h"
#include "core/cxd1158m.h"
#include "core/cxd1257ar.h"
#include "core/cxd2492r.h"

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
    InputQueue inputs;
    Ticks now; /* the end of the last line */

    DrivePlan running; /* the last that was written */
    DrivePlan wanted;
    bool must_write;

    Scan scan; /* of the last image */
    int32_t next_slot;

    union {
        struct {
            Cxd1158m sync;
            Cxd1257ar timing;
        } video;
        struct {
            Cxd2492r timing;
            int32_t draft_periods_left;
        } still;
    };
} Chipset;

struct ChipsetKind {
    uint32_t modes; /* a bit for each Mode */
    Mode usual_mode;
    DrivePlan (*plan)(const DriveRequest *request);
    Ticks (*frame_ticks)(Scan scan);
    int32_t (*image_lines)(Scan scan); /* 0 if a field has a line for each stage */

    void (*start)(Chipset *chipset);
    void (*next_line)(Chipset *chipset, ChipsetLine *line);
    Scan (*scan)(const Chipset *chipset);
    /* Writes what is due after an image. */
    void (*write_registers)(Chipset *chipset, ChipsetLine *line);
};

extern const ChipsetKind CXD1257AR_CHIPSET, CXD2492R_CHIPSET;

const ChipsetKind *chipset_kind(const SensorPart *part);

bool scan_equal(Scan a, Scan b);
int32_t scan_fields(Scan scan);

/* `time` is the start of a frame with a readout in its first field. A zeroed chipset can start. */
void chipset_start(Chipset *chipset, const ChipsetKind *kind, const DrivePlan *plan, Ticks time);
void chipset_clear(Chipset *chipset);

/* The plan is written during the coming frame, so that both fields of a later one have it. */
void chipset_request(Chipset *chipset, const DrivePlan *plan);

void chipset_next_line(Chipset *chipset, ChipsetLine *line);

void chipset_send(Chipset *chipset, InputKind kind, uint64_t value);
