/* The camera's state, shared by the file that runs it and the files that read frames from it. */
#pragma once

#include <sys/stat.h>

#include "camera/frame_sequencer.h"
#include "camera/resolve.h"
#include "scene/photo.h"

/* Settings that have been checked, with their picture loaded. */
typedef struct {
    CcdtgSettings *settings;
    Resolved resolved;
    Photo **photo; /* a GRcBox; NULL without scene-location */
} Setup;

/* A picture that could not be read. Front ends offer their settings again at every later change, so
 * it is not decoded again until the file changes. */
typedef struct {
    char *path;
    struct stat status;
    GError *cause;
} RefusedFile;

struct CcdtgCamera {
    Setup *active;    /* what the current frame has */
    Setup *written;   /* written during the current frame, for the next */
    Setup *requested; /* to be written during the next frame */
    RefusedFile refused;

    CcdtgSettings driven; /* the last whose drive the chipset was given; not its strings */
    FrameSequencer sequencer;
    CcdtgFrame frame;
    bool has_frame;

    Photo *video; /* the last picture shown, if video is the scene */
    CcdtgFootage video_kind;

    Workers *workers;
    Sensor sensor;
    CcdtgIsp *isp;
    int64_t in_isp[MOST_FIELDS]; /* the numbers of the held fields that the ISP has */
};

/* Brings the sensor up to the active settings. It waits for a read, as a frame may be dropped. */
void camera_prepare_sensor(CcdtgCamera *camera);
/* The same without the scene. */
void camera_prepare_conditions(CcdtgCamera *camera);

/* Gives the ISP the fields of earlier frames that are still shown, as reading those frames would
 * have done. */
void camera_store_held_fields(CcdtgCamera *camera);

void camera_expose_video(CcdtgCamera *camera, Ticks time);

/* Before a word or a pin change: builds the chipset that has been asked for, and with `write_now`
 * writes a drive that has been asked for, so that it does not undo what comes after it. */
Chipset *camera_settle_requests(CcdtgCamera *camera, bool write_now);
