/* The sensor's modes, areas and outputs as V4L2 formats. */
#pragma once

#include <linux/videodev2.h>

#include "v4l2/device/shared.h"

/* The values of the setting. */
enum { STANDARD_PAL = 1, STANDARD_NTSC };

typedef struct {
    uint32_t fourcc;
    CcdtgPixels pixels;
    const char *description;
    const char *bayer_order;
} Encoding;

/* NULL after the last. */
const Encoding *encoding_at(size_t index);

typedef struct {
    const Encoding *encoding;
    CcdtgFormat format;
    CcdtgOutput output;
    CcdtgArea area;
    CcdtgRectangle size;
    uint32_t asked_field; /* an enum v4l2_field */
} Offer;

v4l2_std_id standard_id(uint32_t standard);
v4l2_std_id offered_standards(const CcdtgSettings *settings);

/* An array of Offer in the state's standard: one for each encoding and size, the default first. */
GArray *offers_list(const CcdtgSettings *settings, const DeviceState *state);
/* The one with that encoding, if there is any, and the nearest size. */
Offer offers_nearest(const GArray *offers, uint32_t fourcc, uint32_t width, uint32_t height);
Offer offer_of_state(const CcdtgSettings *settings, const DeviceState *state);

struct v4l2_pix_format offer_layout(const Offer *offer);
/* What a camera needs to give the offer, with the state's controls. */
CcdtgSettings *offer_settings(const Offer *offer, const CcdtgSettings *settings,
                              const DeviceState *state);
