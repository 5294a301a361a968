#include "v4l2/state/control_table.h"

#include <math.h>

#include "v4l2/state/balance_controls.h"

enum {
    GAIN,
    EXPOSURE,
    FOCUS,
    IRIS,
    PATTERN,
    AUTO_EXPOSURE,
    AUTO_FOCUS,
    AUTO_BALANCE,
    TEMPERATURE,
    RED,
    BLUE,
    DROP,
    CORRUPT,
    STALL,
    UNPLUG
};
/* The buttons have a class of their own, where the kernel's vivid driver has its own. guvcview
 * misreads a class that ends in a button and has values too. */
enum { OWN_CLASS = 0x00f00000, FIRST_OWN_ID = OWN_CLASS | 0xf000 };
/* RED and BLUE have this value for a gain of 1. */
enum { UNIT_BALANCE = 1000 };
/* The menu's item for the picture of scene-location. Programs know it by this number, so the scenes
 * from this value on come one place later, and without a picture the item is skipped. */
enum { PICTURE_ITEM = 10 };

const ControlRow CONTROL_TABLE[CONTROL_ROWS] = {
    {.id = V4L2_CID_USER_CLASS, .name = "User Controls", .slot = NO_SLOT},
    {.id = V4L2_CID_AUTO_WHITE_BALANCE,
     .name = "White Balance, Automatic",
     .slot = AUTO_BALANCE,
     .type = V4L2_CTRL_TYPE_BOOLEAN,
     .maximum = 1},
    {.id = V4L2_CID_RED_BALANCE,
     .name = "Red Balance",
     .slot = RED,
     .minimum = UNIT_BALANCE / 4,
     .maximum = 4 * UNIT_BALANCE},
    {.id = V4L2_CID_BLUE_BALANCE,
     .name = "Blue Balance",
     .slot = BLUE,
     .minimum = UNIT_BALANCE / 4,
     .maximum = 4 * UNIT_BALANCE},
    {.id = V4L2_CID_GAIN,
     .name = "Gain",
     .slot = GAIN,
     .setting = "gain",
     .step = 0.1,
     .maximum = 360},
    {.id = V4L2_CID_WHITE_BALANCE_TEMPERATURE,
     .name = "White Balance Temperature",
     .slot = TEMPERATURE,
     .minimum = 2000,
     .maximum = 25000},
    {.id = V4L2_CID_CAMERA_CLASS, .name = "Camera Controls", .slot = NO_SLOT},
    {.id = V4L2_CID_EXPOSURE_AUTO,
     .name = "Auto Exposure",
     .slot = AUTO_EXPOSURE,
     .type = V4L2_CTRL_TYPE_MENU,
     .maximum = V4L2_EXPOSURE_APERTURE_PRIORITY},
    {.id = V4L2_CID_EXPOSURE_ABSOLUTE,
     .name = "Exposure Time, Absolute",
     .slot = EXPOSURE,
     .setting = "exposure-time",
     .step = 1e5,
     .minimum = 1,
     .maximum = 100000},
    {.id = V4L2_CID_FOCUS_ABSOLUTE,
     .name = "Focus, Absolute",
     .slot = FOCUS,
     .setting = "defocus",
     .step = 1,
     .minimum = -500,
     .maximum = 500},
    {.id = V4L2_CID_FOCUS_AUTO,
     .name = "Focus, Automatic Continuous",
     .slot = AUTO_FOCUS,
     .type = V4L2_CTRL_TYPE_BOOLEAN,
     .setting = "auto-focus",
     .step = 1,
     .maximum = 1},
    {.id = V4L2_CID_IRIS_ABSOLUTE,
     .name = "Iris, Absolute",
     .slot = IRIS,
     .setting = "f-number",
     .step = 1000,
     .minimum = 8,
     .maximum = 2000},
    {.id = V4L2_CID_IMAGE_PROC_CLASS, .name = "Image Processing Controls", .slot = NO_SLOT},
    {.id = V4L2_CID_TEST_PATTERN,
     .name = "Test Pattern",
     .slot = PATTERN,
     .type = V4L2_CTRL_TYPE_MENU,
     .setting = "scene",
     .step = 1},
    {.id = OWN_CLASS | 1, .name = "Fault Controls", .slot = NO_SLOT},
    {.id = FIRST_OWN_ID,
     .name = "Drop Frame",
     .slot = DROP,
     .type = V4L2_CTRL_TYPE_BUTTON,
     .fault = "drop"},
    {.id = FIRST_OWN_ID + 1,
     .name = "Corrupt Frame",
     .slot = CORRUPT,
     .type = V4L2_CTRL_TYPE_BUTTON,
     .fault = "corrupt"},
    {.id = FIRST_OWN_ID + 2,
     .name = "Stall",
     .slot = STALL,
     .type = V4L2_CTRL_TYPE_BUTTON,
     .fault = "stall 2s"},
    {.id = FIRST_OWN_ID + 3,
     .name = "Unplug",
     .slot = UNPLUG,
     .type = V4L2_CTRL_TYPE_BUTTON,
     .fault = "unplug"},
};

const ControlRow *control_table_find(uint32_t id)
{
    for (const ControlRow *row = CONTROL_TABLE; row < CONTROL_TABLE + CONTROL_ROWS; row++) {
        if (row->id == id)
            return row;
    }
    return NULL;
}

static int32_t count_scenes(void)
{
    int32_t count = 0;
    while (ccdtg_setting_named("scene")->choices[count].name)
        count++;
    return count;
}

static bool has_picture(const CcdtgSettings *settings)
{
    g_autofree char *location = ccdtg_settings_get(settings, "scene-location");
    return location != NULL;
}

static int32_t scene_of_item(int32_t item)
{
    return item - (item > PICTURE_ITEM);
}

static int32_t default_of(const ControlRow *row, const CcdtgSettings *settings)
{
    if (row->fault)
        return 0;
    if (row->slot == AUTO_EXPOSURE && !ccdtg_settings_get_number(settings, "auto-exposure"))
        return V4L2_EXPOSURE_MANUAL;
    /* Webcams call their automatic mode so, and programs look for that. */
    if (row->slot == AUTO_EXPOSURE)
        return ccdtg_settings_get_number(settings, "webcam") ? V4L2_EXPOSURE_APERTURE_PRIORITY
                                                             : V4L2_EXPOSURE_AUTO;
    if (row->slot == AUTO_BALANCE)
        return balance_controls_of(settings).is_automatic;
    if (row->slot == TEMPERATURE)
        return (int32_t)lround(
            CLAMP(balance_controls_of(settings).kelvin, row->minimum, row->maximum));
    if (row->slot == RED || row->slot == BLUE)
        return UNIT_BALANCE;
    CcdtgPlan plan;
    ccdtg_plan(settings, &plan, NULL);
    double value = ccdtg_settings_get_number(settings, row->setting) / row->step;
    if (row->slot == PATTERN)
        return has_picture(settings) ? PICTURE_ITEM : (int32_t)value + (value >= PICTURE_ITEM);
    if (row->slot == IRIS)
        value = row->step / plan.f_number;
    if (row->slot == EXPOSURE && value == 0)
        value = (double)plan.exposure_ns / row->step;
    return (int32_t)lround(CLAMP(value, row->minimum, row->maximum));
}

struct v4l2_query_ext_ctrl control_table_describe(const ControlRow *row,
                                                  const CcdtgSettings *settings)
{
    struct v4l2_query_ext_ctrl control = {.id = row->id,
                                          .type = V4L2_CTRL_TYPE_CTRL_CLASS,
                                          .flags =
                                              V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY,
                                          .elem_size = sizeof(int32_t),
                                          .elems = 1};
    g_strlcpy(control.name, row->name, sizeof control.name);
    if (row->slot == NO_SLOT)
        return control;
    control.type = row->type ? row->type : V4L2_CTRL_TYPE_INTEGER;
    control.flags = row->fault ? V4L2_CTRL_FLAG_WRITE_ONLY | V4L2_CTRL_FLAG_EXECUTE_ON_WRITE : 0;
    control.minimum = row->minimum;
    control.maximum = row->slot == PATTERN ? count_scenes() : row->maximum;
    control.step = !row->fault;
    control.default_value = default_of(row, settings);
    return control;
}

int32_t control_table_value(const ControlRow *row, const CcdtgSettings *settings,
                            const DeviceState *state)
{
    const ControlState *control = &state->controls[row->slot];
    return control->changes ? control->value : default_of(row, settings);
}

static int32_t value_of(uint32_t id, const CcdtgSettings *settings, const DeviceState *state)
{
    return control_table_value(control_table_find(id), settings, state);
}

bool control_table_is_inactive(const ControlRow *row, const CcdtgSettings *settings,
                               const DeviceState *state)
{
    if (row->slot == GAIN || row->slot == EXPOSURE)
        return value_of(V4L2_CID_EXPOSURE_AUTO, settings, state) != V4L2_EXPOSURE_MANUAL;
    if (row->slot == FOCUS)
        return value_of(V4L2_CID_FOCUS_AUTO, settings, state);
    return row->slot >= TEMPERATURE && row->slot <= BLUE &&
           value_of(V4L2_CID_AUTO_WHITE_BALANCE, settings, state);
}

const char *control_table_item(const ControlRow *row, const CcdtgSettings *settings, uint32_t index)
{
    /* The loop leaves the iris alone. Programs ask for that by either name, so both are here. */
    static const char *const EXPOSURE_MODES[] = {[V4L2_EXPOSURE_AUTO] = "Auto Mode",
                                                 [V4L2_EXPOSURE_MANUAL] = "Manual Mode",
                                                 [V4L2_EXPOSURE_APERTURE_PRIORITY] =
                                                     "Aperture Priority Mode"};
    if (row->slot == AUTO_EXPOSURE)
        return index < G_N_ELEMENTS(EXPOSURE_MODES) ? EXPOSURE_MODES[index] : NULL;
    if (row->slot != PATTERN || index > (uint32_t)count_scenes())
        return NULL;
    if (index == PICTURE_ITEM)
        return has_picture(settings) ? "picture" : NULL;
    return ccdtg_setting_named("scene")->choices[scene_of_item((int32_t)index)].name;
}

void control_table_follow(DeviceState *state, const CcdtgSettings *after,
                          const CcdtgSettings *seen_before, const CcdtgSettings *seen_after)
{
    for (const ControlRow *row = CONTROL_TABLE; row < CONTROL_TABLE + CONTROL_ROWS; row++) {
        if (row->slot == NO_SLOT || default_of(row, seen_before) == default_of(row, seen_after))
            continue;
        ControlState *control = &state->controls[row->slot];
        *control = (ControlState){default_of(row, after), MAX(control->changes + 1, 1), 0};
    }
}

static void apply_balance(CcdtgSettings *settings, const DeviceState *state)
{
    const ControlRow *temperature = control_table_find(V4L2_CID_WHITE_BALANCE_TEMPERATURE);
    const int32_t kelvin = control_table_value(temperature, settings, state);
    const BalanceControls controls = {
        .is_automatic = value_of(V4L2_CID_AUTO_WHITE_BALANCE, settings, state),
        .kelvin = kelvin == default_of(temperature, settings) ? 0 : kelvin,
        .red = (double)value_of(V4L2_CID_RED_BALANCE, settings, state) / UNIT_BALANCE,
        .blue = (double)value_of(V4L2_CID_BLUE_BALANCE, settings, state) / UNIT_BALANCE};
    balance_controls_apply(&controls, settings);
}

void control_table_apply(CcdtgSettings *settings, const DeviceState *state)
{
    apply_balance(settings, state);
    ccdtg_settings_set_number(
        settings, "auto-exposure",
        value_of(V4L2_CID_EXPOSURE_AUTO, settings, state) != V4L2_EXPOSURE_MANUAL, NULL);
    for (const ControlRow *row = CONTROL_TABLE; row < CONTROL_TABLE + CONTROL_ROWS; row++) {
        const int32_t slot = row->slot;
        if (!row->setting || !state->controls[slot].changes)
            continue;
        const int32_t control = state->controls[slot].value;
        if (control == default_of(row, settings))
            continue;
        const int32_t value = slot == PATTERN ? scene_of_item(control) : control;
        /* 3 / 10.0 is the same double as the text "0.3", and 3 * 0.1 is not. */
        const double step = row->step;
        const double scaled = step < 1 ? value / round(1 / step) : value * step;
        ccdtg_settings_set_number(settings, row->setting, slot == IRIS ? step / value : scaled,
                                  NULL);
        if (slot == PATTERN)
            ccdtg_settings_set(settings, "scene-location", "", NULL);
    }
}
