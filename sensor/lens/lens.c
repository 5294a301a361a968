#include "sensor/lens/lens.h"

#include <math.h>

#include "support/portable_math.h"
#include "support/simd.h"

static const double WAVELENGTH_UM = 0.55;
/* The Gaussian nearest to an Airy disc has a sigma of this many wavelengths times the f-number. */
static const double AIRY_SIGMA = 0.42;
/* Wider blurs would take seconds to draw, and show nothing more. */
static const double WIDEST_SIGMA_PX = 48;
/* A blend of two Gaussians is nearly one, if their sigmas lie no further apart than this, or than a
 * quarter. */
static const double LEVEL_SIGMA_PX = 0.75;
static const double WIDE_OPEN_F_NUMBER = 1.4;

static double variance_px(double variance_um, double cell_um)
{
    const double sigma_px = fmin(sqrt(variance_um) / cell_um, WIDEST_SIGMA_PX);
    /* Rounded, so that an iris that moves on every frame seldom makes us redraw the scene. */
    const double stepped = floor(sigma_px * 64 + 0.5) / 64;
    return stepped * stepped;
}

static Blur blur_of(double f_number, double defocus_um, double cell_width_um, double cell_height_um)
{
    const double diffraction_um = AIRY_SIGMA * WAVELENGTH_UM * f_number;
    /* A uniform disc has a sigma of a quarter of its diameter. */
    const double disc_um = defocus_um / f_number / 4;
    const double variance_um = diffraction_um * diffraction_um + disc_um * disc_um;
    return (Blur){variance_px(variance_um, cell_width_um),
                  variance_px(variance_um, cell_height_um)};
}

int32_t lens_reach(double variance)
{
    return (int32_t)ceil(3.5 * sqrt(variance));
}

Lens lens_of(const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    const LensFlaws *flaws = &conditions->lens;
    const double half_width = part->array->picture_width / 2.0;
    const double half_height = part->array->picture_height / 2.0;
    const double across_um = half_width * part->cell_width_um;
    const double down_um = half_height * part->cell_height_um;
    const double corner_um = sqrt(across_um * across_um + down_um * down_um);
    const double corner_px = sqrt(half_width * half_width + half_height * half_height);
    /* Assumed: a still camera's filter splits both ways. Video's field mixing does that downwards.
     */
    const bool splits_down = part->array->made_for == MADE_FOR_BOTH;
    /* Distortion magnifies a small step outwards by this much, at the corner. */
    const double stretch = (1 + flaws->distortion) / (1 - flaws->distortion);
    return (Lens){
        .blur = blur_of(conditions->f_number, conditions->defocus_um - flaws->focus_offset_um,
                        part->cell_width_um, part->cell_height_um),
        .radius_per_px = {(float)(part->cell_width_um / corner_um),
                          (float)(part->cell_height_um / corner_um)},
        .split_px = {(float)flaws->olpf_px, splits_down ? (float)flaws->olpf_px : 0},
        .distortion = (float)flaws->distortion,
        .red_growth = (float)(flaws->lateral_colour_px / 2 / corner_px / stretch),
        .corner_sigma_px = (float)flaws->corner_blur_px,
        .flare = (float)flaws->flare,
    };
}

Lens lens_for_truth(const Lens *lens)
{
    return (Lens){
        .blur = lens->blur, .radius_per_px = lens->radius_per_px, .distortion = lens->distortion};
}

/* The rest follows from these and from the sensor. */
bool lens_equal(const Lens *a, const Lens *b)
{
    return a->blur.across == b->blur.across && a->blur.down == b->blur.down &&
           a->split_px.x == b->split_px.x && a->distortion == b->distortion &&
           a->red_growth == b->red_growth && a->corner_sigma_px == b->corner_sigma_px &&
           a->flare == b->flare;
}

float lens_plane_scale(const Lens *lens, int32_t plane)
{
    return plane == ALPHA ? 1 : 1 / (1 + (float)(1 - plane) * lens->red_growth);
}

Point lens_source_of(const Lens *lens, Point image, int32_t plane)
{
    const float scale =
        lens_plane_scale(lens, plane) / (1 + lens->distortion * lens_radius_squared(lens, image));
    return (Point){image.x * scale, image.y * scale};
}

Point lens_displacement_px(const Lens *lens, Point image)
{
    const Point source = lens_source_of(lens, image, 1);
    return (Point){roundf(source.x - image.x), roundf(source.y - image.y)};
}

/* The root of a quadratic. Pincushion has none for places far outside the picture, and there any
 * answer that is outside too will do. */
Point lens_image_of(const Lens *lens, Point source)
{
    const float root =
        sqrtf(simd_max(1 - 4 * lens->distortion * lens_radius_squared(lens, source), 0));
    return (Point){2 * source.x / (1 + root), 2 * source.y / (1 + root)};
}

/* The last two levels lie furthest apart. Beside a wide blur, the corner's adds little to its
 * sigma. */
int32_t lens_blur_levels(const Lens *lens)
{
    const double added = (double)lens->corner_sigma_px * lens->corner_sigma_px;
    const double base = fmin(lens->blur.across, lens->blur.down);
    if (added == 0)
        return 1;
    return 1 + (int32_t)ceil(added / sqrt(base + added) / fmax(LEVEL_SIGMA_PX, sqrt(base) / 4));
}

Blur lens_level_blur(const Lens *lens, int32_t level)
{
    const double sigma_px =
        level ? (double)lens->corner_sigma_px * level / (lens_blur_levels(lens) - 1) : 0;
    return (Blur){lens->blur.across + sigma_px * sigma_px, lens->blur.down + sigma_px * sigma_px};
}

/* Assumed: it goes with the aperture's area, up to F1. The area is rounded, so that an iris that
 * moves on every frame seldom makes us redraw the scene. */
double lens_vignetting_stops(const Conditions *conditions)
{
    const double aperture = WIDE_OPEN_F_NUMBER / fmax(conditions->f_number, 1);
    return -portable_log2(1 - conditions->lens.vignetting) *
           floor(aperture * aperture * 256 + 0.5) / 256;
}
