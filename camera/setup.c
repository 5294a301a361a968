#include "camera/setup.h"

#include "camera/facts.h"
#include "camera/settings/settings.h"
#include "image/encode.h"
#include "isp/flat_field.h"
#include "sensor/optics/imager.h"
#include "support/error.h"

void setup_free(Setup *setup)
{
    ccdtg_settings_free(setup->settings);
    g_clear_pointer(&setup->scene_file, scene_file_unref);
    g_free(setup);
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

void setup_forget_refusal(RefusedFile *refused)
{
    g_clear_pointer(&refused->path, g_free);
    g_clear_error(&refused->cause);
}

static SceneFile *load_scene(const char *path, const Setup *previous, RefusedFile *refused,
                             GError **error)
{
    if (previous && g_strcmp0(path, previous->settings->scene_location) == 0)
        return scene_file_ref(previous->scene_file);

    struct stat status = {0};
    if (stat(path, &status) != 0 || !refused->cause || g_strcmp0(path, refused->path) != 0 ||
        !is_same_file(&status, &refused->status)) {
        setup_forget_refusal(refused);
        SceneFile *file = scene_file_read(path, &refused->cause);
        if (file)
            return file;
        refused->path = g_strdup(path);
        refused->status = status;
    }
    error_file(error, "%s", refused->cause->message);
    return NULL;
}

/* The ISP would refuse a bad flat frame too, but only once the stream is running. */
static bool check_flat_frame(const Setup *setup, const Setup *previous, GError **error)
{
    const FlatFrame *frame = setup->settings->files.flat_frame;
    if (!frame || (previous && frame == previous->settings->files.flat_frame))
        return true;
    /* The flat frame's own gain is unknown, and white is lowest with none. */
    Conditions conditions = setup->resolved.conditions;
    conditions.gain_db = 0;
    CcdtgFacts facts;
    facts_describe(&facts, &setup->resolved.format, &conditions, &setup->colour, CCDTG_OUTPUT_RAW,
                   CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16);
    FlatField flat;
    return flat_field_init(&flat, &(RawFrame){frame->samples, &facts, BOTH_PARITIES}, error);
}

Setup *setup_new(const CcdtgSettings *settings, const Setup *previous, RefusedFile *refused,
                 GError **error)
{
    Setup *setup = g_new0(Setup, 1);
    setup->settings = ccdtg_settings_copy(settings);
    if (previous && !settings->family && !previous->resolved.conditions.part->file)
        setup->settings->family = previous->resolved.conditions.part;

    bool good = resolve_settings(setup->settings, &setup->resolved, error);
    const Conditions *conditions = &setup->resolved.conditions;
    if (good)
        setup->colour = previous && colour_model_is_same(conditions, &previous->resolved.conditions)
                            ? previous->colour
                            : colour_model_of(conditions);
    good = good && check_flat_frame(setup, previous, error);
    if (good && settings->scene_location) {
        setup->scene_file = load_scene(settings->scene_location, previous, refused, error);
        good = setup->scene_file != NULL;
    }
    if (!good)
        g_clear_pointer(&setup, setup_free);
    return setup;
}

bool setup_draws_alike(const CcdtgSettings *a, const CcdtgSettings *b)
{
    Resolved first;
    Resolved second;
    /* Settings that cannot apply replace nothing. */
    if (!resolve_settings(a, &first, NULL) || !resolve_settings(b, &second, NULL))
        return true;
    return g_strcmp0(a->scene_location, b->scene_location) == 0 &&
           settings_place_scene_alike(a, b) &&
           imager_sees_alike(&first.conditions, &second.conditions);
}
