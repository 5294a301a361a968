/* The ioctls for the device's capabilities, its one input, and the priority of an open file. */
#include <linux/version.h>

#include "v4l2/device/ioctls.h"

static int query_capabilities(DeviceFile *file, void *argument)
{
    struct v4l2_capability *device = argument;
    const uint32_t capabilities =
        V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_READWRITE | V4L2_CAP_STREAMING | V4L2_CAP_EXT_PIX_FORMAT;
    *device = (struct v4l2_capability){.driver = "ccdtg",
                                       .version = LINUX_VERSION_CODE,
                                       .capabilities = capabilities | V4L2_CAP_DEVICE_CAPS,
                                       .device_caps = capabilities};
    CcdtgPlan plan;
    ccdtg_plan(file->settings, &plan, NULL);
    g_snprintf((char *)device->card, sizeof device->card, "Virtual CCD camera (%s)",
               plan.format.sensor);
    g_snprintf((char *)device->bus_info, sizeof device->bus_info, "platform:ccdtg-%08x",
               g_str_hash(file->path));
    return 0;
}

static int enumerate_input(DeviceFile *file, void *argument)
{
    struct v4l2_input *input = argument;
    if (input->index != 0)
        return EINVAL;
    const v4l2_std_id standards = format_list_standards(file->settings);
    *input = (struct v4l2_input){.name = "Camera",
                                 .type = V4L2_INPUT_TYPE_CAMERA,
                                 .std = standards,
                                 .capabilities = standards ? V4L2_IN_CAP_STD : 0};
    return 0;
}

/* The only input has the index 0. */
static int access_input(DeviceFile *file, void *argument)
{
    int *index = argument;
    if (file->request == VIDIOC_G_INPUT)
        *index = 0;
    return *index == 0 ? 0 : EINVAL;
}

static int get_priority(DeviceFile *file, void *argument)
{
    *(uint32_t *)argument = file_top_priority(file);
    return 0;
}

static int set_priority(DeviceFile *file, void *argument)
{
    const uint32_t level = *(const uint32_t *)argument;
    if (level < V4L2_PRIORITY_BACKGROUND || level > V4L2_PRIORITY_RECORD)
        return EINVAL;
    shared_claim(&file->shared, CLAIM_PRIORITY + file->priority, false);
    shared_claim(&file->shared, CLAIM_PRIORITY + level, true);
    file->priority = level;
    return 0;
}

const Ioctl IDENTITY_IOCTLS[] = {
    {.request = VIDIOC_QUERYCAP, .handle = query_capabilities},
    {.request = VIDIOC_ENUMINPUT, .handle = enumerate_input},
    {.request = VIDIOC_G_INPUT, .handle = access_input},
    {.request = VIDIOC_S_INPUT, .handle = access_input, .needs_priority = true},
    {.request = VIDIOC_G_PRIORITY, .handle = get_priority},
    {.request = VIDIOC_S_PRIORITY, .handle = set_priority, .needs_priority = true},
    {0},
};
