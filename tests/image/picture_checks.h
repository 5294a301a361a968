/* Makes a file named "picture" with a shell command, and checks the scene that it gives.
 *
 * The commands can use these:
 *   convert ...            ImageMagick
 *   tags ...               tests/image/tags.py
 *   flat COLOUR CHUNKS...  a PNG of one colour, with only those chunks
 *   quadrants ...          convert, starting from 70x50 pixels of red, green, blue and grey
 *   $colord, $gs           folders of ICC profiles */
#pragma once

#include "scene/photo.h"
#include "tests/support/suite.h"

typedef struct {
    const char *command;
    double codes[RGB_PLANES]; /* sRGB's, with white at 255, and going on above it */
} ColourCase;

typedef struct {
    const char *command;
    double pixel_aspect;
} AspectCase;

void make_picture(const char *command);
Photo *photo_made_by(const char *command);
double code_at(const Photo *photo, int32_t x, int32_t y, int32_t channel);

/* Of the first pixel, within 0.6. */
void assert_colour(const ColourCase *colour);
void assert_quadrants(const char *command, double tolerance);
void assert_aspect(const AspectCase *aspect);
/* To the last bit. */
void assert_same_light(const char *command, const char *other_command);
/* Nothing may be printed meanwhile. */
void assert_refused(const char *command, const char *cause);
