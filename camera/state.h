/* The camera's state. camera.c runs it, scene_input.c shows it a scene, and read.c makes its
 * pixels. */
#pragma once

#include "camera/frame_sequencer.h"
#include "camera/setup.h"
#include "scene/video_input.h"

struct CcdtgCamera {
    Setup *active;    /* what the current frame has */
    Setup *written;   /* written during the current frame, for the next */
    Setup *requested; /* to be written during the next frame */
    RefusedFile refused;

    CcdtgSettings driven; /* the last that the board was given; its strings are not valid */
    FrameSequencer sequencer;
    CcdtgFrame frame;
    bool has_frame;

    VideoInput video;

    Workers *workers;
    Imager sensor;
    bool scene_has_matches; /* then the truth that the imager keeps is right for one observer: */
    bool truth_is_sensors;  /* the sensor, or else the eye */
    CcdtgIsp *isp;
    int64_t in_isp[MOST_FIELDS]; /* the numbers of the held fields that the ISP has */
};
