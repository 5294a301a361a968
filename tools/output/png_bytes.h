/* A picture as an 8-bit PNG, for people to look at. */
#pragma once

#include <stdio.h>

#include "analysis/rgb16.h"

/* NULL if there is not enough memory. */
GBytes *png_bytes_of(const Rgb16 *picture);

/* A FileWriter, whose content is an Rgb16. */
bool png_bytes_write(FILE *file, const void *picture);
