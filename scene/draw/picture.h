/* Anything that can be painted row by row, in linear RGB with the scene's white at 1. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Scenes are drawn on a canvas. Its height fills the height of the sensor's picture area. */
enum { CANVAS_WIDTH = 1600, CANVAS_HEIGHT = 1200 };
enum { RGB_PLANES = 3, RGBA_PLANES = 4, ALPHA = 3 };
enum { SCRATCH_VIEW_ROWS = 6 };

typedef struct {
    float x, y;
} Point;

/* A grid of pixels on the canvas. */
typedef struct {
    int32_t width, height;
    Point origin;     /* the top left corner of the first pixel */
    Point pixel;      /* the size of one */
    bool oversampled; /* these are half pixels, which a later filter widens to whole ones */
} View;

typedef struct {
    /* Sets the scratch up for the rows that follow. It may be NULL. */
    void (*begin)(const void *source, const View *view, float *scratch);
    /* Fills the planes, premultiplied, with each pixel's mean over its area. Alpha may be NULL. */
    void (*paint_row)(const void *source, const View *view, int32_t y,
                      float *const planes[RGBA_PLANES], float *scratch);
    const void *source;
    size_t scratch_floats; /* needed beyond SCRATCH_VIEW_ROWS rows of the view */
    bool fills_view;       /* it is scaled to fit the view, and has nothing to show beyond that */
} Picture;
