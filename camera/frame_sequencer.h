/* Runs a chipset into a ledger, and cuts what comes out into frames. It has no pixels. */
#pragma once

#include "core/board/probe.h"
#include "sensor/charge/render.h"

typedef struct {
    Page page;
    int64_t number; /* twice the frame's sequence number, and 1 more for its second image */
    Window exposure;
    bool valid;
} Field;

typedef struct {
    const SensorPart *part;
    Chipset chipset;
    Ledger ledger;
    Light light;
    Probe *probe;
    ProbeListeners listeners;
    Ticks scan_start; /* when the current scan began, or the chips last woke */

    /* The last frame. */
    int64_t sequence;
    Scan scan;
    Window time;
    bool gap;                  /* it has no picture */
    Field fields[MOST_FIELDS]; /* by parity */

    /* The last valid field of each parity since the scan changed, as the memory behind WEN has it.
     */
    Field held[MOST_FIELDS];
} Recorder;

void recorder_init(Recorder *recorder);
void recorder_clear(Recorder *recorder);

typedef struct {
    const SensorPart *part;
    const DrivePlan *plan;
    LightState light;
    int64_t origin_ns;       /* the stream time of tick 0 */
    int64_t origin_sequence; /* the frame that starts there */
    const CcdtgProbe *probe; /* or NULL */
} RecorderStart;

/* Makes `sequence` the next frame, in the state that an endless past would have left. */
void recorder_start(Recorder *recorder, const RecorderStart *start, int64_t sequence);

void recorder_run_frame(Recorder *recorder);

/* When the last frame's charge had all left the photosites. */
Ticks recorder_exposures_end(const Recorder *recorder);

CcdtgFieldFacts recorder_field_facts(const Recorder *recorder, const Field *field);
