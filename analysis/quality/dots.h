/* Finds the dark dots of a square grid on a light ground, and each one's column and row. */
#pragma once

#include "analysis/quality/subject.h"

typedef struct {
    double x, y;
} Place;

typedef struct {
    int32_t column, row; /* from the dot that is nearest the region's centre */
    Place centres[3];    /* in R, G and B */
} Dot;

/* An array of Dot. It is empty if the region has no such grid. */
GArray *dots_find(const Subject *subject, CcdtgRectangle area);
