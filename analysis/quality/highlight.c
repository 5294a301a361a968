/* What a lamp leaves in the picture: smear above and below it, and a tint where it clips. The
 * region is the box around the lamp, and distances here are in that box's sizes. */
#include <math.h>

#include "analysis/lab.h"
#include "analysis/quality/methods.h"

enum { PROFILE_POINTS = 41 };
/* Smear is taken from this far from the lamp's centre, to the picture's edges. The ground is taken
 * this far to each side. */
static const double SMEAR_FROM = 1.5, GROUND_AT = 1.5;

/* The mean of a strip above and below the lamp. NaN if none of it is in the picture. */
static double strip_level(const Subject *subject, double offset, double width)
{
    const CcdtgRegion *lamp = subject->regions;
    const double middle = lamp->y + lamp->height / 2;
    double sum = 0;
    double pixels = 0;
    for (int32_t below = 0; below < 2; below++) {
        const CcdtgRegion strip = {.x = lamp->x + (0.5 + offset - width / 2) * lamp->width,
                                   .y = below ? middle + SMEAR_FROM * lamp->height
                                              : middle - SMEAR_FROM * lamp->height -
                                                    subject->picture->height,
                                   .width = fmax(width * lamp->width, 1),
                                   .height = subject->picture->height};
        const CcdtgRectangle area = subject_pixels(subject, &strip);
        sum += subject_luminance_of(subject_mean(subject, area)) * area.width * area.height;
        pixels += (double)area.width * area.height;
    }
    return pixels > 0 ? sum / pixels : NAN;
}

bool highlight_measure(const Subject *subject, Findings *findings, GError **error)
{
    const CcdtgRegion *lamp = subject->regions;
    const CcdtgRegion core = {.x = lamp->x + lamp->width / 4,
                              .y = lamp->y + lamp->height / 4,
                              .width = fmax(lamp->width / 2, 1),
                              .height = fmax(lamp->height / 2, 1)};
    const Vector3 colour = subject_mean(subject, subject_pixels(subject, &core));
    const double ground =
        (strip_level(subject, -GROUND_AT, 1) + strip_level(subject, GROUND_AT, 1)) / 2;
    if (isnan(ground))
        return error_image(error, "the picture must reach two of the lamp's widths to each side, "
                                  "and two of its heights above or below it");
    if (subject_luminance_of(colour) <= 2 * ground)
        return error_image(error, "there is no lamp in the region");

    findings_add(findings, "smear", 100 * (strip_level(subject, 0, 0.5) - ground));
    const Lab lab = lab_of(colour);
    findings_add(findings, "highlight-tint", hypot(lab.a, lab.b));
    Curve *curve = findings_add_curve(findings, "smear", CURVE_LINE);
    for (int32_t i = 0; i < PROFILE_POINTS; i++) {
        const double offset = (2.0 * i / (PROFILE_POINTS - 1) - 1) * GROUND_AT;
        findings_add_point(curve, offset, 100 * (strip_level(subject, offset, 0.1) - ground));
    }
    return true;
}
