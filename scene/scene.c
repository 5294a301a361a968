#include "scene/scene.h"

#include "scene/charts.h"
#include "scene/studio.h"

void scene_init(Scene *scene, const View *view)
{
    *scene = (Scene){.view = *view, .drawing = drawing_new()};
    scene->still = drawing_picture(scene->drawing);
}

void scene_clear(Scene *scene)
{
    g_clear_pointer(&scene->drawing, drawing_free);
    for (; scene->motion_count > 0; scene->motion_count--)
        drawing_free(scene->motions[scene->motion_count - 1].drawing);
}

Drawing *scene_add_motion(Scene *scene, Motion motion)
{
    motion.drawing = drawing_new();
    scene->motions[scene->motion_count++] = motion;
    return motion.drawing;
}

void scene_draw(Scene *scene, SceneName name, Rgb flat_colour)
{
    static void (*const DRAW[])(Scene *) = {
        [SCENE_STUDIO] = draw_studio,
        [SCENE_CHART] = draw_chart,
        [SCENE_BARS] = draw_bars,
        [SCENE_STEPS] = draw_steps,
        [SCENE_ZONE_PLATE] = draw_zone_plate,
        [SCENE_EDGE] = draw_edge,
        [SCENE_HIGHLIGHT] = draw_highlight,
        [SCENE_WHEEL] = draw_wheel,
    };
    if (name == SCENE_FLAT)
        draw(scene->drawing, everywhere(), solid(flat_colour));
    else if (name != SCENE_DARK)
        DRAW[name](scene);
}
