/* A camera behind a source pad: what ccdtgsrc and ccdtgfilter have in common. All but `controls`
 * and rig_query_caps belong to the streaming thread. */
#pragma once

#include "gst/controls.h"
#include "gst/writer.h"

typedef struct {
    GstElement *element;
    GstPad *pad;
    Controls controls;

    CcdtgCamera *camera;
    CcdtgSettings *applied;
    Offer planned;         /* where the applied settings lead */
    bool plan_under_way;   /* and the frames have yet to get there */
    bool chips_written;    /* by a word or a pin */
    int64_t last_write_ns; /* the latest time that one was written for */
    gint64 last_gap_us;    /* by the monotonic clock */
    bool clamped;
    char *last_complaint;

    CcdtgFrame frame;
    guint64 next_sequence;
    bool first_frame; /* since the start or a seek: it does not wait in lockstep */

    Offer offer; /* of the current frame; written under the element's object lock */
    bool has_offer;
    Offer negotiated;
    bool catching_up; /* downstream takes only the planned format, which has yet to arrive */
    Writer writer;
} Rig;

void rig_init(Rig *rig, GstElement *element, GstPad *pad);
void rig_clear(Rig *rig);
void rig_stop(Rig *rig);

/* The template until there is a camera, so that errors come from negotiation, with our message. */
GstCaps *rig_query_caps(Rig *rig, GstCaps *filter);

/* Builds the camera and tries downstream, if the pad is linked; false after posting an error. It is
 * for the change of state, since gst-launch-1.0 1.22 can hang on an early error from a thread. */
bool rig_start(Rig *rig);

/* Builds the camera if there is none, and sets up the writer. Returns the caps to send, which are
 * the pad's present ones while catching up, or NULL after posting an error. */
GstCaps *rig_negotiate(Rig *rig);
bool rig_needs_negotiation(const Rig *rig);

/* To the frame that is running at a stream time. */
bool rig_seek(Rig *rig, GstClockTime time);

/* Takes the controls that are due and runs the chips for one frame. False if interrupted. */
bool rig_advance(Rig *rig, GstClockTimeDiff controller_offset);

/* For a current frame that has no picture. */
GstFlowReturn rig_push_gap(const Rig *rig, GstClockTimeDiff offset);

/* Before that, when not live. While nothing is scheduled that could end the halt, only the
 * application can, so gaps go no faster than real time even if downstream would take them. */
GstFlowReturn rig_pace_gap(Rig *rig, const GstSegment *segment);

/* Fills and stamps one of the current frame's buffers, or posts an error. */
GstFlowReturn rig_fill(Rig *rig, GstBuffer *buffer, int32_t index, GstClockTimeDiff offset);
