#include "scene/scene.h"

/* Where two lights blend, a match holds for a strip of the canvas this wide. */
static const float STRIP_WIDTH = 4;

void scene_init(Scene *scene, const View *view, const Viewing *viewing, InstructionSet instructions)
{
    *scene = (Scene){.view = *view,
                     .viewing = viewing,
                     .instructions = instructions,
                     .drawing = drawing_new(instructions),
                     .regions = g_array_new(FALSE, FALSE, sizeof(SceneRegion))};
    scene->still = drawing_picture(scene->drawing);
}

void scene_clear(Scene *scene)
{
    g_clear_pointer(&scene->drawing, drawing_free);
    g_clear_pointer(&scene->regions, g_array_unref);
    for (; scene->motion_count > 0; scene->motion_count--)
        drawing_free(scene->motions[scene->motion_count - 1].drawing);
}

Drawing *scene_add_motion(Scene *scene, Motion motion)
{
    motion.drawing = drawing_new(scene->instructions);
    scene->motions[scene->motion_count++] = motion;
    return motion.drawing;
}

void scene_add_region(Scene *scene, SceneRegion region)
{
    g_array_append_val(scene->regions, region);
}

static double second_share(const Scene *scene, float x)
{
    return illuminant_second_share(scene->viewing->lighting, x - CANVAS_WIDTH / 2.0);
}

Matching scene_matching(const Scene *scene, bool for_eye, float x)
{
    const Viewing *viewing = scene->viewing;
    Spectrum light = illuminant_spectrum(viewing->lighting, 0);
    const double share = second_share(scene, x);
    const Spectrum second = share > 0 ? illuminant_spectrum(viewing->lighting, 1) : light;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        light.v[i] += share * (second.v[i] - light.v[i]);
    const Observer eye = observer_eye();
    return observer_matching(for_eye ? &eye : &viewing->sensor, &light);
}

/* Each strip reaches to the right edge and the next covers it, so that no seam shows. */
void scene_fill_measured(Scene *scene, Shape box, const Spectrum *reflectance)
{
    scene->has_matches = true;
    const float left = box.centre.x - box.reach.x;
    double painted_share = -1;
    for (int32_t strip = 0; (float)strip * STRIP_WIDTH < 2 * box.reach.x; strip++) {
        const float from = left + (float)strip * STRIP_WIDTH;
        const float middle = from + STRIP_WIDTH / 2;
        if (second_share(scene, middle) == painted_share)
            continue;
        painted_share = second_share(scene, middle);
        const Matching matching = scene_matching(scene, scene->viewing->for_eye, middle);
        drawing_fill(scene->drawing,
                     shape_box(from, box.centre.y - box.reach.y, box.centre.x + box.reach.x,
                               box.centre.y + box.reach.y),
                     rgb_of(observer_match(&matching, reflectance)));
    }
}
