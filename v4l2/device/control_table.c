#include "v4l2/device/control_table.h"

#include <math.h>

enum { GAIN, EXPOSURE, FOCUS, IRIS, PATTERN };

/* A setting is the control times `step`, or for the iris `step` over the control. */
static const struct {
    uint32_t id;
    int32_t slot;
    const char *name;
    const char *setting;
    double step;
    int32_t minimum, maximum;
} TABLE[KNOBS] = {
    {.id = V4L2_CID_USER_CLASS, .name = "User Controls", .slot = NO_KNOB},
    {V4L2_CID_GAIN, GAIN, "Gain", "gain", 0.1, 0, 360},
    {.id = V4L2_CID_CAMERA_CLASS, .name = "Camera Controls", .slot = NO_KNOB},
    {V4L2_CID_EXPOSURE_ABSOLUTE, EXPOSURE, "Exposure Time, Absolute", "exposure-time", 1e5, 1,
     100000},
    {V4L2_CID_FOCUS_ABSOLUTE, FOCUS, "Focus, Absolute", "defocus", 1, -500, 500},
    {V4L2_CID_IRIS_ABSOLUTE, IRIS, "Iris, Absolute", "f-number", 1000, 8, 2000},
    {.id = V4L2_CID_IMAGE_PROC_CLASS, .name = "Image Processing Controls", .slot = NO_KNOB},
    {V4L2_CID_TEST_PATTERN, PATTERN, "Test Pattern", "scene", 1, 0, 0},
};

uint32_t control_table_id(int32_t knob)
{
    return TABLE[knob].id;
}

int32_t control_table_with_id(uint32_t id)
{
    int32_t knob = KNOBS - 1;
    while (knob >= 0 && TABLE[knob].id != id)
        knob--;
    return knob;
}

int32_t control_table_slot(int32_t knob)
{
    return TABLE[knob].slot;
}

static int32_t count_scenes(void)
{
    int32_t count = 0;
    while (ccdtg_setting_named("scene")->choices[count].name)
        count++;
    return count;
}

/* The picture of scene-location comes after the scenes. */
static int32_t last_pattern(const CcdtgSettings *settings)
{
    g_autofree char *location = ccdtg_settings_get(settings, "scene-location");
    return count_scenes() - !location;
}

static int32_t default_of(int32_t knob, const CcdtgSettings *settings)
{
    CcdtgPlan plan;
    ccdtg_plan(settings, &plan, NULL);
    double value = ccdtg_settings_get_number(settings, TABLE[knob].setting) / TABLE[knob].step;
    if (TABLE[knob].slot == PATTERN)
        return last_pattern(settings) == count_scenes() ? count_scenes() : (int32_t)value;
    if (TABLE[knob].slot == IRIS)
        value = TABLE[knob].step / plan.f_number;
    if (TABLE[knob].slot == EXPOSURE && value == 0)
        value = (double)plan.exposure_ns / TABLE[knob].step;
    return (int32_t)lround(CLAMP(value, TABLE[knob].minimum, TABLE[knob].maximum));
}

struct v4l2_query_ext_ctrl control_table_describe(int32_t knob, const CcdtgSettings *settings)
{
    struct v4l2_query_ext_ctrl control = {.id = TABLE[knob].id,
                                          .type = V4L2_CTRL_TYPE_CTRL_CLASS,
                                          .flags =
                                              V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY,
                                          .elem_size = sizeof(int32_t),
                                          .elems = 1};
    g_strlcpy(control.name, TABLE[knob].name, sizeof control.name);
    if (TABLE[knob].slot == NO_KNOB)
        return control;
    const bool menu = TABLE[knob].slot == PATTERN;
    control.type = menu ? V4L2_CTRL_TYPE_MENU : V4L2_CTRL_TYPE_INTEGER;
    control.flags = 0;
    control.minimum = TABLE[knob].minimum;
    control.maximum = menu ? last_pattern(settings) : TABLE[knob].maximum;
    control.step = 1;
    control.default_value = default_of(knob, settings);
    return control;
}

int32_t control_table_value(int32_t knob, const CcdtgSettings *settings, const DeviceState *state)
{
    const ControlState *control = &state->controls[TABLE[knob].slot];
    return control->changes ? control->value : default_of(knob, settings);
}

const char *control_table_item(int32_t knob, const CcdtgSettings *settings, uint32_t index)
{
    if (TABLE[knob].slot != PATTERN || index > (uint32_t)last_pattern(settings))
        return NULL;
    const char *scene = ccdtg_setting_named("scene")->choices[index].name;
    return scene ? scene : "picture";
}

void control_table_apply(CcdtgSettings *settings, const DeviceState *state)
{
    for (int32_t knob = 0; knob < KNOBS; knob++) {
        const int32_t slot = TABLE[knob].slot;
        if (slot == NO_KNOB || !state->controls[slot].changes)
            continue;
        const int32_t value = state->controls[slot].value;
        if (value == default_of(knob, settings))
            continue;
        /* Dividing gives the double that the same decimal has in text. */
        const double step = TABLE[knob].step;
        const double scaled = step < 1 ? value / round(1 / step) : value * step;
        ccdtg_settings_set_number(settings, TABLE[knob].setting,
                                  slot == IRIS ? step / value : scaled, NULL);
        if (slot == PATTERN)
            ccdtg_settings_set(settings, "scene-location", NULL, NULL);
    }
}
