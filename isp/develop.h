/* From the raw frame in memory to rows of linear RGB. */
#pragma once

#include "image/encode.h"
#include "isp/parameters.h"

typedef struct {
    const FieldStore *store;
    const IspParameters *parameters;
    const IspKernels *kernels;
    uint32_t stages;
    CcdtgRectangle area; /* within the recipe's source, an even number of columns from its left */
} Development;

void develop_picture(const Development *development, const CcdtgImage *picture, Workers *workers);
