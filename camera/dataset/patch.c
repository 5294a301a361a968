#include "camera/dataset/patch.h"

#include "camera/geometry.h"
#include "camera/read.h"
#include "scene/resample.h"

/* Beside the blur's reach, this leaves room for crosstalk and a trail. */
enum { MARGIN_PX = 8, CELL_PX = 4 };

CcdtgRectangle patch_photosites(const CcdtgFormat *format, CcdtgRectangle area)
{
    const Rectangle lit = catalogue_find(format->sensor)->array->effective;
    const int32_t binning = geometry_binning(format);
    const LineRows last = geometry_line_rows(format, area.y + area.height - 1);
    const int32_t top = geometry_line_rows(format, area.y).rows[0];
    return (CcdtgRectangle){area.x * binning - lit.x, top - lit.y, area.width * binning,
                            last.rows[last.count - 1] + 1 - top};
}

/* Widens a span by a margin to whole cells of any mosaic, as far as the side goes. */
static void widen(int32_t *first, int32_t *count, int32_t margin, int32_t side)
{
    const int32_t end = MIN((*first + *count + margin + CELL_PX - 1) / CELL_PX * CELL_PX, side);
    *first = MAX(*first - margin, 0) / CELL_PX * CELL_PX;
    *count = end - *first;
}

void patch_init(Patch *patch, const CcdtgCamera *camera, const Photo *photo, CcdtgRectangle area)
{
    Conditions conditions = camera->active->resolved.conditions;
    const SensorPart *whole = conditions.part;
    const Rectangle lit = whole->array->effective;
    const Lens lens = lens_of(&conditions);
    const Blur blur = lens_level_blur(&lens, lens_blur_levels(&lens) - 1);
    CcdtgRectangle seen = patch_photosites(&camera->frame.format, area);
    /* Wrong pulses can bring charge from anywhere. */
    const int32_t margin =
        camera->active->settings->drive_faults ? MAX(lit.width, lit.height) : MARGIN_PX;
    widen(&seen.x, &seen.width, margin + lens_reach(blur.across), lit.width);
    widen(&seen.y, &seen.height, margin + lens_reach(blur.down), lit.height);

    *patch = (Patch){.area = area,
                     .part = *whole,
                     .array = *whole->array,
                     .excerpt = {whole, seen.x, seen.y, seen.height}};
    patch->area.x -= seen.x / geometry_binning(&camera->frame.format);
    patch->array.effective.width = seen.width;
    patch->array.width -= lit.width - seen.width;
    patch->part.array = &patch->array;
    patch->part.excerpt = &patch->excerpt;
    conditions.part = &patch->part;

    Scene scene = {.still = resample_picture(photo)};
    scene.still.fills_view = false;
    imager_init(&patch->sensor, camera->sensor.instructions, camera->workers);
    imager_set_conditions(&patch->sensor, &conditions);
    imager_keep_colour(&patch->sensor);
    imager_set_scene(&patch->sensor, &scene, NULL);
}

void patch_clear(Patch *patch)
{
    imager_clear(&patch->sensor);
}

void patch_read(const Patch *patch, CcdtgCamera *camera, CcdtgOutput output,
                const CcdtgImage *image)
{
    read_area(camera, &patch->sensor, output, patch->area, image);
}
