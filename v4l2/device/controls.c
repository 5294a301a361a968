/* The ioctls that list, read and write controls. */
#include <string.h>

#include "v4l2/device/ioctls.h"
#include "v4l2/state/futex.h"

typedef enum { GET, TRY, SET } Access;

static int query_extended(DeviceFile *file, void *argument)
{
    struct v4l2_query_ext_ctrl *control = argument;
    const uint32_t id = control->id & V4L2_CTRL_ID_MASK;
    const bool next = control->id & V4L2_CTRL_FLAG_NEXT_CTRL;
    const bool compound = control->id & V4L2_CTRL_FLAG_NEXT_COMPOUND;
    for (const ControlRow *row = CONTROL_TABLE; row < CONTROL_TABLE + CONTROL_ROWS; row++) {
        if (next ? row->id > id : row->id == id && !compound) {
            const DeviceState state = shared_state(&file->shared);
            *control = control_table_describe(row, file->settings);
            if (control_table_is_inactive(row, file->settings, &state))
                control->flags |= V4L2_CTRL_FLAG_INACTIVE;
            return 0;
        }
    }
    return EINVAL;
}

static int query(DeviceFile *file, void *argument)
{
    struct v4l2_queryctrl *control = argument;
    struct v4l2_query_ext_ctrl full = {.id = control->id};
    if (query_extended(file, &full) != 0)
        return EINVAL;
    *control = (struct v4l2_queryctrl){.id = full.id,
                                       .type = full.type,
                                       .minimum = (int32_t)full.minimum,
                                       .maximum = (int32_t)full.maximum,
                                       .step = (int32_t)full.step,
                                       .default_value = (int32_t)full.default_value,
                                       .flags = full.flags};
    memcpy(control->name, full.name, sizeof control->name);
    return 0;
}

static int query_menu(DeviceFile *file, void *argument)
{
    struct v4l2_querymenu *menu = argument;
    const ControlRow *row = control_table_find(menu->id);
    const char *item = row ? control_table_item(row, file->settings, menu->index) : NULL;
    if (!item)
        return EINVAL;
    *menu = (struct v4l2_querymenu){.id = menu->id, .index = menu->index};
    g_strlcpy((char *)menu->name, item, sizeof menu->name);
    return 0;
}

static bool names_a_class(uint32_t which)
{
    return which != V4L2_CTRL_WHICH_CUR_VAL && which != V4L2_CTRL_WHICH_DEF_VAL;
}

/* As in the kernel, an integer outside its range is clamped, and a menu's index is refused,
 * as is an item that the menu skips. */
static int check(const DeviceFile *file, uint32_t which, struct v4l2_ext_control *control,
                 Access access)
{
    const ControlRow *row = control_table_find(control->id);
    if (!row || (names_a_class(which) && V4L2_CTRL_ID2WHICH(control->id) != which))
        return EINVAL;
    if (row->slot == NO_SLOT || (row->fault && access == GET))
        return EACCES;
    control->reserved2[0] = 0;
    if (access == GET)
        return 0;
    const struct v4l2_query_ext_ctrl range = control_table_describe(row, file->settings);
    const int32_t value = range.type == V4L2_CTRL_TYPE_BOOLEAN
                              ? control->value != 0
                              : (int32_t)CLAMP(control->value, range.minimum, range.maximum);
    if (value != control->value && range.type == V4L2_CTRL_TYPE_MENU)
        return ERANGE;
    if (range.type == V4L2_CTRL_TYPE_MENU &&
        !control_table_item(row, file->settings, (uint32_t)value))
        return EINVAL;
    control->value = value;
    return 0;
}

/* Stores all the values under one lock, so that they reach the same frame. */
static void store(DeviceFile *file, const struct v4l2_ext_controls *list)
{
    DeviceState *state = shared_lock(&file->shared);
    for (uint32_t i = 0; i < list->count; i++) {
        const ControlRow *row = control_table_find(list->controls[i].id);
        ControlState *control = &state->controls[row->slot];
        if (row->fault ||
            list->controls[i].value != control_table_value(row, file->settings, state))
            *control = (ControlState){list->controls[i].value, MAX(control->changes + 1, 1),
                                      file->shared.opener};
    }
    shared_unlock(&file->shared);
    futex_bump(file->shared.changes);
}

static int access_list(DeviceFile *file, void *argument)
{
    struct v4l2_ext_controls *list = argument;
    const bool sets = file->request == VIDIOC_S_CTRL || file->request == VIDIOC_S_EXT_CTRLS;
    const Access access = sets ? SET : file->request == VIDIOC_TRY_EXT_CTRLS ? TRY : GET;
    const uint32_t which = V4L2_CTRL_ID2WHICH(list->which);
    list->reserved[0] = 0;
    list->error_idx = list->count;
    if (list->count > V4L2_CID_MAX_CTRLS || (which == V4L2_CTRL_WHICH_DEF_VAL && access != GET) ||
        (names_a_class(which) && !control_table_find(which | 1)))
        return EINVAL;
    if (list->count > 0 && !list->controls)
        return EFAULT;
    for (uint32_t i = 0; i < list->count; i++) {
        const int cause = check(file, which, &list->controls[i], access);
        if (cause && access == TRY)
            list->error_idx = i;
        if (cause)
            return cause;
    }

    if (access == SET)
        store(file, list);
    const DeviceState state =
        which == V4L2_CTRL_WHICH_DEF_VAL ? (DeviceState){0} : shared_state(&file->shared);
    for (uint32_t i = 0; access == GET && i < list->count; i++)
        list->controls[i].value =
            control_table_value(control_table_find(list->controls[i].id), file->settings, &state);
    return 0;
}

static int access_one(DeviceFile *file, void *argument)
{
    struct v4l2_control *control = argument;
    struct v4l2_ext_control extended = {.id = control->id, .value = control->value};
    const int cause =
        access_list(file, &(struct v4l2_ext_controls){.count = 1, .controls = &extended});
    control->value = extended.value;
    return cause;
}

const Ioctl CONTROLS_IOCTLS[] = {
    {.request = VIDIOC_QUERYCTRL, .handle = query},
    {.request = VIDIOC_QUERY_EXT_CTRL, .handle = query_extended},
    {.request = VIDIOC_QUERYMENU, .handle = query_menu},
    {.request = VIDIOC_G_CTRL, .handle = access_one},
    {.request = VIDIOC_S_CTRL, .handle = access_one, .needs_priority = true},
    {.request = VIDIOC_G_EXT_CTRLS, .handle = access_list},
    {.request = VIDIOC_TRY_EXT_CTRLS, .handle = access_list},
    {.request = VIDIOC_S_EXT_CTRLS, .handle = access_list, .needs_priority = true},
    {0},
};
