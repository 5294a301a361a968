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
        f[row] = sum / white > 216.0 / 24389 ? cbrt(sum / white)
                                             : (24389.0 / 27 * sum / white + 16) / 116;
    }
    return (Lab){116 * f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])};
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
