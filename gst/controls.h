/* What an application has asked of a camera element. The properties are here; schedule.h and
 * chip_writes.h have the action signals, which share this state. Any thread may call these. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

/* An element's own properties have ids below this. */
enum { CONTROLS_FIRST_PROPERTY = 16 };

typedef struct {
    GstElement *element;
    GMutex lock;
    GCond schedule_changed;

    CcdtgSettings *settings;
    char *refusal; /* why the last text given for shutter was refused */
    bool changed;
    CcdtgSettings *running;    /* what the stream has; NULL if there is none */
    bool held_back;            /* some of `settings` cannot apply yet */
    const char *output, *area; /* as negotiated */

    /* Where a word or a pin has overridden the settings; else zeroed. */
    guint64 register_exposure_ns;
    CcdtgFormat register_format;
    GQueue writes; /* of ChipWrite */

    GSequence *schedule;
    guint64 next_sequence; /* the first frame that can still be controlled */
    bool lockstep;
    bool post_messages;
    bool interrupted;
} Controls;

/* Installs the properties and the action signals. */
void controls_install(GObjectClass *klass, bool with_scene);

void controls_init(Controls *controls, GstElement *element);
void controls_clear(Controls *controls);
Controls *controls_of(GstElement *element);

void controls_set_property(Controls *controls, guint id, const GValue *value, GParamSpec *spec);
void controls_get_property(Controls *controls, guint id, GValue *value, GParamSpec *spec);

/* Call it with the lock held. */
CcdtgPlan controls_plan(const Controls *controls);

/* These two run the application's handlers, so call them without the lock. */
void controls_warn(const Controls *controls, const char *text);
void controls_notify_change(const Controls *controls, bool exposure_set, guint64 before_ns,
                            guint64 after_ns);

/* The planned one; 0 if there is no plan. */
CcdtgFraction controls_frame_rate(Controls *controls);

/* For the streaming thread. */

/* Tells what the chips' registers come to, which is news only after a word or a pin. `format` is
 * NULL while the frames have yet to follow the settings. */
void controls_note_registers(Controls *controls, guint64 exposure_ns, const CcdtgFormat *format);

/* A copy of the settings. NULL if they have not changed since the last, unless `always`. */
CcdtgSettings *controls_take(Controls *controls, bool always);

/* False, with the reason, if shutter was last given text that is no speed. */
bool controls_check(Controls *controls, GError **error);

/* Notes the settings in force, and the sensor whose family is kept. NULL when the stream stops. */
void controls_set_running(Controls *controls, const CcdtgSettings *applied, const char *sensor);
void controls_set_held_back(Controls *controls, bool held_back);
void controls_set_negotiated(Controls *controls, CcdtgOutput output, CcdtgArea area);

bool controls_lockstep(Controls *controls);
bool controls_post_messages(Controls *controls);
