/* Runs a board line by line into the sensor's transfer log, and cuts the result into fields and
 * frames. It works out when each field was exposed and whether it is valid, but makes no pixels. */
#pragma once

#include "core/board/firmware.h"
#include "core/board/pin_log.h"
#include "core/board/probe.h"
#include "core/decoder/fault_injector.h"
#include "core/decoder/playback.h"
#include "sensor/charge/render.h"

typedef struct {
    FieldRecord record;
    int64_t number; /* twice the frame's sequence number, and 1 more for its second image */
    Window exposure;
    bool valid;
    Ticks first_line_start;
    double adc_phase; /* as for sampling_plan */
} Field;

typedef struct {
    const SensorPart *part;
    Board board;
    FaultInjector *injector; /* NULL unless the board has faults */
    Playback *playback; /* if not NULL, it drives the sensor, and the board only gives the scan */
    TransferLog transfer_log;
    Light light;
    Probe *probe;
    ProbeListeners listeners;
    PinLog pin_log; /* of the last frame, and the lines just before it */
    Ticks image_start;
    Ticks scan_start; /* when the current scan began, or the chips last woke */

    /* The last frame. */
    int64_t sequence;
    Scan scan;
    Window time;
    bool gap;                  /* it has no picture */
    Field fields[MOST_FIELDS]; /* by parity */

    /* The last valid field of each parity in this scan, as a camera's field memory holds it. */
    Field held[MOST_FIELDS];
} FrameSequencer;

void frame_sequencer_init(FrameSequencer *sequencer);
void frame_sequencer_clear(FrameSequencer *sequencer);

typedef struct {
    const SensorPart *part;
    const DrivePlan *plan;
    LightState light;
    int64_t origin_ns;       /* the stream time of tick 0 */
    int64_t origin_sequence; /* the frame that starts there */
    const CcdtgProbe *probe; /* or NULL */
    uint32_t drive_faults;
    const double *sampling_delays_ns; /* SAMPLED_LEVELS of them */
} SequencerStart;

/* Makes `sequence` the next frame, as if the camera had always been running with this plan. */
void frame_sequencer_start(FrameSequencer *sequencer, const SequencerStart *start,
                           int64_t sequence);

/* From now on the lines come from `playback`, which must have a frame for each that is run. */
void frame_sequencer_start_playback(FrameSequencer *sequencer, Playback *playback);

/* They hold from the next line on. */
void frame_sequencer_set_faults(FrameSequencer *sequencer, uint32_t drive_faults);

void frame_sequencer_run_frame(FrameSequencer *sequencer);

/* When the last frame's charge had all left the photosites. */
Ticks frame_sequencer_exposures_end(const FrameSequencer *sequencer);

CcdtgFieldFacts frame_sequencer_field_facts(const FrameSequencer *sequencer, const Field *field);
