/* The JSON that describes a data set and its samples. docs/dataset.md has the format. */
#pragma once

#include "camera/dataset/dataset.h"

/* All that decides the samples' bytes. Free with g_free. */
char *records_of_recipe(const DatasetRecipe *recipe, const Dataset *dataset);

/* One line, without its end. It starts with RECORD_START and the index. Free with g_free. */
char *records_of_sample(const Sample *sample);
#define RECORD_START "{\"index\":"

/* `kind` is "raw" or "truth". Free with g_free. */
char *records_file_name(int64_t index, const char *kind);
