#include "tools/bench/battery.h"

#include <math.h>
#include <string.h>

#include "analysis/score_input.h"

enum { MOST_PHOTOS = 200 };
/* A dim case has this much less light, and as much more gain as the camera has left. */
static const double DIM_STOPS = 3;

static const struct {
    const char *name, *scene, *illuminant;
    bool is_dim, shows_detail;
    const char *about;
} BUILT_IN[] = {
    {"studio", "studio", NULL, false, true, "A still life, against its truth."},
    {"studio-dim", "studio", NULL, true, true, "The still life in an eighth of the light."},
    {"chart-d65", "chart", "d65", false, false, "Colour in daylight."},
    {"chart-a", "chart", "a", false, false, "Colour in tungsten light."},
    {"chart-f11", "chart", "f11", false, false, "Colour in three-band fluorescent light."},
    {"chart-dim", "chart", "d65", true, false, "Colour in an eighth of the daylight."},
    {"steps", "steps", NULL, false, false, "The tone curve, black and noise."},
    {"steps-dim", "steps", NULL, true, false, "The same in an eighth of the light."},
    {"edge", "edge", NULL, false, true, "Sharpness, halos and alignment, on a slanted square."},
    {"zone-plate", "zone-plate", NULL, false, true, "What the demosaic makes up in fine detail."},
    {"dead-leaves", "dead-leaves", NULL, false, true, "How much faint texture is kept."},
    {"dead-leaves-dim", "dead-leaves", NULL, true, true, "The same in an eighth of the light."},
    {"flat", "flat", NULL, false, false, "Shading, noise and defects, on an even grey."},
    {"highlight", "highlight", NULL, false, false, "Smear and tint, around a lamp of 80 whites."},
    {"grid", "grid", NULL, false, true, "Distortion and colour fringes, on a grid of dots."},
};

static void clear_case(gpointer data)
{
    g_free(((Case *)data)->name);
    ccdtg_settings_free(((Case *)data)->settings);
}

/* The battery chooses the scene. Each case is one frame, in which no loop could settle. */
static CcdtgSettings *still_camera(const CcdtgSettings *camera)
{
    static const char *const FIXED[][2] = {{"scene-location", ""},    {"script-location", ""},
                                           {"flat-color", "#BCBCBC"}, {"auto-exposure", "false"},
                                           {"auto-focus", "false"},   {"wb-mode", "ideal"},
                                           {"color-matrix", ""}};
    CcdtgSettings *settings = ccdtg_settings_copy(camera);
    for (size_t i = 0; i < G_N_ELEMENTS(FIXED); i++)
        ccdtg_settings_set(settings, FIXED[i][0], FIXED[i][1], NULL);
    /* Binning would overexpose every chart. */
    ccdtg_settings_set_number(settings, "luminance",
                              ccdtg_settings_get_number(camera, "luminance") /
                                  pow(ccdtg_settings_get_number(camera, "binning"), 2),
                              NULL);
    return settings;
}

static void dim(CcdtgSettings *settings)
{
    const double gain_db = ccdtg_settings_get_number(settings, "gain") + 20 * log10(2) * DIM_STOPS;
    ccdtg_settings_set_number(settings, "gain", fmin(gain_db, ccdtg_setting_named("gain")->maximum),
                              NULL);
    ccdtg_settings_set_number(settings, "luminance",
                              ccdtg_settings_get_number(settings, "luminance") / exp2(DIM_STOPS),
                              NULL);
}

static void add_built_in(GArray *cases, const CcdtgSettings *camera)
{
    for (size_t i = 0; i < G_N_ELEMENTS(BUILT_IN); i++) {
        const Case added = {g_strdup(BUILT_IN[i].name), BUILT_IN[i].about,
                            kinds_find(BUILT_IN[i].scene, NULL), BUILT_IN[i].shows_detail,
                            still_camera(camera)};
        ccdtg_settings_set(added.settings, "scene", BUILT_IN[i].scene, NULL);
        if (BUILT_IN[i].illuminant) {
            ccdtg_settings_set(added.settings, "illuminant", BUILT_IN[i].illuminant, NULL);
            ccdtg_settings_set(added.settings, "illuminant-location", "", NULL);
        }
        if (BUILT_IN[i].is_dim)
            dim(added.settings);
        g_array_append_val(cases, added);
    }
}

static gint compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* A folder of photographs often has other files too, such as sidecars and thumbnails. */
static bool is_photo(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_regex_match_simple("^[^.].*\\.(png|jpe?g|tiff?|webp|p[pgnf]m|exr|hdr)$", name,
                                G_REGEX_CASELESS | G_REGEX_RAW | G_REGEX_DOTALL, 0) &&
           g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

static bool add_photos(GArray *cases, const CcdtgSettings *camera, const char *folder,
                       GError **error)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, error);
    if (!listing)
        return false;
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (const char *name = NULL; names->len <= MOST_PHOTOS && (name = g_dir_read_name(listing));) {
        if (is_photo(folder, name))
            g_ptr_array_add(names, g_strdup(name));
    }
    if (names->len == 0 || names->len > MOST_PHOTOS)
        return error_value(error,
                           "\"%s\" must hold from 1 to %d pictures, with names that end in .jpg, "
                           ".png, .tif or the like",
                           folder, MOST_PHOTOS);
    g_ptr_array_sort(names, compare_names);
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *path = g_build_filename(folder, names->pdata[i], NULL);
        /* A name need not be text, and a case's must be. */
        g_autofree char *text = g_utf8_validate(names->pdata[i], -1, NULL)
                                    ? g_strdup(names->pdata[i])
                                    : g_uri_escape_string(names->pdata[i], NULL, FALSE);
        const Case added = {g_strconcat("photo-", text, NULL), "A photograph, against its truth.",
                            NULL, true, still_camera(camera)};
        ccdtg_settings_set(added.settings, "scene-location", path, NULL);
        g_array_append_val(cases, added);
    }
    return true;
}

static bool keep_chosen(GArray *cases, const char *chosen, GError **error)
{
    g_auto(GStrv) patterns = g_strsplit(*chosen ? chosen : " ", ",", -1);
    g_autofree bool *kept = g_new0(bool, cases->len);
    for (char **pattern = patterns; *pattern; pattern++) {
        g_autoptr(GString) names = g_string_new(NULL);
        bool found = false;
        for (guint i = 0; i < cases->len; i++) {
            const char *name = g_array_index(cases, Case, i).name;
            const bool matches = g_pattern_match_simple(g_strstrip(*pattern), name);
            kept[i] |= matches;
            found |= matches;
            g_string_append_printf(names, "%s%s", i ? ", " : "", name);
        }
        if (!found)
            return error_value(error, "there is no case \"%s\"; there are %s", *pattern,
                               names->str);
    }
    for (guint i = cases->len; i > 0; i--) {
        if (!kept[i - 1])
            g_array_remove_index(cases, i - 1);
    }
    return true;
}

/* So that a bad one does not end the run half way. */
static bool check_photos(const GArray *cases, bool needs_one, GError **error)
{
    for (guint i = 0; i < cases->len; i++) {
        g_autofree char *path =
            ccdtg_settings_get(g_array_index(cases, Case, i).settings, "scene-location");
        g_autofree Rgb16 *picture = path ? score_input_read(path, true, NULL, error) : NULL;
        if (path && !picture)
            return false;
        needs_one &= !path;
    }
    return !needs_one ||
           error_value(error, "--cases leaves out all of --photos; add photo-* to it");
}

GArray *battery_cases(const CcdtgSettings *camera, const char *photos, const char *chosen,
                      GError **error)
{
    g_autoptr(GArray) cases = g_array_new(FALSE, FALSE, sizeof(Case));
    g_array_set_clear_func(cases, clear_case);
    add_built_in(cases, camera);
    return (!photos || add_photos(cases, camera, photos, error)) &&
                   (!chosen || keep_chosen(cases, chosen, error)) &&
                   check_photos(cases, photos != NULL, error)
               ? g_steal_pointer(&cases)
               : NULL;
}
