#include "camera/metadata/regions.h"

#include "camera/geometry.h"
#include "camera/state.h"
#include "scene/charts.h"
#include "sensor/afe/adc.h"

/* From the canvas to the pixels of a frame's total area. */
typedef struct {
    View view;
    Lens lens;
    Point centre; /* of the effective area, in the array's columns and rows */
    double first_row, rows_per_line;
    float binning;
} Mapping;

static double middle_row(const CcdtgFormat *format, int32_t y)
{
    const LineRows line = geometry_line_rows(format, y);
    return (line.rows[0] + line.rows[line.count - 1] + 1) / 2.0;
}

static Mapping mapping_of(const CcdtgFormat *format, const Conditions *conditions)
{
    const Rectangle effective = conditions->part->array->effective;
    /* Draft's lines are spaced unevenly, in a pattern of two. */
    const double rows_per_line = (middle_row(format, 2) - middle_row(format, 0)) / 2;
    return (Mapping){
        .view = imager_view(conditions->part),
        .lens = lens_of(conditions),
        .centre = {(float)effective.x + (float)effective.width / 2,
                   (float)effective.y + (float)effective.height / 2},
        .first_row = (middle_row(format, 0) + middle_row(format, 1)) / 2 - rows_per_line,
        .rows_per_line = rows_per_line,
        .binning = (float)geometry_binning(format),
    };
}

static Point place_of(const Mapping *mapping, float x, float y)
{
    const Point ideal = {(x - CANVAS_WIDTH / 2.0F) / mapping->view.pixel.x,
                         (y - CANVAS_HEIGHT / 2.0F) / mapping->view.pixel.y};
    const Point image = lens_image_of(&mapping->lens, ideal);
    return (Point){
        (mapping->centre.x + image.x) / mapping->binning,
        (float)((mapping->centre.y + image.y - mapping->first_row) / mapping->rows_per_line)};
}

/* A region keeps its centre, and shrinks on both sides until it lies within the picture area. */
static bool locate(const Mapping *mapping, const SceneRegion *source, CcdtgRectangle picture,
                   CcdtgRegion *region)
{
    const Point at = source->centre;
    const Point reach = source->reach;
    const Point centre = place_of(mapping, at.x, at.y);
    const double width =
        place_of(mapping, at.x + reach.x, at.y).x - place_of(mapping, at.x - reach.x, at.y).x;
    const double height =
        place_of(mapping, at.x, at.y + reach.y).y - place_of(mapping, at.x, at.y - reach.y).y;
    region->width = fmin(width, 2 * fmin(centre.x - (double)picture.x,
                                         picture.x + picture.width - (double)centre.x));
    region->height = fmin(height, 2 * fmin(centre.y - (double)picture.y,
                                           picture.y + picture.height - (double)centre.y));
    region->x = centre.x - region->width / 2;
    region->y = centre.y - region->height / 2;
    return region->width >= 2 && region->height >= 2;
}

/* What the truth gives for the scene's white, in the fields that it shows. */
static double white_level(const CcdtgCamera *camera)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    const Conditions *conditions = &camera->active->resolved.conditions;
    double exposure_s = 0;
    int32_t fields = 0;
    for (int32_t i = 0; i < camera->frame.format.fields; i++) {
        if (sequencer->held[i].valid)
            exposure_s += light_exposure(&sequencer->light, sequencer->held[i].exposure);
        fields += sequencer->held[i].valid;
    }
    const int32_t binning = geometry_binning(&camera->frame.format);
    Conditions unity = *conditions;
    unity.gain_db = 0;
    return exposure_s / MAX(fields, 1) / catalogue_standard_exposure_s(conditions->part) *
           adc_mv_per_code(&unity) / adc_mv_per_code(conditions) * binning * binning;
}

static Vector3 truth_of(const RegionSource *frame, const SceneRegion *source)
{
    const Vector3 colour = {{source->colour.v[0], source->colour.v[1], source->colour.v[2]}};
    return vector_mix(matrix_apply(frame->to_truth[0], colour),
                      matrix_apply(frame->to_truth[1], colour),
                      illuminant_second_share(&frame->conditions.lighting,
                                              source->centre.x - CANVAS_WIDTH / 2.0));
}

void regions_take_source(RegionSource *source, const CcdtgCamera *camera)
{
    const Setup *setup = camera->active;
    *source = (RegionSource){.has_regions = camera->has_frame && !camera->frame.gap &&
                                            !setup->scene_file && !camera->picture &&
                                            !camera->video.photo,
                             .format = camera->frame.format,
                             .conditions = setup->resolved.conditions,
                             .to_truth = {setup->colour.to_truth[0], setup->colour.to_truth[1]},
                             .scene = (SceneName)setup->settings->scene,
                             .flat_color = setup->settings->flat_color,
                             .instructions = camera->sensor.instructions};
    source->white_level = source->has_regions ? white_level(camera) : 0;
}

GArray *regions_locate(const RegionSource *frame, CcdtgOutput output, CcdtgArea area)
{
    GArray *regions = g_array_new(FALSE, FALSE, sizeof(CcdtgRegion));
    if (!frame->has_regions || output == CCDTG_OUTPUT_COMPOSITE)
        return regions;
    const CcdtgFormat *format = &frame->format;
    const Conditions *conditions = &frame->conditions;
    const Mapping mapping = mapping_of(format, conditions);
    const Viewing by_eye = {&conditions->lighting,
                            colour_model_sensor(conditions->part->filters, PASS_ALL), true};
    Scene scene;
    scene_init(&scene, &mapping.view,
               illuminant_is_spectral(&conditions->lighting) ? &by_eye : NULL, frame->instructions);
    charts_draw(&scene, frame->scene, rgb_hex(frame->flat_color));

    /* The truth is grey where a mosaic has no colour to give. */
    const bool is_grey = geometry_is_grey(format);
    const CcdtgRectangle shown = ccdtg_format_area(format, output, area);
    for (guint i = 0; i < scene.regions->len; i++) {
        const SceneRegion *source = &g_array_index(scene.regions, SceneRegion, i);
        Vector3 truth = vector_scale(truth_of(frame, source), frame->white_level);
        if (is_grey)
            truth = vector_scale((Vector3){{1, 1, 1}}, vector_dot(RGB_TO_XYZ.rows[1], truth));
        CcdtgRegion region = {.kind = source->kind,
                              .name = source->name,
                              .reference = {truth.v[0], truth.v[1], truth.v[2]}};
        if (!locate(&mapping, source, format->picture, &region))
            continue;
        region.x -= shown.x;
        region.y -= shown.y;
        g_array_append_val(regions, region);
    }
    scene_clear(&scene);
    return regions;
}

GArray *ccdtg_camera_regions(const CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area)
{
    RegionSource source;
    regions_take_source(&source, camera);
    return regions_locate(&source, output, area);
}
