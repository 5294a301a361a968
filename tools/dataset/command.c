/* ccdtg dataset: it fills a folder with the samples that it lacks. */
#include <stdlib.h>
#include <string.h>

#include "tools/dataset/manifest.h"
#include "tools/dataset/npy_file.h"
#include "tools/dataset/records.h"
#include "tools/output/output_file.h"

enum { RAW, TRUTH, ARRAYS };

typedef struct {
    Dataset *dataset;
    const char *folder;
    Manifest manifest;
    NpyArray arrays[ARRAYS];
    int64_t count;
    int64_t overexposed;   /* of the samples that it has made */
    int64_t shard, shards; /* it makes the samples that leave `shard` when divided by `shards` */
} Job;

static void job_clear(Job *job)
{
    g_clear_pointer(&job->dataset, dataset_free);
    manifest_close(&job->manifest);
    g_free(job->arrays[RAW].samples);
    g_free(job->arrays[TRUTH].samples);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Job, job_clear)

/* Shards may be counted from 0 or from 1, since the first of one way is the last of the other. */
static bool parse_shard(const char *text, Job *job, GError **error)
{
    g_auto(GStrv) halves = g_strsplit(text ? text : "1/1", "/", -1);
    gint64 shard = 0;
    gint64 shards = 0;
    if (g_strv_length(halves) != 2 ||
        !g_ascii_string_to_signed(g_strstrip(halves[1]), 10, 1, DATASET_MOST_SAMPLES, &shards,
                                  NULL) ||
        !g_ascii_string_to_signed(g_strstrip(halves[0]), 10, 0, shards, &shard, NULL))
        return error_value(
            error, "--shard takes K/N, such as 2/8 for the second of eight, and not \"%s\"", text);
    job->shards = shards;
    job->shard = (shard + shards - 1) % shards;
    return true;
}

static char *path_of(const Job *job, int64_t index, int32_t array)
{
    g_autofree char *name = records_file_name(index, array == RAW ? "raw" : "truth");
    return g_build_filename(job->folder, name, NULL);
}

static bool is_whole(const Job *job, int64_t index)
{
    g_autofree char *raw = path_of(job, index, RAW);
    g_autofree char *truth = path_of(job, index, TRUTH);
    return npy_file_is_whole(raw, &job->arrays[RAW]) &&
           npy_file_is_whole(truth, &job->arrays[TRUTH]);
}

static bool is_overexposed(const NpyArray *raw, const CcdtgFacts *facts)
{
    size_t clipped = 0;
    for (size_t i = 0; i < npy_sample_count(raw); i++)
        clipped += raw->samples[i] >= facts->white_level - facts->white_level / 50;
    return 4 * clipped > npy_sample_count(raw);
}

static bool make(Job *job, int64_t index, GError **error)
{
    g_auto(Sample) sample = {0};
    const bool made = dataset_sample(job->dataset, index, job->arrays[RAW].samples,
                                     job->arrays[TRUTH].samples, &sample, error);
    for (guint i = 0; i < sample.skipped->len; i++)
        g_printerr("ccdtg: warning: a photo is skipped: %s\n",
                   (const char *)sample.skipped->pdata[i]);
    g_autofree char *raw = path_of(job, index, RAW);
    g_autofree char *truth = path_of(job, index, TRUTH);
    job->overexposed += made && is_overexposed(&job->arrays[RAW], &sample.facts);
    g_autofree char *record = made ? records_of_sample(&sample) : NULL;
    return made && npy_file_save(raw, &job->arrays[RAW], error) &&
           npy_file_save(truth, &job->arrays[TRUTH], error) &&
           manifest_append(&job->manifest, record, error);
}

/* It goes photo by photo, so that each is decoded once. */
static bool fill(Job *job, GError **error)
{
    g_autofree uint8_t *listed = g_malloc0((gsize)job->count / 8 + 1);
    if (!manifest_tidy(&job->manifest, listed, job->count, error))
        return false;
    const int64_t photos = dataset_photo_count(job->dataset);
    const int64_t own = (job->count - job->shard + job->shards - 1) / job->shards;
    guint64 done = 0;
    for (int64_t first = 0; first < MIN(photos, job->count); first++) {
        for (int64_t index = first; index < job->count; index += photos) {
            if (index % job->shards != job->shard)
                continue;
            const bool is_there = listed[index / 8] >> index % 8 & 1 && is_whole(job, index);
            if (!interrupt_check(error) || (!is_there && !make(job, index, error)))
                return false;
            command_progress("samples", ++done, (guint64)own);
        }
    }
    if (10 * job->overexposed > own)
        g_printerr("ccdtg: warning: %" G_GINT64_FORMAT " of %" G_GINT64_FORMAT
                   " samples are clipped in over a quarter of their pixels; --keep-level dims the "
                   "light as the gain rises\n",
                   job->overexposed, own);
    return manifest_tidy(&job->manifest, NULL, 0, error);
}

static bool check_folder(const char *folder, const char *photos, GError **error)
{
    if (!folder)
        return error_value(error, "give a folder for the data set with -o");
    g_autofree char *real_folder = realpath(folder, NULL);
    g_autofree char *real_photos = realpath(photos, NULL);
    return !real_folder || g_strcmp0(real_folder, real_photos) != 0 ||
           error_value(error, "the data set needs a folder of its own, and not that of the photos");
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_autofree char *folder = NULL;
    g_autofree char *shard = NULL;
    g_auto(GStrv) variations = NULL;
    gint64 count = G_MININT64;
    gboolean keeps_level = FALSE;
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    DatasetRecipe recipe = {.settings = settings, .patch = DATASET_USUAL_PATCH, .burst = 1};
    const GOptionEntry entries[] = {
        {"folder", 'o', 0, G_OPTION_ARG_FILENAME, &folder, "Where to write; it is made if need be",
         "DIR"},
        {"count", 'n', 0, G_OPTION_ARG_INT64, &count, "How many samples [one for each photo]", "N"},
        {"patch", 0, 0, G_OPTION_ARG_INT, &recipe.patch, "Their width and height [256]", "PIXELS"},
        {"vary", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &variations,
         "Draw a setting for each sample, as in gain=0..24 or illuminant=a,d65,f11", "NAME=VALUES"},
        {"burst", 0, 0, G_OPTION_ARG_INT, &recipe.burst, "Raw frames of each view [1]", "N"},
        {"keep-level", 0, 0, G_OPTION_ARG_NONE, &keeps_level,
         "Dim the light as the gain or the exposure rises, so that only the noise changes", NULL},
        {"shard", 0, 0, G_OPTION_ARG_STRING, &shard,
         "Make only that share of the samples, such as 2/8", "K/N"},
        {0},
    };
    g_auto(Job) job = {0};
    if (!command_parse(command, words, entries, settings, 1, error) ||
        !parse_shard(shard, &job, error) || !check_folder(folder, (*words)[1], error) ||
        (count != G_MININT64 && (count < 1 || count > DATASET_MOST_SAMPLES) &&
         !error_value(error, "--count takes 1 to %d", DATASET_MOST_SAMPLES)))
        return STATUS_ERROR;
    recipe.keeps_level = keeps_level;
    recipe.photos = (*words)[1];
    recipe.variations = (const char *const *)variations;
    job.dataset = dataset_new(&recipe, error);
    if (!job.dataset)
        return STATUS_ERROR;
    job.folder = folder;
    job.count = count > 0 ? count : dataset_photo_count(job.dataset);
    job.arrays[RAW] =
        (NpyArray){.shape = {recipe.burst > 1 ? recipe.burst : 0, recipe.patch, recipe.patch}};
    job.arrays[TRUTH] = (NpyArray){.shape = {recipe.patch, recipe.patch, 3}};
    for (int32_t i = 0; i < ARRAYS; i++)
        job.arrays[i].samples = g_new(uint16_t, npy_sample_count(&job.arrays[i]));
    g_autofree char *recipe_text = records_of_recipe(&recipe, job.dataset);
    return output_file_setup(settings, NULL, error) &&
                   manifest_open(&job.manifest, folder, recipe_text, error) && fill(&job, error)
               ? STATUS_OK
               : STATUS_ERROR;
}

const Command DATASET_COMMAND = {
    .name = "dataset",
    .has_own_scenes = true,
    .arguments = "PHOTOS -o DIR",
    .summary = "Make training pairs of raw and truth-linear from a folder of photos",
    .details = "It writes 000000-raw.npy, 000000-truth.npy and so on, and manifest.jsonl with each "
               "sample's source, settings and facts.\n"
               "\"--vary seed\" gives each sample its own device. Run it again to resume.\n",
    .run = run};
