#include "v4l2/webcam/sizes.h"

#include <math.h>

static const int32_t USUAL_SIZES[][2] = {
    {640, 480},  {320, 240},  {352, 288},   {640, 360},   {768, 576},   {800, 600},   {1024, 768},
    {1280, 720}, {1280, 960}, {1600, 1200}, {1920, 1080}, {2048, 1536}, {2560, 1440}, {3840, 2160}};
#define LEAST_RATE_HZ 24.0
#define MOST_RATE_HZ 30.5
/* Pictures that are nominally 4:3 differ by this share. */
#define SHAPE_TOLERANCE 0.03

static double value_of(CcdtgFraction fraction)
{
    return (double)fraction.numerator / fraction.denominator;
}

static double shape_of(const CcdtgFormat *format)
{
    return format->picture.width * value_of(format->pixel_aspect) / format->picture.height;
}

/* A mode that skips lines has far more columns than lines, and may show each line twice. */
static bool can_fill(const CcdtgFormat *format, int32_t width, int32_t height)
{
    const int32_t lines = format->picture.height * (value_of(format->pixel_aspect) < 0.5 ? 2 : 1);
    return height <= lines && width <= lines * shape_of(format) * (1 + SHAPE_TOLERANCE);
}

static const CcdtgFormat *format_for(const CcdtgFormat *own, const GArray *others, int32_t width,
                                     int32_t height)
{
    for (guint i = 0; value_of(own->frame_rate) < LEAST_RATE_HZ && i < others->len; i++) {
        const CcdtgFormat *other = &g_array_index(others, CcdtgFormat, i);
        const bool has_whole_view = fabs(shape_of(other) / shape_of(own) - 1) < SHAPE_TOLERANCE;
        if (has_whole_view && value_of(other->frame_rate) >= LEAST_RATE_HZ &&
            can_fill(other, width, height))
            return other;
    }
    return can_fill(own, width, height) ? own : NULL;
}

GArray *webcam_sizes(const CcdtgFormat *own, const GArray *others)
{
    GArray *sizes = g_array_new(FALSE, FALSE, sizeof(WebcamSize));
    for (size_t i = 0; i < G_N_ELEMENTS(USUAL_SIZES); i++) {
        const CcdtgFormat *format = format_for(own, others, USUAL_SIZES[i][0], USUAL_SIZES[i][1]);
        if (format)
            g_array_append_vals(sizes, &(WebcamSize){USUAL_SIZES[i][0], USUAL_SIZES[i][1], *format},
                                1);
    }
    /* A sensor that fills none of them has its own size, in square pixels. */
    const int32_t width = 2 * (int32_t)ceil(own->picture.height * shape_of(own) / 2);
    if (sizes->len == 0)
        g_array_append_vals(sizes, &(WebcamSize){width, own->picture.height, *own}, 1);
    return sizes;
}

int32_t webcam_frame_step(const CcdtgFormat *format)
{
    return (int32_t)ceil(value_of(format->frame_rate) / MOST_RATE_HZ);
}
