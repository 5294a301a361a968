/* The ISP's pipeline: from the stored raw frame, through linear RGB, to the caller's picture. */
#pragma once

#include "isp/parameters.h"

/* `area` lies inside parameters->source, an even number of columns from its left. */
void develop_picture(const FieldStore *store, const IspParameters *parameters, CcdtgRectangle area,
                     const CcdtgImage *picture, InstructionSet instructions, Workers *workers);
