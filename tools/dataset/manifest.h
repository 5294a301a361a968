/* A data set's folder: its recipe, and the manifest that says which samples are whole. Any number
 * of processes may fill one at once, and any may be killed. */
#pragma once

#include "ccdtg.h"

typedef struct {
    char *path;
    int lock; /* the recipe's file, which is never replaced */
} Manifest;

/* Makes the folder, or checks that it has this very recipe. Call manifest_close even if this fails.
 */
bool manifest_open(Manifest *manifest, const char *folder, const char *recipe, GError **error);
void manifest_close(Manifest *manifest);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Manifest, manifest_close)

bool manifest_append(const Manifest *manifest, const char *record, GError **error);

/* Puts the records in order, with none twice. Sets the bit of each index below `count` that it has,
 * unless `listed` is NULL. */
bool manifest_tidy(const Manifest *manifest, uint8_t *listed, int64_t count, GError **error);
