#include "tests/support/lab.h"

#include <math.h>

const Lab PUBLISHED_CHART[CHART_PATCHES] = {
    {37.986, 13.555, 14.059},  {65.711, 18.130, 17.810},  {49.927, -4.880, -21.925},
    {43.139, -13.095, 21.905}, {55.112, 8.844, -25.399},  {70.719, -33.397, -0.199},
    {62.661, 36.067, 57.096},  {40.020, 10.410, -45.964}, {51.124, 48.239, 16.248},
    {30.325, 22.976, -21.587}, {72.532, -23.709, 57.255}, {71.941, 19.363, 67.857},
    {28.778, 14.179, -50.297}, {55.261, -38.342, 31.370}, {42.101, 53.378, 28.190},
    {81.733, 4.039, 79.819},   {51.935, 49.986, -14.574}, {51.038, -28.631, -28.638},
    {96.539, -0.425, 1.186},   {81.257, -0.638, -0.335},  {66.766, -0.734, -0.504},
    {50.867, -0.153, -0.270},  {35.656, -0.421, -1.231},  {20.461, -0.079, -0.973},
};

static const double D65_XYZ[3] = {0.3127 / 0.3290, 1, 0.3583 / 0.3290};

static double lab_curve(double ratio)
{
    return ratio > 216.0 / 24389 ? cbrt(ratio) : (24389.0 / 27 * ratio + 16) / 116;
}

Lab lab_d50_of_srgb(const double encoded[3])
{
    /* The ICC's matrix for sRGB, which is adapted to D50. */
    static const double TO_XYZ[3][3] = {{0.4360747, 0.3850649, 0.1430804},
                                        {0.2225045, 0.7168786, 0.0606169},
                                        {0.0139322, 0.0971045, 0.7141733}};
    double f[3];
    for (int row = 0; row < 3; row++) {
        double sum = 0;
        double white = 0;
        for (int i = 0; i < 3; i++) {
            const double v = encoded[i];
            sum += TO_XYZ[row][i] * (v <= 0.04045 ? v / 12.92 : pow((v + 0.055) / 1.055, 2.4));
            white += TO_XYZ[row][i];
        }
        f[row] = lab_curve(sum / white);
    }
    return (Lab){116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
}

void xyz_of_linear_srgb(const double linear[3], double xyz[3])
{
    /* IEC 61966-2-1. */
    static const double TO_XYZ[3][3] = {
        {0.4124, 0.3576, 0.1805}, {0.2126, 0.7152, 0.0722}, {0.0193, 0.1192, 0.9505}};
    for (int i = 0; i < 3; i++)
        xyz[i] = TO_XYZ[i][0] * linear[0] + TO_XYZ[i][1] * linear[1] + TO_XYZ[i][2] * linear[2];
}

Lab lab_of_xyz(const double xyz[3])
{
    double f[3];
    for (int i = 0; i < 3; i++)
        f[i] = lab_curve(xyz[i] / D65_XYZ[i]);
    return (Lab){116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
}

Lab lab_of_linear_srgb(const double linear[3])
{
    double xyz[3];
    xyz_of_linear_srgb(linear, xyz);
    return lab_of_xyz(xyz);
}

void xyz_of_lab(Lab lab, double xyz[3])
{
    const double middle = (lab.l + 16) / 116;
    const double f[3] = {middle + lab.a / 500, middle, middle - lab.b / 200};
    for (int i = 0; i < 3; i++)
        xyz[i] = D65_XYZ[i] * (f[i] > 6.0 / 29 ? pow(f[i], 3) : (116 * f[i] - 16) * 27 / 24389);
}

static double vividness(double chroma)
{
    return sqrt(pow(chroma, 7) / (pow(chroma, 7) + pow(25, 7)));
}

/* As Sharma, Wu and Dalal (2005) set it out. */
double delta_e2000(Lab a, Lab b)
{
    const double degree = M_PI / 180;
    const double stretch = 1.5 - vividness((hypot(a.a, a.b) + hypot(b.a, b.b)) / 2) / 2;
    const double chromas[] = {hypot(a.a * stretch, a.b), hypot(b.a * stretch, b.b)};
    const double first_hue = atan2(a.b, a.a * stretch);
    const double turn = remainder(atan2(b.b, b.a * stretch) - first_hue, 2 * M_PI);
    const double hue = fmod(first_hue + turn / 2 + 2 * M_PI, 2 * M_PI);
    const double chroma = (chromas[0] + chromas[1]) / 2;
    const double off_grey = pow((a.l + b.l) / 2 - 50, 2);
    const double t = 1 - 0.17 * cos(hue - 30 * degree) + 0.24 * cos(2 * hue) +
                     0.32 * cos(3 * hue + 6 * degree) - 0.20 * cos(4 * hue - 63 * degree);
    const double l = (b.l - a.l) / (1 + 0.015 * off_grey / sqrt(20 + off_grey));
    const double c = (chromas[1] - chromas[0]) / (1 + 0.045 * chroma);
    const double h = 2 * sqrt(chromas[0] * chromas[1]) * sin(turn / 2) / (1 + 0.015 * chroma * t);
    const double rotation =
        -2 * vividness(chroma) * sin(60 * degree * exp(-pow((hue / degree - 275) / 25, 2)));
    return sqrt(l * l + c * c + h * h + rotation * c * h);
}

double delta_e76(Lab a, Lab b)
{
    return sqrt(pow(a.l - b.l, 2) + pow(a.a - b.a, 2) + pow(a.b - b.b, 2));
}

void chart_patch_place(int patch, double *right, double *down)
{
    const int row = patch / 6;
    *right = (patch % 6 - 2.5) * 0.2;
    *down = (row - 1.5) * 0.2;
}

void mean_colour(const Shot *shot, int32_t x, int32_t y, int32_t reach, double colour[3])
{
    for (int32_t channel = 0; channel < 3; channel++) {
        colour[channel] = 0;
        for (int32_t i = 0; i < 4 * reach * reach; i++)
            colour[channel] +=
                colour_at(shot, x - reach + i % (2 * reach), y - reach + i / (2 * reach), channel) /
                (255.0 * 4 * reach * reach);
    }
}

double chart_mean_delta_e(const Shot *shot, double pixel_aspect)
{
    const double height = shot->image.height;
    double total = 0;
    for (int patch = 0; patch < CHART_PATCHES; patch++) {
        double right = 0;
        double down = 0;
        double colour[3];
        chart_patch_place(patch, &right, &down);
        mean_colour(shot, (int32_t)(shot->image.width / 2.0 + right * height / pixel_aspect),
                    (int32_t)(height / 2 + down * height), shot->image.height / 32, colour);
        total += delta_e76(lab_d50_of_srgb(colour), PUBLISHED_CHART[patch]);
    }
    return total / CHART_PATCHES;
}
