#include "analysis/quality/kinds.h"

#include <math.h>
#include <string.h>

#include "analysis/acquire.h"
#include "camera/sensor_formats.h"

static const Kind KINDS[] = {
    {"edge", edge_measure, "cycles a pixel", "MTF"},
    {"chart", chart_measure, "patch", "ΔE2000"},
    {"steps", steps_measure, "light, in stops from white", "picture, in stops"},
    {"zone-plate", zone_plate_measure, "cycles a pixel", "C*, and % rms"},
    {"flat", flat_measure, "along the diagonal", "% of the centre"},
    {"highlight", highlight_measure, "from the lamp, in its widths", "% of white"},
    {"grid", grid_measure, "radius, with the corner at 1", "distortion, %"},
    {"dead-leaves", dead_leaves_measure, "cycles a pixel", "texture kept"},
};

/* A ColorChecker's patches take up this share of their pitch. */
static const double PATCH_SHARE = 0.86;

const Kind *kinds_at(size_t index)
{
    return index < G_N_ELEMENTS(KINDS) ? &KINDS[index] : NULL;
}

const Kind *kinds_find(const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        if (g_ascii_strcasecmp(name, KINDS[i].name) == 0)
            return &KINDS[i];
        g_string_append_printf(names, "%s%s", i ? ", " : "", KINDS[i].name);
    }
    error_value(error, "there is no kind \"%s\"; it takes %s", name, names->str);
    return NULL;
}

static bool measure(const Kind *kind, Subject *subject, const GArray *regions, Findings *findings,
                    GError **error)
{
    subject->light = rgb16_light_table(subject->picture);
    subject->regions = (const CcdtgRegion *)(const void *)regions->data;
    subject->region_count = (int32_t)regions->len;
    for (int32_t i = 0; i < subject->region_count; i++) {
        const CcdtgRectangle area = subject_pixels(subject, &subject->regions[i]);
        if (area.width < 1 || area.height < 1)
            return error_image(error, "the picture has no pixel in the region \"%s\"",
                               subject->regions[i].name);
    }
    const bool measured = kind->measure(subject, findings, error);
    if (!measured)
        findings_clear(findings);
    return measured;
}

/* A camera that has made one frame of the kind's scene. */
static CcdtgCamera *shoot(const Kind *kind, CcdtgSettings *settings, const CcdtgFrame **frame,
                          GError **error)
{
    ccdtg_settings_set(settings, "scene", kind->name, NULL);
    CcdtgCamera *camera = ccdtg_camera_new(settings, error);
    *frame = camera ? ccdtg_camera_advance(camera) : NULL;
    return camera;
}

/* The truth of the same sensor and distortion, through the widest aperture, which blurs least. */
static Rgb16 *make_artwork(const Kind *kind, const FrameLayout *layout, CcdtgRegion *region,
                           GError **error)
{
    const double f_number = 0.5;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    CcdtgPlan plan;
    if (!ccdtg_settings_set(settings, "sensor-location", layout->sensor_location, error) ||
        !sensor_formats_adopt(settings, layout->sensor, layout->mode, layout->standard, error) ||
        !ccdtg_settings_set_number(settings, "binning", MAX(layout->binning, 1), error) ||
        !ccdtg_settings_set_number(settings, "partial-scan-start", layout->partial_scan_start,
                                   error) ||
        !ccdtg_settings_set_number(settings, "partial-scan-height", layout->partial_scan_height,
                                   error) ||
        !ccdtg_settings_set_number(settings, "distortion", layout->distortion_percent, error) ||
        !ccdtg_plan(settings, &plan, error))
        return NULL;
    ccdtg_settings_set_number(settings, "f-number", f_number, NULL);
    ccdtg_settings_set_number(
        settings, "luminance",
        ccdtg_settings_get_number(settings, "luminance") * pow(f_number / plan.f_number, 2), NULL);

    const CcdtgFrame *frame = NULL;
    g_autoptr(CcdtgCamera) camera = shoot(kind, settings, &frame, error);
    if (!camera)
        return NULL;
    g_autoptr(GArray) regions =
        ccdtg_camera_regions(camera, CCDTG_OUTPUT_TRUTH, CCDTG_AREA_PICTURE);
    *region = regions->len ? g_array_index(regions, CcdtgRegion, 0) : (CcdtgRegion){0};
    return acquire_picture(camera, frame, CCDTG_OUTPUT_TRUTH, error);
}

static CcdtgRectangle shown_area(const Rgb16 *picture, const FrameLayout *layout)
{
    const CcdtgRectangle areas[] = {layout->total, layout->effective};
    for (size_t i = 0; i < G_N_ELEMENTS(areas); i++) {
        if (areas[i].width == picture->width && areas[i].height == picture->height)
            return areas[i];
    }
    return layout->picture;
}

bool kinds_measure_frame(const Kind *kind, const Rgb16 *picture, const FrameLayout *layout,
                         Findings *findings, GError **error)
{
    const CcdtgRectangle shown = shown_area(picture, layout);
    const double across = (double)picture->width / shown.width;
    const double down = (double)picture->height / shown.height;
    g_autoptr(GArray) regions = g_array_new(FALSE, FALSE, sizeof(CcdtgRegion));
    for (guint i = 0; i < layout->regions->len; i++) {
        CcdtgRegion region = g_array_index(layout->regions, CcdtgRegion, i);
        region.x = (region.x - shown.x) * across;
        region.y = (region.y - shown.y) * down;
        region.width *= across;
        region.height *= down;
        if (strcmp(region.kind, kind->name) == 0)
            g_array_append_val(regions, region);
    }
    if (regions->len == 0)
        return error_image(error,
                           "the frame has no region of the kind %s; take one with --scene %s",
                           kind->name, kind->name);

    Subject subject = {.picture = picture,
                       .pixel_aspect = layout->pixel_aspect * down / across,
                       .is_located = true,
                       .distortion = layout->distortion_percent / 100};
    g_autofree Rgb16 *artwork = NULL;
    if (kind->measure == dead_leaves_measure) {
        subject.artwork = artwork = make_artwork(kind, layout, &subject.artwork_region, error);
        if (!artwork)
            return false;
    }
    return measure(kind, &subject, regions, findings, error);
}

/* The built-in scene's regions, for their names and references. */
static GArray *built_in_regions(const Kind *kind)
{
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    const CcdtgFrame *frame = NULL;
    g_autoptr(CcdtgCamera) camera = shoot(kind, settings, &frame, NULL);
    return ccdtg_camera_regions(camera, CCDTG_OUTPUT_TRUTH, CCDTG_AREA_PICTURE);
}

static GArray *lay_out_chart(const Kind *kind, CcdtgRectangle box)
{
    GArray *regions = built_in_regions(kind);
    const double across = box.width / (CHART_COLUMNS - 1 + PATCH_SHARE);
    const double down = box.height / (CHART_ROWS - 1 + PATCH_SHARE);
    for (guint i = 0; i < regions->len; i++) {
        const guint row = i / CHART_COLUMNS;
        CcdtgRegion *region = &g_array_index(regions, CcdtgRegion, i);
        region->x = box.x + (i % CHART_COLUMNS + PATCH_SHARE / 2 - 0.25) * across;
        region->y = box.y + (row + PATCH_SHARE / 2 - 0.25) * down;
        region->width = across / 2;
        region->height = down / 2;
    }
    return regions;
}

/* The white end may be on either side. */
static GArray *lay_out_steps(const Kind *kind, const Rgb16 *picture, const BoxLayout *layout)
{
    const CcdtgRectangle box = layout->box;
    const Subject subject = {.picture = picture, .light = rgb16_light_table(picture)};
    const CcdtgRectangle left = {box.x, box.y, box.width / 2, box.height};
    const bool reversed = subject_luminance_of(subject_mean(&subject, left)) <
                          subject_luminance_of(subject_mean(&subject, box));
    GArray *regions = built_in_regions(kind);
    if (layout->steps)
        g_array_set_size(regions, (guint)layout->steps);
    const double width = (double)box.width / regions->len;
    for (guint i = 0; i < regions->len; i++) {
        CcdtgRegion *region = &g_array_index(regions, CcdtgRegion, i);
        const double level = exp2(-layout->step_stops * i);
        if (layout->steps)
            *region = (CcdtgRegion){.name = "step", .reference = {level, level, level}};
        region->x = box.x + ((reversed ? regions->len - 1 - i : i) + 0.25) * width;
        region->y = box.y;
        region->width = width / 2;
        region->height = box.height;
    }
    return regions;
}

bool kinds_measure_box(const Kind *kind, const Rgb16 *picture, const BoxLayout *layout,
                       Findings *findings, GError **error)
{
    const CcdtgRectangle box = layout->box;
    g_autoptr(GArray) regions = NULL;
    if (kind->measure == chart_measure) {
        regions = lay_out_chart(kind, box);
    } else if (kind->measure == steps_measure) {
        regions = lay_out_steps(kind, picture, layout);
    } else {
        const CcdtgRegion whole = {
            .name = kind->name, .x = box.x, .y = box.y, .width = box.width, .height = box.height};
        regions = g_array_append_val(g_array_new(FALSE, FALSE, sizeof whole), whole);
    }
    Subject subject = {.picture = picture, .pixel_aspect = layout->pixel_aspect};
    return measure(kind, &subject, regions, findings, error);
}

bool kinds_check_steps(int32_t steps, double step_stops, GError **error)
{
    return (steps >= 0 && steps <= MOST_STEPS && step_stops > 0 && step_stops <= 4) ||
           error_value(error, "--steps can be %d at most, and --step-stops above 0 and up to 4",
                       MOST_STEPS);
}
