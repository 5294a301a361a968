/* The ioctls for formats, standards, rates and rectangles. */
#include <string.h>

#include "v4l2/device/ioctls.h"

/* The values of the setting "standard". */
enum { STANDARD_PAL = 1, STANDARD_NTSC };

static GArray *current_list(DeviceFile *file)
{
    const DeviceState state = shared_state(&file->shared);
    return format_list_new(file->settings, &state);
}

static struct v4l2_fract interval_of(const FormatEntry *entry)
{
    return (struct v4l2_fract){
        (uint32_t)(entry->format.frame_rate.denominator * format_list_frame_step(entry)),
        (uint32_t)entry->format.frame_rate.numerator};
}

static int enumerate_formats(DeviceFile *file, void *argument)
{
    struct v4l2_fmtdesc *format = argument;
    g_autoptr(GArray) list = current_list(file);
    uint32_t index = 0;
    for (size_t i = 0; format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE && i < ENCODING_COUNT; i++) {
        if (!format_list_find(list, ENCODINGS[i].fourcc, 0) || index++ != format->index)
            continue;
        *format = (struct v4l2_fmtdesc){
            .index = format->index,
            .type = format->type,
            .flags = ENCODINGS[i].fourcc == V4L2_PIX_FMT_MJPEG ? V4L2_FMT_FLAG_COMPRESSED : 0,
            .pixelformat = ENCODINGS[i].fourcc};
        g_strlcpy((char *)format->description, ENCODINGS[i].description,
                  sizeof format->description);
        return 0;
    }
    return EINVAL;
}

static int enumerate_sizes(DeviceFile *file, void *argument)
{
    struct v4l2_frmsizeenum *size = argument;
    g_autoptr(GArray) list = current_list(file);
    const FormatEntry *entry = format_list_find(list, size->pixel_format, size->index);
    if (!entry)
        return EINVAL;
    *size = (struct v4l2_frmsizeenum){
        .index = size->index,
        .pixel_format = size->pixel_format,
        .type = V4L2_FRMSIZE_TYPE_DISCRETE,
        .discrete = {(uint32_t)entry->size.width, (uint32_t)entry->size.height}};
    return 0;
}

static int enumerate_intervals(DeviceFile *file, void *argument)
{
    struct v4l2_frmivalenum *interval = argument;
    g_autoptr(GArray) list = current_list(file);
    const FormatEntry entry =
        format_list_nearest(list, interval->pixel_format, interval->width, interval->height);
    const struct v4l2_pix_format layout = format_list_pix_format(&entry);
    if (interval->index != 0 || layout.pixelformat != interval->pixel_format ||
        layout.width != interval->width || layout.height != interval->height)
        return EINVAL;
    *interval = (struct v4l2_frmivalenum){.pixel_format = layout.pixelformat,
                                          .width = layout.width,
                                          .height = layout.height,
                                          .type = V4L2_FRMIVAL_TYPE_DISCRETE,
                                          .discrete = interval_of(&entry)};
    return 0;
}

static int describe_format(struct v4l2_format *format, const FormatEntry *entry)
{
    if (format->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
        return EINVAL;
    memset(&format->fmt, 0, sizeof format->fmt);
    format->fmt.pix = format_list_pix_format(entry);
    return 0;
}

static int get_format(DeviceFile *file, void *argument)
{
    const FormatEntry entry = file_format(file);
    return describe_format(argument, &entry);
}

static int try_format(DeviceFile *file, void *argument)
{
    const struct v4l2_pix_format *wanted = &((const struct v4l2_format *)argument)->fmt.pix;
    g_autoptr(GArray) list = current_list(file);
    FormatEntry entry =
        format_list_nearest(list, wanted->pixelformat, wanted->width, wanted->height);
    entry.asked_field = wanted->field;
    return describe_format(argument, &entry);
}

/* The caller holds the shared lock. */
static bool has_buffers_anywhere(const DeviceFile *file)
{
    return file->queue.count > 0 || shared_claimed_by_others(&file->shared, CLAIM_QUEUE);
}

static int set_format(DeviceFile *file, void *argument)
{
    const struct v4l2_pix_format *layout = &((const struct v4l2_format *)argument)->fmt.pix;
    const int cause = try_format(file, argument);
    if (cause)
        return cause;
    DeviceState *state = shared_lock(&file->shared);
    const bool busy = has_buffers_anywhere(file);
    if (!busy) {
        state->fourcc = layout->pixelformat;
        state->width = layout->width;
        state->height = layout->height;
        state->field = layout->field;
    }
    shared_unlock(&file->shared);
    return busy ? EBUSY : 0;
}

static int get_standard(DeviceFile *file, void *argument)
{
    const FormatEntry entry = file_format(file);
    *(v4l2_std_id *)argument = format_list_standard_of(&entry.format);
    return 0;
}

/* The selected format keeps its mode and area, though their size may differ in the new standard. */
static void change_standard(const CcdtgSettings *settings, DeviceState *state, uint32_t standard)
{
    const FormatEntry before = format_list_selected(settings, state);
    state->standard = standard;
    g_autoptr(GArray) list = format_list_new(settings, state);
    for (guint i = 0; state->fourcc && i < list->len; i++) {
        const FormatEntry *entry = &g_array_index(list, FormatEntry, i);
        if (entry->encoding == before.encoding && entry->area == before.area &&
            strcmp(entry->format.mode, before.format.mode) == 0) {
            state->width = (uint32_t)entry->size.width;
            state->height = (uint32_t)entry->size.height;
        }
    }
}

static int set_standard(DeviceFile *file, void *argument)
{
    const v4l2_std_id wanted =
        *(const v4l2_std_id *)argument & format_list_standards(file->settings);
    if (!wanted)
        return EINVAL;
    DeviceState *state = shared_lock(&file->shared);
    const FormatEntry entry = format_list_selected(file->settings, state);
    const bool changes = !(wanted & format_list_standard_of(&entry.format));
    const bool busy = changes && has_buffers_anywhere(file);
    if (changes && !busy)
        change_standard(file->settings, state,
                        wanted & V4L2_STD_PAL ? STANDARD_PAL : STANDARD_NTSC);
    shared_unlock(&file->shared);
    return busy ? EBUSY : 0;
}

static int enumerate_standards(DeviceFile *file, void *argument)
{
    struct v4l2_standard *described = argument;
    const v4l2_std_id supported = format_list_standards(file->settings);
    const uint64_t standard =
        (uint64_t)described->index + (supported & V4L2_STD_PAL ? STANDARD_PAL : STANDARD_NTSC);
    const v4l2_std_id id = standard == STANDARD_PAL ? V4L2_STD_PAL : V4L2_STD_NTSC;
    if (standard > STANDARD_NTSC || !(supported & id))
        return EINVAL;

    /* Programs take their frame rate from here, so it is that of the present mode. */
    DeviceState state = shared_state(&file->shared);
    change_standard(file->settings, &state, (uint32_t)standard);
    const FormatEntry entry = format_list_selected(file->settings, &state);
    *described = (struct v4l2_standard){.index = described->index,
                                        .id = id,
                                        .frameperiod = interval_of(&entry),
                                        .framelines = standard == STANDARD_PAL ? 625 : 525};
    g_strlcpy((char *)described->name, standard == STANDARD_PAL ? "PAL" : "NTSC",
              sizeof described->name);
    return 0;
}

/* The chips fix the frame rate, so S_PARM only reports it, as G_PARM does. */
static int report_rate(DeviceFile *file, void *argument)
{
    struct v4l2_streamparm *parameters = argument;
    if (parameters->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
        return EINVAL;
    const FormatEntry entry = file_format(file);
    memset(&parameters->parm, 0, sizeof parameters->parm);
    parameters->parm.capture = (struct v4l2_captureparm){.capability = V4L2_CAP_TIMEPERFRAME,
                                                         .timeperframe = interval_of(&entry),
                                                         .readbuffers = READ_BUFFERS};
    return 0;
}

static struct v4l2_rect rectangle_of(CcdtgRectangle area)
{
    return (struct v4l2_rect){area.x, area.y, (uint32_t)area.width, (uint32_t)area.height};
}

static bool is_capture(uint32_t type)
{
    return type == V4L2_BUF_TYPE_VIDEO_CAPTURE || type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
}

static int get_selection(DeviceFile *file, void *argument)
{
    struct v4l2_selection *selection = argument;
    const uint32_t target = selection->target;
    if (!is_capture(selection->type) || target > V4L2_SEL_TGT_NATIVE_SIZE)
        return EINVAL;
    const FormatEntry entry = file_format(file);
    const CcdtgRectangle areas[] = {[V4L2_SEL_TGT_CROP] = entry.size,
                                    [V4L2_SEL_TGT_CROP_DEFAULT] = entry.format.effective,
                                    [V4L2_SEL_TGT_CROP_BOUNDS] = entry.format.total,
                                    [V4L2_SEL_TGT_NATIVE_SIZE] = entry.format.total};
    *selection = (struct v4l2_selection){
        .type = selection->type, .target = target, .r = rectangle_of(areas[target])};
    return 0;
}

static int get_crop(DeviceFile *file, void *argument)
{
    struct v4l2_crop *crop = argument;
    crop->c = rectangle_of(file_format(file).size);
    return is_capture(crop->type) ? 0 : EINVAL;
}

static int get_crop_limits(DeviceFile *file, void *argument)
{
    struct v4l2_cropcap *limits = argument;
    const CcdtgFormat format = file_format(file).format;
    /* V4L2's pixel aspect is height over width. */
    *limits = (struct v4l2_cropcap){
        limits->type,
        rectangle_of(format.total),
        rectangle_of(format.effective),
        {(uint32_t)format.pixel_aspect.denominator, (uint32_t)format.pixel_aspect.numerator}};
    return is_capture(limits->type) ? 0 : EINVAL;
}

const Ioctl FORMATS_IOCTLS[] = {
    {.request = VIDIOC_ENUM_FMT, .handle = enumerate_formats},
    {.request = VIDIOC_ENUM_FRAMESIZES, .handle = enumerate_sizes},
    {.request = VIDIOC_ENUM_FRAMEINTERVALS, .handle = enumerate_intervals},
    {.request = VIDIOC_G_FMT, .handle = get_format},
    {.request = VIDIOC_TRY_FMT, .handle = try_format},
    {.request = VIDIOC_S_FMT, .handle = set_format, .needs_priority = true},
    {.request = VIDIOC_G_PARM, .handle = report_rate},
    {.request = VIDIOC_S_PARM, .handle = report_rate, .needs_priority = true},
    {0},
};

const Ioctl VIDEO_CAMERA_IOCTLS[] = {
    {.request = VIDIOC_ENUMSTD, .handle = enumerate_standards},
    {.request = VIDIOC_G_STD, .handle = get_standard},
    {.request = VIDIOC_S_STD, .handle = set_standard, .needs_priority = true},
    {.request = VIDIOC_G_SELECTION, .handle = get_selection},
    {.request = VIDIOC_G_CROP, .handle = get_crop},
    {.request = VIDIOC_CROPCAP, .handle = get_crop_limits},
    {0},
};
