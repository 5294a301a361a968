/* The camera's state. camera.c runs it, scene_input.c shows it a scene, and read.c makes its
 * pixels. */
#pragma once

#include "camera/frame_sequencer.h"
#include "camera/setup.h"
#include "camera/timeline.h"
#include "isp/auto/auto_exposure.h"
#include "isp/auto/auto_focus.h"
#include "isp/auto/auto_white_balance.h"
#include "scene/video_input.h"
#include "sensor/afe/oscilloscope.h"
#include "sensor/charge/still_charge.h"

/* A raw frame's statistics, and its facts. */
typedef struct {
    Statistics statistics;
    CcdtgFacts facts;
} Measured;

/* The automatic modes. A loop runs from the first frame that it has seen until it is switched off.
 */
typedef struct {
    AutoExposure exposure;
    AutoWhiteBalance white_balance;
    AutoFocus focus;
    bool exposure_runs, focus_runs;
    char cfa[CCDTG_CFA_BYTES]; /* of the frames that the gains are for */
    bool have_seen_frame;      /* the current one */
} Loops;

/* How much of a video file the sensor has seen. */
typedef struct {
    VideoInput input;
    bool is_shown;
    int64_t first, last;         /* its frames, counted on through the loops */
    int64_t fields[MOST_FIELDS]; /* of a dense clip, the numbers of those that the maps are for */
} ShownClip;

/* For ccdtg_camera_report_levels. */
typedef struct {
    CcdtgLevelFunction function;
    uint32_t signals;
    Oscilloscope scope;
    Ticks reported_until;
    TappedLine last_line; /* of the last frame, whose final pixels come out in this one */
    int32_t last_line_columns;
} Levels;

/* What can cancel a redraw of the scene. Its functions are called on the camera's thread. */
typedef struct {
    void *user;                                     /* NULL if nothing can */
    bool (*begin)(void *user, bool may_lose_frame); /* false cancels it at once, with no `end` */
    bool (*is_moot)(void *user);
    void (*end)(void *user, bool finished);
} RedrawGuard;

enum { SIGNAL_CVBS = CHANNELS };

struct CcdtgCamera {
    CcdtgSettings *asked; /* as last given. The setups have the loops' choices on top */
    Loops loops;
    Timeline timeline;
    Setup *active;    /* what the current frame has */
    Setup *written;   /* written during the current frame, for the next */
    Setup *requested; /* to be written during the next frame */
    RefusedFile refused;

    CcdtgSettings driven; /* the last that the board was given; its strings are not valid */
    FrameSequencer sequencer;
    CcdtgFrame frame;
    bool has_frame;
    bool has_run_up; /* a seek has played a script, whose last fields may still be shown */
    Measured measured;
    bool is_measured;
    Levels levels;

    VideoInput video;
    ShownClip clip;
    Photo *picture; /* from memory, in place of the settings' scene; or NULL */

    Workers *workers;
    Imager sensor;
    StillCharge *still_charge; /* for each of its fields */
    RedrawGuard redraw_guard;
    bool was_read;          /* the current frame, in any of its outputs */
    bool scene_has_matches; /* then the truth that the imager keeps is right for one observer: */
    bool truth_is_sensors;  /* the sensor, or else the eye */
    CcdtgIsp *isp;
    int64_t in_isp[MOST_FIELDS]; /* the numbers of the held fields that the ISP has */
};
