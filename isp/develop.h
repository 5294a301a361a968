/* The ISP's pipeline: from the stored raw frame, through linear RGB, to the caller's picture. */
#pragma once

#include "isp/parameters.h"

typedef struct {
    const FieldStore *store;
    const IspParameters *parameters;
    InstructionSet instructions;
    uint32_t stages;
    CcdtgRectangle area; /* inside parameters->source, an even number of columns from its left */
} Development;

void develop_picture(const Development *development, const CcdtgImage *picture, Workers *workers);
