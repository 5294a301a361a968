/* The camera's settings as V4L2 controls. */
#pragma once

#include <linux/videodev2.h>

#include "v4l2/state/shared.h"

enum { CONTROL_ROWS = SHARED_CONTROLS + 4, NO_SLOT = -1 };

typedef struct {
    uint32_t id;
    int32_t slot; /* its index in the shared state's controls, or NO_SLOT for a heading */
    const char *name;
    uint32_t type;       /* 0 for an integer */
    const char *setting; /* NULL if it sets several */
    double step; /* the setting is the control times this; for the iris, this over the control */
    int32_t minimum, maximum;
    const char *fault; /* that a button fires */
} ControlRow;

/* The controls and the headings of their classes, in the order of their ids. */
extern const ControlRow CONTROL_TABLE[CONTROL_ROWS];

/* NULL if no row has that id. */
const ControlRow *control_table_find(uint32_t id);

/* A control's default is its value in `settings`. */
struct v4l2_query_ext_ctrl control_table_describe(const ControlRow *row,
                                                  const CcdtgSettings *settings);
/* Whether an automatic mode is on in its place. */
bool control_table_is_inactive(const ControlRow *row, const CcdtgSettings *settings,
                               const DeviceState *state);
int32_t control_table_value(const ControlRow *row, const CcdtgSettings *settings,
                            const DeviceState *state);
/* The name of a menu's item. NULL if the control is not a menu, or has no such item. */
const char *control_table_item(const ControlRow *row, const CcdtgSettings *settings,
                               uint32_t index);

/* Gives each control that a change of settings overrules its default in `after`. The other two are
 * the settings with the controls applied, without that change and with it on top. */
void control_table_follow(DeviceState *state, const CcdtgSettings *after,
                          const CcdtgSettings *seen_before, const CcdtgSettings *seen_after);

/* Copies the controls to the settings. A control at its default is skipped, because the setting may
 * hold a value that lies between the control's steps. */
void control_table_apply(CcdtgSettings *settings, const DeviceState *state);
