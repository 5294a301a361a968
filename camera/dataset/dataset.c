#include "camera/dataset/dataset.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "camera/camera.h"
#include "camera/dataset/patch.h"
#include "camera/dataset/photo_folder.h"
#include "camera/dataset/variation.h"
#include "camera/geometry.h"
#include "camera/scene_input.h"
#include "image/pixels.h"
#include "support/portable_math.h"

/* Every mosaic repeats after this many samples, so patches that start so far apart share a phase.
 */
enum { PHASE_STEP = 4, SMALLEST_PATCH = 4 };
/* A sample whose photo is of no use tries this many others at random, and then all in turn. */
enum { RANDOM_TRIES = 8 };

struct Dataset {
    CcdtgSettings *settings;
    GArray *variations;
    int32_t patch, burst;
    bool keeps_level;
    PhotoFolder *folder;
    guint *order; /* the photos, shuffled, so that a few samples do not all come from the first */
    atomic_bool *reported; /* for each photo */
};

/* Between 0 and 1. Each purpose has its own draws, so a new variation changes no other. */
static double draw(const Dataset *dataset, int64_t index, const char *purpose, uint32_t number)
{
    const NoiseKey key = noise_key(dataset->settings->seed, NOISE_DATASET, index,
                                   (int32_t)(g_str_hash(purpose) >> 1));
    return noise_uniform(noise_bits(key, number));
}

static const Variation *variation_at(const Dataset *dataset, guint index)
{
    return &g_array_index(dataset->variations, Variation, index);
}

static bool check_settings(const Dataset *dataset, const CcdtgSettings *settings,
                           Resolved *resolved, GError **error)
{
    if (settings->auto_exposure || settings->auto_focus || settings->wb_mode == WB_AUTO ||
        settings->statistics)
        return error_combination(
            error, "a patch is too little for auto-exposure, auto-focus, wb-mode=auto or "
                   "statistics; vary shutter, gain or defocus instead");
    if (!resolve_settings(settings, resolved, error))
        return false;
    const CcdtgFormat *format = &resolved->format;
    return dataset->patch <= MIN(format->picture.width, format->picture.height) ||
           error_combination(
               error,
               "a patch of %d does not fit in the picture of sensor %s in mode %s, which is %dx%d",
               dataset->patch, format->sensor, format->mode, format->picture.width,
               format->picture.height);
}

/* Runs on to the next frame that has all of its fields. */
static bool reach_valid_frame(CcdtgCamera *camera, CcdtgFacts *facts, GError **error)
{
    for (int32_t i = 0; i < camera->active->resolved.drive.cycle_frames; i++) {
        ccdtg_camera_advance(camera);
        if (!ccdtg_camera_facts(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_PICTURE, CCDTG_PIXELS_RAW16,
                                facts, error))
            return false;
        if ((facts->field[0].valid && facts->field[facts->fields - 1].valid) ||
            camera->active->settings->drive_faults)
            return true;
    }
    return error_combination(
        error,
        "at a shutter of %g s no frame of sensor %s has both of its fields; it "
        "must be no slower than a field, %g s",
        (double)camera->active->settings->exposure_ns / 1e9, camera->frame.format.sensor,
        (double)camera->frame.duration_ns / 2e9);
}

static bool check_at_start(const Dataset *dataset, CcdtgSettings *settings, GError **error)
{
    Resolved resolved;
    if (!check_settings(dataset, settings, &resolved, error))
        return false;
    if (resolved.drive.cycle_frames == 1 && resolved.format.fields == 1)
        return true;
    ccdtg_settings_set(settings, "scene-location", "", NULL);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(settings, error);
    return camera && reach_valid_frame(camera, &(CcdtgFacts){0}, error);
}

/* Each value is tried beside the first of the others, so that most mistakes show before any work.
 */
static bool check_variations(const Dataset *dataset, GError **error)
{
    Resolved resolved;
    for (guint i = 0; i < dataset->variations->len; i++) {
        for (guint value = 0; value < variation_at(dataset, i)->values->len; value++) {
            g_autoptr(CcdtgSettings) settings = ccdtg_settings_copy(dataset->settings);
            for (guint j = 0; j < dataset->variations->len; j++)
                variation_apply_value(variation_at(dataset, j), j == i ? value : 0, settings);
            if (!check_at_start(dataset, settings, error))
                return false;
        }
    }
    return dataset->variations->len > 0 ||
           check_settings(dataset, dataset->settings, &resolved, error);
}

/* The data set chooses these itself. */
static bool is_overruled(const Setting *setting)
{
    return SETTING_IS(setting, scene) || SETTING_IS(setting, scene_location) ||
           SETTING_IS(setting, script_location) || SETTING_IS(setting, flat_color) ||
           SETTING_IS(setting, scene_shift_x) || SETTING_IS(setting, scene_shift_y) ||
           SETTING_IS(setting, output) || SETTING_IS(setting, area);
}

static bool refuse_overruled(const Setting *setting, GError **error)
{
    return error_value(error,
                       "a data set's scenes are its photos, and its pictures are patches of raw "
                       "and truth-linear, so it takes no %s",
                       setting->info.name);
}

static bool add_variation(const Dataset *dataset, const char *text, GError **error)
{
    Variation variation;
    const bool good = variation_init(&variation, text, error);
    g_array_append_val(dataset->variations, variation);
    for (guint i = 0; good && i + 1 < dataset->variations->len; i++) {
        if (variation_at(dataset, i)->setting->offset == variation.setting->offset)
            return error_value(error, "that setting is varied twice");
    }
    return good && (!is_overruled(variation.setting) || refuse_overruled(variation.setting, error));
}

static bool take_recipe(Dataset *dataset, const DatasetRecipe *recipe, GError **error)
{
    if (recipe->patch < SMALLEST_PATCH || recipe->burst < 1 || recipe->burst > DATASET_MOST_BURST)
        return error_value(error,
                           "a patch is %d pixels wide or more, and a burst has 1 to %d frames",
                           SMALLEST_PATCH, DATASET_MOST_BURST);
    CcdtgSettings *settings = dataset->settings;
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (is_overruled(setting) && settings->given[setting - setting_table()])
            return refuse_overruled(setting, error);
    }
    if (!settings->given[setting_named("scene-fit") - setting_table()])
        ccdtg_settings_set(settings, "scene-fit", "pixel", NULL);
    if (!settings->given[setting_named("noise") - setting_table()])
        ccdtg_settings_set(settings, "noise", "fast", NULL);
    for (const char *const *text = recipe->variations; text && *text; text++) {
        if (!add_variation(dataset, *text, error)) {
            g_autofree char *shown = g_utf8_make_valid(*text, -1);
            g_prefix_error(error, "cannot vary \"%s\": ", shown);
            return false;
        }
    }
    return check_variations(dataset, error);
}

Dataset *dataset_new(const DatasetRecipe *recipe, GError **error)
{
    g_autoptr(Dataset) dataset = g_new0(Dataset, 1);
    *dataset = (Dataset){.settings = ccdtg_settings_copy(recipe->settings),
                         .variations = g_array_new(FALSE, FALSE, sizeof(Variation)),
                         .patch = recipe->patch,
                         .burst = recipe->burst,
                         .keeps_level = recipe->keeps_level};
    g_array_set_clear_func(dataset->variations, (GDestroyNotify)variation_clear);
    if (!take_recipe(dataset, recipe, error) ||
        !(dataset->folder = photo_folder_open(recipe->photos, DATASET_RECIPE_FILE, error)))
        return NULL;
    const guint count = photo_folder_names(dataset->folder)->len;
    dataset->reported = g_new0(atomic_bool, count);
    dataset->order = g_new0(guint, count);
    for (guint i = 0; i < count; i++) {
        const guint other = (guint)(draw(dataset, 0, "order", i) * (i + 1));
        dataset->order[i] = dataset->order[other];
        dataset->order[other] = i;
    }
    return g_steal_pointer(&dataset);
}

void dataset_free(Dataset *dataset)
{
    g_clear_pointer(&dataset->folder, photo_folder_free);
    g_array_unref(dataset->variations);
    ccdtg_settings_free(dataset->settings);
    g_free(dataset->order);
    g_free((void *)dataset->reported);
    g_free(dataset);
}

int64_t dataset_photo_count(const Dataset *dataset)
{
    return photo_folder_names(dataset->folder)->len;
}

char *dataset_photo_checksum(const Dataset *dataset)
{
    const GPtrArray *names = photo_folder_names(dataset->folder);
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    for (guint i = 0; i < names->len; i++)
        g_checksum_update(sum, names->pdata[i], (gssize)strlen(names->pdata[i]) + 1);
    return g_strdup(g_checksum_get_string(sum));
}

GStrv dataset_given_settings(const CcdtgSettings *settings)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (const Setting *setting = setting_table(); setting->info.name; setting++) {
        if (settings->given[setting - setting_table()] && !SETTING_IS(setting, threads))
            g_strv_builder_add(names, setting->info.name);
    }
    return g_strv_builder_end(names);
}

/* NULL, with a note in the sample if it is the first, if the photo cannot fill the patch. */
static Photo **try_photo(const Dataset *dataset, guint photo_index, CcdtgRectangle needed,
                         Sample *sample)
{
    g_autoptr(GError) fault = NULL;
    Photo **photo = photo_folder_acquire(dataset->folder, photo_index, &fault);
    if (photo && sample->settings->scene_fit == FIT_PIXEL &&
        ((*photo)->width < needed.width || (*photo)->height < needed.height)) {
        g_autofree char *path = photo_folder_path(dataset->folder, photo_index);
        g_autofree char *name = g_filename_display_name(path);
        error_image(&fault, "the picture \"%s\" is %dx%d, and a patch needs %dx%d", name,
                    (*photo)->width, (*photo)->height, needed.width, needed.height);
        g_clear_pointer(&photo, photo_folder_release);
    }
    if (fault && !atomic_exchange(&dataset->reported[photo_index], true))
        g_ptr_array_add(sample->skipped, g_strdup(fault->message));
    sample->source = photo_folder_names(dataset->folder)->pdata[photo_index];
    return photo;
}

static Photo **choose_photo(const Dataset *dataset, CcdtgRectangle needed, Sample *sample,
                            GError **error)
{
    const guint count = (guint)dataset_photo_count(dataset);
    guint place = (guint)(sample->index % count);
    for (guint tries = 0; tries < RANDOM_TRIES + count; tries++) {
        Photo **photo = try_photo(dataset, dataset->order[place], needed, sample);
        if (photo)
            return photo;
        place = tries < RANDOM_TRIES ? (guint)(draw(dataset, sample->index, "photo", tries) * count)
                                     : (place + 1) % count;
    }
    error_file(error, "none of the photos can be used");
    return NULL;
}

/* One of the multiples of `step` from 0 to `most`. */
static int32_t draw_place(const Dataset *dataset, const Sample *sample, uint32_t number,
                          int32_t most, int32_t step)
{
    const int32_t choices = most / step + 1;
    return step * (int32_t)(draw(dataset, sample->index, "place", number) * choices);
}

/* Moves the photo until a part of it, drawn at random, is what the lens shows in those photosites.
 */
static void shift_photo(const Dataset *dataset, const Sample *sample, const Conditions *conditions,
                        CcdtgRectangle seen, Photo *placed)
{
    const Rectangle lit = conditions->part->array->effective;
    const Lens lens = lens_of(conditions);
    const Point moved =
        lens_displacement_px(&lens, (Point){(float)(2 * seen.x + seen.width - lit.width) / 2,
                                            (float)(2 * seen.y + seen.height - lit.height) / 2});
    const int32_t left =
        seen.x + (int32_t)moved.x - draw_place(dataset, sample, 2, placed->width - seen.width, 1);
    const int32_t top =
        seen.y + (int32_t)moved.y - draw_place(dataset, sample, 3, placed->height - seen.height, 1);
    ccdtg_settings_set_number(sample->settings, "scene-shift-x", left - placed->placement.left,
                              NULL);
    ccdtg_settings_set_number(sample->settings, "scene-shift-y", top - placed->placement.top, NULL);
    placed->placement.left = left;
    placed->placement.top = top;
}

static void read_truth(const Patch *patch, CcdtgCamera *camera, uint16_t *truth)
{
    const int32_t side = patch->area.width;
    CcdtgImage image;
    g_autofree uint16_t *memory =
        g_malloc(ccdtg_image_init(&image, CCDTG_PIXELS_RGBA64, side, side, NULL));
    ccdtg_image_init(&image, CCDTG_PIXELS_RGBA64, side, side, memory);
    patch_read(patch, camera, CCDTG_OUTPUT_TRUTH_LINEAR, &image);
    pixels_drop_alpha(truth, memory, (size_t)side * (size_t)side);
}

static bool shoot(CcdtgCamera *camera, const Photo *placed, uint16_t *raw, uint16_t *truth,
                  Sample *sample, GError **error)
{
    CcdtgFacts *facts = &sample->facts;
    if (!reach_valid_frame(camera, facts, error))
        return false;
    const int32_t side = sample->area.width;
    facts->width = facts->height = side;
    facts->effective = facts->picture = (CcdtgRectangle){0, 0, side, side};
    sample->extra = ccdtg_camera_extra_facts(camera);

    Patch patch;
    patch_init(&patch, camera, placed, sample->area);
    read_truth(&patch, camera, truth);
    bool good = true;
    for (int32_t i = 0; i < sample->burst &&
                        (i == 0 || (good = reach_valid_frame(camera, &(CcdtgFacts){0}, error)));
         i++) {
        CcdtgImage image;
        ccdtg_image_init(&image, CCDTG_PIXELS_RAW16, side, side, raw + (ptrdiff_t)i * side * side);
        patch_read(&patch, camera, CCDTG_OUTPUT_RAW, &image);
        sample->sequences[i] = camera->frame.sequence;
    }
    patch_clear(&patch);
    return good;
}

/* Noise follows a frame's number, so each sample has frames of its own. */
static CcdtgCamera *camera_for(const Sample *sample, const Resolved *resolved, GError **error)
{
    const CcdtgFraction rate = resolved->format.frame_rate;
    const int64_t frames = (int64_t)sample->burst * resolved->drive.cycle_frames;
    const int64_t most =
        (int64_t)((double)LATEST_NS / 1e9 * rate.numerator / rate.denominator) / frames - 1;
    g_autoptr(CcdtgSettings) own = ccdtg_settings_copy(sample->settings);
    ccdtg_settings_set(own, "scene-location", "", NULL);
    ccdtg_settings_set(own, "script-location", "", NULL);
    ccdtg_settings_set(own, "scene", "flat", NULL);
    return camera_new_at(own, sample->index % most * frames, error);
}

/* Against the standard light and exposure, in which white comes out as white. */
static void keep_level(CcdtgSettings *settings, const Resolved *resolved)
{
    const Conditions *conditions = &resolved->conditions;
    const double aperture =
        STANDARD_F_NUMBER * geometry_binning(&resolved->format) / conditions->f_number;
    const double level = portable_pow(10, conditions->gain_db / 20) * aperture * aperture *
                         clock_duration_s(resolved->drive.rate, resolved->drive.exposure) /
                         catalogue_standard_exposure_s(conditions->part);
    ccdtg_settings_set_number(
        settings, "luminance",
        fmin(settings->luminance / level, ccdtg_setting_named("luminance")->maximum), NULL);
}

static bool make_sample(const Dataset *dataset, uint16_t *raw, uint16_t *truth, Sample *sample,
                        GError **error)
{
    for (guint i = 0; i < dataset->variations->len; i++) {
        const Variation *variation = variation_at(dataset, i);
        variation_apply(variation, draw(dataset, sample->index, variation->setting->info.name, 0),
                        sample->settings);
    }
    Resolved resolved;
    if (!check_settings(dataset, sample->settings, &resolved, error))
        return false;
    if (dataset->keeps_level)
        keep_level(sample->settings, &resolved);
    const CcdtgRectangle picture = resolved.format.picture;
    sample->area = (CcdtgRectangle){
        picture.x + draw_place(dataset, sample, 0, picture.width - dataset->patch, PHASE_STEP),
        picture.y + draw_place(dataset, sample, 1, picture.height - dataset->patch, PHASE_STEP),
        dataset->patch, dataset->patch};
    const CcdtgRectangle seen = patch_photosites(&resolved.format, sample->area);
    g_autoptr(CcdtgCamera) camera = camera_for(sample, &resolved, error);
    Photo **photo = camera ? choose_photo(dataset, seen, sample, error) : NULL;
    if (!photo)
        return false;
    Photo placed = scene_input_place(*photo, camera->active);
    if (placed.placement.one_to_one)
        shift_photo(dataset, sample, &resolved.conditions, seen, &placed);
    ccdtg_settings_set(sample->settings, "area", "total", NULL);
    sample->named = dataset_given_settings(sample->settings);
    const bool good = shoot(camera, &placed, raw, truth, sample, error);
    photo_folder_release(photo);
    return good;
}

bool dataset_sample(Dataset *dataset, int64_t index, uint16_t *raw, uint16_t *truth, Sample *sample,
                    GError **error)
{
    *sample = (Sample){.index = index,
                       .settings = ccdtg_settings_copy(dataset->settings),
                       .burst = dataset->burst,
                       .skipped = g_ptr_array_new_with_free_func(g_free)};
    if (make_sample(dataset, raw, truth, sample, error))
        return true;
    g_prefix_error(error, "sample %" G_GINT64_FORMAT ": ", index);
    return false;
}

void sample_clear(Sample *sample)
{
    g_clear_pointer(&sample->settings, ccdtg_settings_free);
    g_clear_pointer(&sample->named, g_strfreev);
    g_clear_pointer(&sample->extra, ccdtg_extra_facts_free);
    g_clear_pointer(&sample->skipped, g_ptr_array_unref);
}
