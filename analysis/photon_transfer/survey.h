/* A first look at a data set: what its images show, before anything is measured. */
#pragma once

#include "analysis/photon_transfer/codes.h"

typedef struct {
    Phase lit;          /* the brightest colour, in all but a border of optical black */
    Phase even;         /* the same in the middle, as far as the light is even */
    const char *mosaic; /* static; NULL if it is none that can be guessed */
    bool darks_are_lit;
} Survey;

/* From two darks and an image below saturation, all of one size. */
Survey survey_images(const Codes *const darks[2], const Codes *bright);
