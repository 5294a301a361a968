/* A picture of a test chart, with what is known about it, and ways to sample it. All values are
 * linear light, with the picture's white at 1. */
#pragma once

#include "analysis/rgb16.h"
#include "support/colour.h"

typedef struct {
    const Rgb16 *picture;
    const double *light; /* its rgb16_light_table */
    /* Of one kind, in the picture's pixels. Each holds at least one whole pixel of it. */
    const CcdtgRegion *regions;
    int32_t region_count;
    double pixel_aspect;
    bool is_located;   /* the regions are a camera's own, and so exact */
    double distortion; /* the lens's, as a share; 0 if unknown */
    /* The same chart through a perfect lens, for dead leaves. It may be NULL. */
    const Rgb16 *artwork;
    CcdtgRegion artwork_region;
} Subject;

static inline Vector3 subject_colour(const Subject *subject, int32_t x, int32_t y)
{
    const uint16_t *pixel = rgb16_pixel(subject->picture, x, y);
    const double *light = subject->light;
    return (Vector3){{light[pixel[0]], light[pixel[1]], light[pixel[2]]}};
}

static inline double subject_weigh(Vector3 colour, const Vector3 *weights)
{
    return colour.v[0] * weights->v[0] + colour.v[1] * weights->v[1] + colour.v[2] * weights->v[2];
}

#define LUMINANCE_WEIGHTS (&RGB_TO_XYZ.rows[1])

static inline double subject_luminance_of(Vector3 colour)
{
    return subject_weigh(colour, LUMINANCE_WEIGHTS);
}

static inline double subject_luminance(const Subject *subject, int32_t x, int32_t y)
{
    return subject_luminance_of(subject_colour(subject, x, y));
}

/* The pixels of the picture whose centres lie in the region. They may be none. */
CcdtgRectangle subject_pixels(const Subject *subject, const CcdtgRegion *region);

/* The region's reference, clipped as a picture must clip it. */
Vector3 subject_reference(const CcdtgRegion *region);

Vector3 subject_mean(const Subject *subject, CcdtgRectangle area);

/* The rms scatter of a weighted sum of R, G and B. It is the median over tiles of 16 by 16 pixels,
 * each about its own plane, so neither shading nor a defect counts. */
double subject_noise(const Subject *subject, CcdtgRectangle area, const Vector3 *weights);

/* The share of pixels with a channel at the top code. */
double subject_clipped(const Subject *subject, CcdtgRectangle area);
