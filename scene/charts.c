#include "scene/charts.h"

#include "support/colour.h"
#include "support/portable_math.h"

enum { PATCH_COLUMNS = 6, PATCH_ROWS = 4, BARS = 8, STEPS = 12 };

static const Point CENTRE = {CANVAS_WIDTH / 2.0F, CANVAS_HEIGHT / 2.0F};
/* Times white. At the default light no sensor blooms from it. */
static const float LAMP = 80;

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

static Shape box_around(Point centre, float reach_x, float reach_y)
{
    return box(centre.x - reach_x, centre.y - reach_y, centre.x + reach_x, centre.y + reach_y);
}

void draw_colour_patches(Drawing *drawing, Point centre, float pitch)
{
    draw(drawing, rounded(box_around(centre, 3.14F * pitch, 2.14F * pitch), pitch / 10),
         solid(grey(0.02F)));
    for (int32_t row = 0; row < PATCH_ROWS; row++) {
        for (int32_t column = 0; column < PATCH_COLUMNS; column++) {
            const Vector3 colour = lab_d50_to_rgb(PATCHES_LAB[row * PATCH_COLUMNS + column]);
            const Point place = {centre.x + ((float)column - 2.5F) * pitch,
                                 centre.y + ((float)row - 1.5F) * pitch};
            draw(drawing, box_around(place, 0.43F * pitch, 0.43F * pitch),
                 solid(rgb((float)colour.v[0], (float)colour.v[1], (float)colour.v[2])));
        }
    }
}

void draw_chart(Scene *scene)
{
    draw(scene->drawing, everywhere(), solid(grey(0.1F)));
    draw_colour_patches(scene->drawing, CENTRE, 240);
}

/* Each band reaches to the right edge and the next covers it, so that no seam shows. */
static void draw_band(Scene *scene, int32_t index, int32_t count, Rgb colour)
{
    const View *view = &scene->view;
    const float width = (float)view->width * view->pixel.x;
    const float left = index ? view->origin.x + width * (float)index / (float)count : -width;
    draw(scene->drawing, box(left, -CANVAS_HEIGHT, 2 * width, 2 * CANVAS_HEIGHT), solid(colour));
}

void draw_bars(Scene *scene)
{
    static const uint32_t COLOURS[BARS] = {0xFFFFFF, 0xFFFF00, 0x00FFFF, 0x00FF00,
                                           0xFF00FF, 0xFF0000, 0x0000FF, 0x000000};
    for (int32_t i = 0; i < BARS; i++)
        draw_band(scene, i, BARS, hex(COLOURS[i]));
}

void draw_steps(Scene *scene)
{
    for (int32_t i = 0; i < STEPS; i++)
        draw_band(scene, i, STEPS, grey(i + 1 < STEPS ? (float)portable_exp2(-i) : 0));
}

void draw_zone_plate(Scene *scene)
{
    draw(scene->drawing, everywhere(),
         zone_plate(grey(0.9F), grey(0.02F), CENTRE.x, 2 * scene->view.pixel.x));
}

void draw_edge(Scene *scene)
{
    const double turns = 5.0 / 360;
    const Point half = {(float)(350 * portable_cos(turns)), (float)(350 * portable_sin(turns))};
    draw(scene->drawing, everywhere(), solid(grey(0.8F)));
    draw(scene->drawing,
         stroke((Point){CENTRE.x - half.x, CENTRE.y - half.y},
                (Point){CENTRE.x + half.x, CENTRE.y + half.y}, 700),
         solid(grey(0.2F)));
}

void draw_highlight(Scene *scene)
{
    draw(scene->drawing, everywhere(), solid(grey(0.02F)));
    draw(scene->drawing, circle(CENTRE.x, CENTRE.y, 60), solid(grey(LAMP)));
}

void draw_wheel(Scene *scene)
{
    static const Rgb SECTORS[] = {
        {{0.9F, 0.9F, 0.9F}},    {{0.02F, 0.02F, 0.02F}}, {{0.8F, 0.03F, 0.03F}},
        {{0.02F, 0.02F, 0.02F}}, {{0.9F, 0.9F, 0.9F}},    {{0.02F, 0.02F, 0.02F}},
        {{0.03F, 0.6F, 0.06F}},  {{0.02F, 0.02F, 0.02F}}, {{0.9F, 0.9F, 0.9F}},
        {{0.02F, 0.02F, 0.02F}}, {{0.03F, 0.1F, 0.8F}},   {{0.02F, 0.02F, 0.02F}},
    };
    draw(scene->drawing, everywhere(), solid(grey(0.04F)));
    draw(scene->drawing, circle(CENTRE.x, 720, 416), solid(grey(0.3F)));

    const Motion spin = {
        .kind = MOTION_SPIN, .speed = 1, .sectors = SECTORS, .sector_count = G_N_ELEMENTS(SECTORS)};
    draw(scene_add_motion(scene, spin), circle(CENTRE.x, 720, 400), solid(grey(1)));

    const Motion slide = {.kind = MOTION_SLIDE, .speed = CANVAS_WIDTH, .bright = true};
    draw(scene_add_motion(scene, slide), circle(200, 160, 30), solid(grey(LAMP)));
}
