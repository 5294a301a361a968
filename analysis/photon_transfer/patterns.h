/* What stays the same from one image to the next: PRNU, and defective pixels. */
#pragma once

#include "analysis/photon_transfer/codes.h"
#include "analysis/photon_transfer/data_set.h"

typedef struct {
    double
        variance; /* between neighbours of one colour, without temporal noise, in samples squared */
    int64_t high,
        low; /* how many pixels of any colour lie far above their neighbours, or far below */
} Pattern;

/* A high pixel stands ten sigma above its neighbours. A low one has under half of their signal. */
bool pattern_of_stack(const Stack *stack, Phase phase, double temporal_variance, double black,
                      Pattern *pattern, GError **error);
