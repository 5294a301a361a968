/* The sensor's modes, areas and outputs as V4L2 formats. */
#pragma once

#include <linux/videodev2.h>

#include "v4l2/state/shared.h"

typedef struct {
    uint32_t fourcc;
    CcdtgPixels pixels;
    const char *description;
    const char *bayer_order;
} Encoding;

enum { ENCODING_COUNT = 13 };
extern const Encoding ENCODINGS[ENCODING_COUNT];

typedef struct {
    const Encoding *encoding;
    CcdtgFormat format;
    CcdtgOutput output;
    CcdtgArea area;
    CcdtgRectangle size;
    uint32_t asked_field; /* an enum v4l2_field */
    bool is_webcam;       /* the area is scaled to `size` */
} FormatEntry;

/* How many of the camera's frames pass for each that the device gives. */
int32_t format_list_frame_step(const FormatEntry *entry);

v4l2_std_id format_list_standard_of(const CcdtgFormat *format);
/* None for a webcam. */
v4l2_std_id format_list_standards(const CcdtgSettings *settings);

/* An array of FormatEntry in the state's standard: one for each encoding and size, the default
 * first. */
GArray *format_list_new(const CcdtgSettings *settings, const DeviceState *state);
/* The entry at `index` among those with that pixel format, or NULL. */
const FormatEntry *format_list_find(const GArray *list, uint32_t fourcc, uint32_t index);
/* The entry of the nearest size in that pixel format, or in the default one if it is unknown. */
FormatEntry format_list_nearest(const GArray *list, uint32_t fourcc, uint32_t width,
                                uint32_t height);
FormatEntry format_list_selected(const CcdtgSettings *settings, const DeviceState *state);

struct v4l2_pix_format format_list_pix_format(const FormatEntry *entry);
/* The settings that make a camera give this entry's format, with the state's controls applied. */
CcdtgSettings *format_list_settings(const FormatEntry *entry, const CcdtgSettings *settings,
                                    const DeviceState *state);
