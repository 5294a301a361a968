/* The colour chart's published values, and the way from sRGB to them. */
#pragma once

#include "tests/support/shots.h"

typedef struct {
    double l, a, b;
} Lab;

enum { CHART_PATCHES = 24 };

/* X-Rite's figures for the ColorChecker Classic before November 2014, under D50. */
extern const Lab PUBLISHED_CHART[CHART_PATCHES];

/* `encoded` runs from 0 to 1. */
Lab lab_d50_of_srgb(const double encoded[3]);
/* Under D65, and also for colours outside sRGB's gamut. */
Lab lab_of_linear_srgb(const double linear[3]);
void xyz_of_linear_srgb(const double linear[3], double xyz[3]);
void xyz_of_lab(Lab lab, double xyz[3]);
Lab lab_of_xyz(const double xyz[3]);

double delta_e76(Lab a, Lab b);
double delta_e2000(Lab a, Lab b);

/* The centre of a patch of the chart scene, as shares of the picture's height from its centre. */
void chart_patch_place(int patch, double *right, double *down);

/* Of a BGRx picture, from 0 to 1, over a square that reaches that far from its centre. */
void mean_colour(const Shot *shot, int32_t x, int32_t y, int32_t reach, double colour[3]);
/* Of a BGRx picture of the chart scene from its published colours, at each patch's centre. */
double chart_mean_delta_e(const Shot *shot, double pixel_aspect);
