/* A camera behind a source pad: what ccdtgsrc and ccdtgfilter have in common. Its functions belong
 * to the streaming thread, unless they say otherwise. */
#pragma once

#include <stdatomic.h>

#include "gst/camera/truth_pads.h"

typedef enum {
    STREAM_STOPPED,
    STREAM_RUNNING,
    /* Downstream takes only the format that the settings lead to, so frames are dropped until the
     * chips get there. */
    STREAM_AWAITING_FORMAT,
} StreamState;

typedef struct {
    GstElement *element;
    GstPad *pad;
    CcdtgControls *controls;

    /* Written under the element's object lock. */
    StreamState state;
    OutputFormat output_format; /* of the current frame */
    const char *output, *area;  /* as negotiated; NULL before that */

    atomic_bool lockstep, post_messages;
    _Atomic uint64_t notified_exposure_ns;

    CcdtgCamera *camera;
    CcdtgFrame frame;
    CcdtgFault fault;
    gint64 stalled_until_us;            /* by the monotonic clock; 0 outside a stall */
    GstClockTimeDiff controller_offset; /* from the camera's time to GstController's */
    GstEvent *last_gap;
    gint64 last_gap_us; /* by the monotonic clock */
    OutputFormat negotiated;
    BufferWriter writer;
    TruthPads truth_pads;
    bool truth_is_due; /* the current frame's first buffer has yet to leave */
} CameraStream;

OutputFormat camera_stream_output_format(const CcdtgSettings *settings, const CcdtgFormat *format);

/* Gives the class its truth pads. */
void camera_stream_class_init(GstElementClass *klass);
void camera_stream_init(CameraStream *stream, GstElement *element, GstPad *pad);
void camera_stream_clear(CameraStream *stream);

/* Any thread may call these five. */

CameraStream *camera_stream_of(GstElement *element);
/* The template until there is a camera, so that errors come from negotiation, with our message. */
GstCaps *camera_stream_query_caps(CameraStream *stream, GstCaps *filter);
/* 0 if the settings cannot hold. */
CcdtgFraction camera_stream_frame_rate(const CameraStream *stream);
void camera_stream_warn(const CameraStream *stream, const char *text);
/* Notifies the properties of settings that were written, and those that follow from them. */
void camera_stream_notify(CameraStream *stream, const char *const *names);

/* Builds the camera and tries downstream, if the pad is linked; false after posting an error. It is
 * for the change of state, since gst-launch-1.0 1.22 can hang on an early error from a thread. */
bool camera_stream_start(CameraStream *stream);
void camera_stream_stop(CameraStream *stream);

/* Builds the camera if there is none, and sets up the writer. Returns the caps to send, which are
 * the pad's present ones while a format is awaited, or NULL after posting an error. */
GstCaps *camera_stream_negotiate(CameraStream *stream);
bool camera_stream_needs_negotiation(const CameraStream *stream);

/* Runs the chips for one frame. False if interrupted. */
bool camera_stream_advance(CameraStream *stream, GstClockTimeDiff controller_offset);

/* Whether the current frame has nothing to give. Composite video goes on without a picture. */
bool camera_stream_is_gap(const CameraStream *stream);
/* Whether a fault keeps the current frame from leaving. */
bool camera_stream_is_lost(const CameraStream *stream);
/* For such a frame. It posts the error of an unplugged camera. With `waits`, a stall takes its
 * time. */
GstFlowReturn camera_stream_lose_frame(CameraStream *stream, bool waits);

/* A stop or a change has cancelled the drawing of this frame's scene, so the frame is lost. */
#define FLOW_FRAME_CANCELLED GST_FLOW_CUSTOM_SUCCESS

/* Fills and stamps one of the current frame's buffers, or posts an error. */
GstFlowReturn camera_stream_fill(CameraStream *stream, GstBuffer *buffer, int32_t index,
                                 GstClockTimeDiff offset);

/* For a current frame that has no picture. Unless the stream is live, it is paced first. */
GstFlowReturn camera_stream_pace_gap(CameraStream *stream, const GstSegment *segment);
GstFlowReturn camera_stream_push_gap(CameraStream *stream, GstClockTimeDiff offset);
