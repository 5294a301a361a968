#include "scene/colour_checker.h"

#include "scene/spectral/tables.h"

enum { PATCH_COLUMNS = 6, PATCH_ROWS = 4 };

/* X-Rite's L*a*b* (D50) for the ColorChecker Classic made before November 2014. */
static const Vector3 PATCHES_LAB[PATCH_ROWS * PATCH_COLUMNS] = {
    {{37.986, 13.555, 14.059}},  {{65.711, 18.130, 17.810}},  {{49.927, -4.880, -21.925}},
    {{43.139, -13.095, 21.905}}, {{55.112, 8.844, -25.399}},  {{70.719, -33.397, -0.199}},
    {{62.661, 36.067, 57.096}},  {{40.020, 10.410, -45.964}}, {{51.124, 48.239, 16.248}},
    {{30.325, 22.976, -21.587}}, {{72.532, -23.709, 57.255}}, {{71.941, 19.363, 67.857}},
    {{28.778, 14.179, -50.297}}, {{55.261, -38.342, 31.370}}, {{42.101, 53.378, 28.190}},
    {{81.733, 4.039, 79.819}},   {{51.935, 49.986, -14.574}}, {{51.038, -28.631, -28.638}},
    {{96.539, -0.425, 1.186}},   {{81.257, -0.638, -0.335}},  {{66.766, -0.734, -0.504}},
    {{50.867, -0.153, -0.270}},  {{35.656, -0.421, -1.231}},  {{20.461, -0.079, -0.973}},
};

static const char *const PATCH_NAMES[PATCH_ROWS * PATCH_COLUMNS] = {
    "dark skin", "light skin",    "blue sky",     "foliage",   "blue flower",  "bluish green",
    "orange",    "purplish blue", "moderate red", "purple",    "yellow green", "orange yellow",
    "blue",      "green",         "red",          "yellow",    "magenta",      "cyan",
    "white",     "neutral 8",     "neutral 6.5",  "neutral 5", "neutral 3.5",  "black",
};

static Rgb seen_colour(const Scene *scene, int32_t patch, Point place)
{
    if (!scene->viewing)
        return rgb_of(colour_from_lab_d50(PATCHES_LAB[patch]));
    const Matching eye = scene_matching(scene, true, place.x);
    return rgb_of(observer_match(&eye, &CHART_REFLECTANCES[patch]));
}

static Shape box_around(Point centre, float reach_x, float reach_y)
{
    return shape_box(centre.x - reach_x, centre.y - reach_y, centre.x + reach_x,
                     centre.y + reach_y);
}

void colour_checker_draw(Scene *scene, Point centre, float pitch)
{
    drawing_fill(scene->drawing,
                 shape_rounded(box_around(centre, 3.14F * pitch, 2.14F * pitch), pitch / 10),
                 rgb_grey(0.02F));
    for (int32_t row = 0; row < PATCH_ROWS; row++) {
        for (int32_t column = 0; column < PATCH_COLUMNS; column++) {
            const int32_t patch = row * PATCH_COLUMNS + column;
            const Point place = {centre.x + ((float)column - 2.5F) * pitch,
                                 centre.y + ((float)row - 1.5F) * pitch};
            const Shape box = box_around(place, 0.43F * pitch, 0.43F * pitch);
            const Rgb colour = seen_colour(scene, patch, place);
            scene_add_region(
                scene,
                (SceneRegion){"chart", PATCH_NAMES[patch], place, {pitch / 4, pitch / 4}, colour});
            if (scene->viewing)
                scene_fill_measured(scene, box, &CHART_REFLECTANCES[patch]);
            else
                drawing_fill(scene->drawing, box, colour);
        }
    }
}
