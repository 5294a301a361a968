/* The camera's settings as V4L2 controls. */
#pragma once

#include <linux/videodev2.h>

#include "v4l2/device/shared.h"

/* The controls and the headings of their classes, in the order of their ids. */
enum { KNOBS = SHARED_CONTROLS + 3, NO_KNOB = -1 };

uint32_t control_table_id(int32_t knob);
int32_t control_table_with_id(uint32_t id);
/* Its place in the device's state, or NO_KNOB for a heading. */
int32_t control_table_slot(int32_t knob);

/* Its default is what the device's settings have. */
struct v4l2_query_ext_ctrl control_table_describe(int32_t knob, const CcdtgSettings *settings);
int32_t control_table_value(int32_t knob, const CcdtgSettings *settings, const DeviceState *state);
/* NULL if it is no menu, or has no such item. */
const char *control_table_item(int32_t knob, const CcdtgSettings *settings, uint32_t index);

/* A control at its default leaves its setting exact, which the control's steps may not be. */
void control_table_apply(CcdtgSettings *settings, const DeviceState *state);
