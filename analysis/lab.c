#include "analysis/lab.h"

#include <glib.h>
#include <math.h>
#include <stdint.h>

static double square(double value)
{
    return value * value;
}

Lab lab_of(Vector3 rgb)
{
    double f[3];
    for (int32_t i = 0; i < 3; i++) {
        const double *row = RGB_TO_XYZ.rows[i].v;
        const double share = (row[0] * rgb.v[0] + row[1] * rgb.v[1] + row[2] * rgb.v[2]) /
                             (row[0] + row[1] + row[2]);
        f[i] = share > 216.0 / 24389 ? cbrt(share) : (24389.0 / 27 * share + 16) / 116;
    }
    return (Lab){116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
}

static double radians(double degrees)
{
    return degrees * G_PI / 180;
}

/* Near 0 for greys and 1 for strong colours. */
static double colourfulness(double chroma)
{
    const double seventh = square(square(chroma)) * square(chroma) * chroma;
    return sqrt(seventh / (seventh + 6103515625.0));
}

double lab_delta_e(Lab p, Lab q)
{
    const double stretch = 1.5 - colourfulness((hypot(p.a, p.b) + hypot(q.a, q.b)) / 2) / 2;
    const double chroma_p = hypot(p.a * stretch, p.b);
    const double chroma_q = hypot(q.a * stretch, q.b);
    const double hue_p = atan2(p.b, p.a * stretch);
    const double turn = remainder(atan2(q.b, q.a * stretch) - hue_p, 2 * G_PI);
    const double hue = fmod(hue_p + turn / 2 + 2 * G_PI, 2 * G_PI);
    const double chroma = (chroma_p + chroma_q) / 2;
    const double from_mid_grey = square((p.l + q.l) / 2 - 50);

    const double hue_weight = 1 - 0.17 * cos(hue - radians(30)) + 0.24 * cos(2 * hue) +
                              0.32 * cos(3 * hue + radians(6)) - 0.20 * cos(4 * hue - radians(63));
    const double in_lightness =
        (q.l - p.l) / (1 + 0.015 * from_mid_grey / sqrt(20 + from_mid_grey));
    const double in_chroma = (chroma_q - chroma_p) / (1 + 0.045 * chroma);
    const double in_hue =
        2 * sqrt(chroma_p * chroma_q) * sin(turn / 2) / (1 + 0.015 * chroma * hue_weight);
    const double rotation = -2 * colourfulness(chroma) *
                            sin(radians(60) * exp(-square((hue - radians(275)) / radians(25))));
    return sqrt(square(in_lightness) + square(in_chroma) + square(in_hue) +
                rotation * in_chroma * in_hue);
}
