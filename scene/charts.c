#include "scene/charts.h"

#include <math.h>

#include "scene/colour_checker.h"
#include "scene/metamers.h"
#include "scene/studio.h"
#include "support/portable_math.h"

enum { BARS = 8, STEPS = 12 };

static const Point CENTRE = {CANVAS_WIDTH / 2.0F, CANVAS_HEIGHT / 2.0F};
/* A lamp's brightness, with white at 1. At the default light it makes no sensor bloom. */
static const float LAMP = 80;

static void draw_chart(Scene *scene)
{
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.1F));
    colour_checker_draw(scene, CENTRE, 240);
}

/* Each band reaches to the right edge and the next covers it, so that no seam shows. */
static void draw_band(Scene *scene, int32_t index, int32_t count, Rgb colour)
{
    const View *view = &scene->view;
    const float width = (float)view->width * view->pixel.x;
    const float left = index ? view->origin.x + width * (float)index / (float)count : -width;
    drawing_fill(scene->drawing, shape_box(left, -CANVAS_HEIGHT, 2 * width, 2 * CANVAS_HEIGHT),
                 colour);
}

static void draw_bars(Scene *scene)
{
    static const uint32_t COLOURS[BARS] = {0xFFFFFF, 0xFFFF00, 0x00FFFF, 0x00FF00,
                                           0xFF00FF, 0xFF0000, 0x0000FF, 0x000000};
    for (int32_t i = 0; i < BARS; i++)
        draw_band(scene, i, BARS, rgb_hex(COLOURS[i]));
}

static void mark_centre(Scene *scene, const char *kind, Point reach, Rgb colour)
{
    scene_add_region(scene, (SceneRegion){kind, kind, CENTRE, reach, colour});
}

static void draw_steps(Scene *scene)
{
    static const char *const NAMES[STEPS] = {"white", "1/2",   "1/4",   "1/8",   "1/16",   "1/32",
                                             "1/64",  "1/128", "1/256", "1/512", "1/1024", "black"};
    const View *view = &scene->view;
    const float width = (float)view->width * view->pixel.x / STEPS;
    for (int32_t i = 0; i < STEPS; i++) {
        const Rgb grey = rgb_grey(i + 1 < STEPS ? (float)portable_exp2(-i) : 0);
        const Point centre = {view->origin.x + width * ((float)i + 0.5F), CENTRE.y};
        draw_band(scene, i, STEPS, grey);
        scene_add_region(scene, (SceneRegion){"steps", NAMES[i], centre, {width / 4, 300}, grey});
    }
}

static void draw_zone_plate(Scene *scene)
{
    drawing_add(
        scene->drawing, shape_everywhere(),
        paint_zone_plate(rgb_grey(0.9F), rgb_grey(0.02F), CENTRE.x, 2 * scene->view.pixel.x));
    mark_centre(scene, "zone-plate", REGION_EVERYWHERE, rgb_grey(0));
}

static void draw_edge(Scene *scene)
{
    const double turns = 5.0 / 360;
    const Point half = {(float)(350 * portable_cos(turns)), (float)(350 * portable_sin(turns))};
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.8F));
    drawing_fill(scene->drawing,
                 shape_taper((Point){CENTRE.x - half.x, CENTRE.y - half.y},
                             (Point){CENTRE.x + half.x, CENTRE.y + half.y}, 700, 700),
                 rgb_grey(0.2F));
    const SceneRegion sides[] = {
        {"edge", "left", {CENTRE.x - half.x, CENTRE.y - half.y}, {120, 200}, rgb_grey(0)},
        {"edge", "right", {CENTRE.x + half.x, CENTRE.y + half.y}, {120, 200}, rgb_grey(0)},
        {"edge", "top", {CENTRE.x + half.y, CENTRE.y - half.x}, {200, 120}, rgb_grey(0)},
        {"edge", "bottom", {CENTRE.x - half.y, CENTRE.y + half.x}, {200, 120}, rgb_grey(0)},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++)
        scene_add_region(scene, sides[i]);
}

static void draw_highlight(Scene *scene)
{
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.02F));
    drawing_fill(scene->drawing, shape_circle(CENTRE.x, CENTRE.y, 60), rgb_grey(LAMP));
    mark_centre(scene, "highlight", (Point){60, 60}, rgb_grey(LAMP));
}

static void draw_wheel(Scene *scene)
{
    static const Rgb SECTORS[] = {
        {{0.9F, 0.9F, 0.9F}},    {{0.02F, 0.02F, 0.02F}}, {{0.8F, 0.03F, 0.03F}},
        {{0.02F, 0.02F, 0.02F}}, {{0.9F, 0.9F, 0.9F}},    {{0.02F, 0.02F, 0.02F}},
        {{0.03F, 0.6F, 0.06F}},  {{0.02F, 0.02F, 0.02F}}, {{0.9F, 0.9F, 0.9F}},
        {{0.02F, 0.02F, 0.02F}}, {{0.03F, 0.1F, 0.8F}},   {{0.02F, 0.02F, 0.02F}},
    };
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.04F));
    drawing_fill(scene->drawing, shape_circle(CENTRE.x, 720, 416), rgb_grey(0.3F));

    const Motion spin = {
        .kind = MOTION_SPIN, .speed = 1, .sectors = SECTORS, .sector_count = G_N_ELEMENTS(SECTORS)};
    drawing_fill(scene_add_motion(scene, spin), shape_circle(CENTRE.x, 720, 400), rgb_grey(1));

    const Motion slide = {.kind = MOTION_SLIDE, .speed = CANVAS_WIDTH, .bright = true};
    drawing_fill(scene_add_motion(scene, slide), shape_circle(200, 160, 30), rgb_grey(LAMP));
}

/* It goes on beyond the canvas, as far as barrel distortion sees. */
static void draw_grid(Scene *scene)
{
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.8F));
    mark_centre(scene, "grid", REGION_EVERYWHERE, rgb_grey(0));
    for (int32_t row = -9; row <= 9; row++) {
        for (int32_t column = -12; column <= 12; column++)
            drawing_fill(
                scene->drawing,
                shape_circle(CENTRE.x + 100 * (float)column, CENTRE.y + 100 * (float)row, 16),
                rgb_grey(0.04F));
    }
}

/* The chance of a radius falls with its cube, which makes the texture look alike at every scale. */
static void draw_dead_leaves(Scene *scene)
{
    enum { LEAVES = 60000, LEAVES_SEED = 1 };
    const double least_radius = 3;
    const double most_radius = 200;
    const double ratio = least_radius / most_radius;
    g_autoptr(GRand) random = g_rand_new_with_seed(LEAVES_SEED);
    drawing_fill(scene->drawing, shape_everywhere(), rgb_grey(0.4F));
    mark_centre(scene, "dead-leaves", (Point){600, 450}, rgb_grey(0));
    for (int32_t i = 0; i < LEAVES; i++) {
        const float x = CENTRE.x + (float)(g_rand_double(random) - 0.5) * 2300;
        const float y = CENTRE.y + (float)(g_rand_double(random) - 0.5) * 1720;
        const double radius = least_radius / sqrt(1 - g_rand_double(random) * (1 - ratio * ratio));
        drawing_fill(scene->drawing, shape_circle(x, y, (float)radius),
                     rgb_grey((float)(0.2 + 0.4 * g_rand_double(random))));
    }
}

void charts_draw(Scene *scene, SceneName name, Rgb flat_colour)
{
    static void (*const DRAW[])(Scene *) = {
        [SCENE_STUDIO] = studio_draw,
        [SCENE_CHART] = draw_chart,
        [SCENE_BARS] = draw_bars,
        [SCENE_STEPS] = draw_steps,
        [SCENE_ZONE_PLATE] = draw_zone_plate,
        [SCENE_EDGE] = draw_edge,
        [SCENE_HIGHLIGHT] = draw_highlight,
        [SCENE_WHEEL] = draw_wheel,
        [SCENE_METAMERS] = metamers_draw,
        [SCENE_GRID] = draw_grid,
        [SCENE_DEAD_LEAVES] = draw_dead_leaves,
    };
    if (name == SCENE_FLAT) {
        drawing_fill(scene->drawing, shape_everywhere(), flat_colour);
        mark_centre(scene, "flat", REGION_EVERYWHERE, flat_colour);
    } else if (name != SCENE_DARK) {
        DRAW[name](scene);
    }
}
