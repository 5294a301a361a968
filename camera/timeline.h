/* Plays a script. Its settings lie on top of those that were asked for, as the automatic modes' do,
 * so a seek can play it again from the start. */
#pragma once

#include "camera/frame_sequencer.h"
#include "camera/settings/script.h"

/* What the script last did to one setting. */
typedef struct {
    const Cue *cue; /* NULL if nothing, or if the user has written it since */
    double from;    /* where a ramp began */
} Track;

typedef struct {
    const GArray *cues; /* NULL without a script. The camera's settings own them */
    guint next_setting, next_write, next_fault;
    int64_t time_ns; /* that the tracks have reached */
    Track tracks[MOST_SETTINGS];

    uint64_t drops, corruptions; /* that are still to come */
    int64_t stalled_until_ns;
    bool unplugged;
    CcdtgFault fault; /* of the current frame */
} Timeline;

/* Whether each line of these settings' script can be carried out. */
bool timeline_check(const CcdtgSettings *settings, GError **error);
/* When the last line has had its effect on the settings. */
int64_t timeline_end_ns(const GArray *cues);

void timeline_start(Timeline *timeline, const CcdtgSettings *asked);
/* The user's write of a setting ends the script's hold on it. A new script joins at `now_ns`. */
void timeline_follow(Timeline *timeline, const CcdtgSettings *before, const CcdtgSettings *asked,
                     int64_t now_ns);

/* Moves the settings on to that time. Returns whether any has changed. */
bool timeline_reach(Timeline *timeline, const CcdtgSettings *asked, int64_t time_ns);
void timeline_overlay(const Timeline *timeline, CcdtgSettings *settings);

/* Hands over the words, pins and strobes up to that time. */
void timeline_write(Timeline *timeline, FrameSequencer *sequencer, int64_t until_ns);

/* The fault starts with the frame that starts at that time, or next after it. */
void timeline_fire(Timeline *timeline, const Cue *fault, int64_t time_ns);
/* Call it once for each frame, to set `fault`. */
void timeline_start_frame(Timeline *timeline, int64_t time_ns);
