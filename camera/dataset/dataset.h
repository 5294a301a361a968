/* Training pairs of raw and truth-linear, from patches of photos. A sample depends only on its
 * index, the recipe and the list of photos, and any thread may make one. */
#pragma once

#include "ccdtg.h"

enum { DATASET_MOST_SAMPLES = 100000000, DATASET_MOST_BURST = 64, DATASET_USUAL_PATCH = 256 };

/* A folder that holds this file is a data set, and not photos. */
#define DATASET_RECIPE_FILE "dataset.json"

typedef struct Dataset Dataset;

typedef struct {
    const char *photos;
    const CcdtgSettings *settings;
    const char *const *variations; /* such as "gain=0..24", up to a NULL */
    int32_t patch, burst;
    bool keeps_level; /* the light makes up for the gain, the shutter, the aperture and binning */
} DatasetRecipe;

typedef struct {
    int64_t index;
    const char *source;      /* the photo's name; it lasts as long as the data set */
    CcdtgSettings *settings; /* with which a whole camera sees this, if it is given the photo */
    GStrv named;             /* those of them that are not left to a default or a preset */
    CcdtgRectangle area;     /* in that camera's total area */
    uint64_t sequences[DATASET_MOST_BURST];
    int32_t burst;
    CcdtgFacts facts; /* of the first raw patch */
    CcdtgExtraFacts *extra;
    GPtrArray
        *skipped; /* a message for each photo that was passed over, the first time that it is */
} Sample;

Dataset *dataset_new(const DatasetRecipe *recipe, GError **error);
void dataset_free(Dataset *dataset);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dataset, dataset_free)

/* Samples whose indices differ by this many start from the same photo. */
int64_t dataset_photo_count(const Dataset *dataset);
/* Of the photos' names. Free with g_free. */
char *dataset_photo_checksum(const Dataset *dataset);
/* The names of the settings that were given. Free with g_strfreev. */
GStrv dataset_given_settings(const CcdtgSettings *settings);

/* `raw` has room for the burst's patches, and `truth` for one of R, G and B. Call sample_clear even
 * if this fails. */
bool dataset_sample(Dataset *dataset, int64_t index, uint16_t *raw, uint16_t *truth, Sample *sample,
                    GError **error);
void sample_clear(Sample *sample);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sample, sample_clear)
