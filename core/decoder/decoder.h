/* Takes the levels on a sensor's pins, from anyone's timing generator, and checks them:
 *
 *     pins -> vertical.c, horizontal.c -> steps -> field_finder.c -> frame_cutter.c -> playback.c
 *         \-> edge_rules.c */
#pragma once

#include "core/decoder/edge_rules.h"
#include "core/decoder/field_finder.h"
#include "core/decoder/frame_cutter.h"

typedef struct {
    const SensorWire *wires;
    uint32_t connected; /* with HD and VD both, or else with PBLK */
    ScanLayout layout;
    DriveLimits limits;
    int32_t stages;
    Timebase timebase;
    double sample_period_ns;
} DecoderSetup;

typedef struct {
    DecoderSetup setup;
    Breaches breaches;
    EdgeRules rules;
    Vertical vertical;
    Horizontal horizontal;
    Steps steps;
    FieldFinder finder;
    FrameCutter cutter;

    bool has_begun, has_ended;
    Ticks start;
    uint32_t pins, moved_pins;
    int64_t line_start_ns, line_ns;
    bool line_has_transfer;
    int64_t clocking_step; /* the line whose pixels are still coming out, or INT64_MAX */

    /* For framing by PBLK. */
    int64_t blanked_ns, unblanked_ns, transfer_ns;
    int32_t unblanked_lines; /* in a row */
} Decoder;

/* `listener` may be NULL. The decoder must stay where it is. */
void decoder_init(Decoder *decoder, const DecoderSetup *setup, const CcdtgDriveListener *listener);
void decoder_clear(Decoder *decoder);

/* The first call gives the levels at the start, which are no edges. Times must rise. */
void decoder_take(Decoder *decoder, int64_t time_ns, uint32_t pins);
void decoder_end(Decoder *decoder, int64_t time_ns);
