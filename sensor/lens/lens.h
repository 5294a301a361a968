/* The lens, and the optical low-pass filter behind it, in the sensor's pixels. Light meets them so:
 *
 *     distortion, lateral colour, the filter's split      warp.c
 *     diffraction, defocus, corner blur                   projection.c
 *     vignetting                                          optics/response.c
 *     flare                                               optics/stray_light.c
 *
 * A radius here is a share of the way from the picture's centre to its corner. */
#pragma once

#include "scene/draw/picture.h"
#include "sensor/conditions.h"

enum { MOST_BLUR_LEVELS = 9 };

/* Variances, in square pixels. */
typedef struct {
    double across;
    double down;
} Blur;

typedef struct {
    Blur blur;
    Point radius_per_px;
    Point split_px;
    float distortion;
    float red_growth; /* red's image is larger than green's by this share, and blue's smaller */
    float corner_sigma_px;
    float flare;
} Lens;

Lens lens_of(const Conditions *conditions);
/* The truth has the lens's focus and its distortion, and none of its other flaws. */
Lens lens_for_truth(const Lens *lens);
bool lens_equal(const Lens *a, const Lens *b);

/* Whether a point's image lies anywhere but where an ideal lens puts it. */
static inline bool lens_bends(const Lens *lens)
{
    return lens->distortion != 0 || lens->red_growth != 0;
}

static inline float lens_radius_squared(const Lens *lens, Point place)
{
    const Point way = {place.x * lens->radius_per_px.x, place.y * lens->radius_per_px.y};
    return way.x * way.x + way.y * way.y;
}

/* How many pixels a point spreads to either side. */
int32_t lens_reach(double variance);

/* Places are in pixels from the centre. The first gives the place in an ideal lens's image that
 * this lens shows at `image`, in that plane, and the second goes back, for green. */
Point lens_source_of(const Lens *lens, Point image, int32_t plane);
Point lens_image_of(const Lens *lens, Point source);
/* From a place to its source in green, in whole pixels. */
Point lens_displacement_px(const Lens *lens, Point image);
float lens_plane_scale(const Lens *lens, int32_t plane);

/* Blur that grows outwards is a blend of a few even blurs, its levels, from the centre's to the
 * corner's. Each place blends the two nearest, in the shares that give its own variance. */
int32_t lens_blur_levels(const Lens *lens);
Blur lens_level_blur(const Lens *lens, int32_t level);

/* The light that vignetting takes from the corner, in stops. At radius r it takes r^2 times that.
 */
double lens_vignetting_stops(const Conditions *conditions);
