/* A monochrome sensor without flaws, read row by row, so that its samples are the lens's image. */
#pragma once

#include "tests/support/shots.h"

/* In light of this colour, a light filter picks just one of the scene's R, G and B. */
#define PLAIN_CAMERA                                                                               \
    "sensor=icx039 mode=frame effects=none bit-depth=16 f-number=5.6 color-temperature=6500 "

/* Of the effective area, whose centre lies on the lens's axis. The picture has fewer rows. */
enum { PLAIN_WIDTH = 752, PLAIN_HEIGHT = 582, PLAIN_PICTURE_HEIGHT = 576 };

/* In pixels from the axis. */
typedef struct {
    double x, y;
} Place;

static const double PLAIN_ASPECT = 8.6 / 8.3;
static const Place PLAIN_CENTRE = {PLAIN_WIDTH / 2.0, PLAIN_HEIGHT / 2.0};
static const Place PLAIN_CORNER = {PLAIN_WIDTH / 2.0, PLAIN_PICTURE_HEIGHT / 2.0};

static inline Place place_of_pixel(int32_t x, int32_t y)
{
    return (Place){x + 0.5 - PLAIN_CENTRE.x, y + 0.5 - PLAIN_CENTRE.y};
}

/* Scenes are drawn on a canvas of 1600 by 1200. */
static inline Place place_on_canvas(double x, double y)
{
    return (Place){(x - 800) * PLAIN_PICTURE_HEIGHT / 1200 / PLAIN_ASPECT,
                   (y - 600) * PLAIN_PICTURE_HEIGHT / 1200};
}

static inline Place place_scaled(Place place, double scale)
{
    return (Place){place.x * scale, place.y * scale};
}

/* As a share of the way to the corner. */
static inline double radius_of(Place place)
{
    return hypot(place.x * PLAIN_ASPECT, place.y) /
           hypot(PLAIN_CORNER.x * PLAIN_ASPECT, PLAIN_CORNER.y);
}

/* Distortion is how much further out a point lies than it should, and grows with the square of the
 * radius at which it lies. */
static inline Place distorted(Place ideal, double percent)
{
    Place place = ideal;
    for (int i = 0; i < 100; i++)
        place = place_scaled(ideal, 1 + percent / 100 * pow(radius_of(place), 2));
    return place;
}
