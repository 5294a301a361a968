#include "python/native/native.h"
#include "tools/dataset/records.h"

Dataset *ccdtg_py_dataset_new(const char *photos, const CcdtgSettings *settings,
                              const char *const *variations, int32_t patch, int32_t burst,
                              bool keeps_level, GError **error)
{
    return dataset_new(&(DatasetRecipe){photos, settings, variations, patch, burst, keeps_level},
                       error);
}

void ccdtg_py_dataset_free(Dataset *dataset)
{
    dataset_free(dataset);
}

int64_t ccdtg_py_dataset_photos(const Dataset *dataset)
{
    return dataset_photo_count(dataset);
}

char *ccdtg_py_dataset_sample(Dataset *dataset, int64_t index, uint16_t *raw, uint16_t *truth,
                              char **skipped, GError **error)
{
    g_auto(Sample) sample = {0};
    const bool made = dataset_sample(dataset, index, raw, truth, &sample, error);
    g_ptr_array_add(sample.skipped, NULL);
    *skipped = g_strjoinv("\n", (char **)sample.skipped->pdata);
    return made ? records_of_sample(&sample) : NULL;
}
