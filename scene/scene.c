#include "scene/scene.h"

void scene_init(Scene *scene, const View *view)
{
    *scene = (Scene){.view = *view, .drawing = drawing_new()};
    scene->still = drawing_picture(scene->drawing);
}

void scene_clear(Scene *scene)
{
    g_clear_pointer(&scene->drawing, g_array_unref);
    for (; scene->motion_count > 0; scene->motion_count--)
        g_array_unref(scene->motions[scene->motion_count - 1].drawing);
}

Drawing *scene_add_motion(Scene *scene, Motion motion)
{
    motion.drawing = drawing_new();
    scene->motions[scene->motion_count++] = motion;
    return motion.drawing;
}
