/* Measures how much a picture differs from the truth, which has the same size. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { SSIM_WINDOW = 11 };

typedef struct {
    int32_t width, height;
    int32_t border;     /* pixels at each edge that are stored, but lie outside that size */
    bool linear;        /* or else with sRGB's curve. The primaries are sRGB's */
    uint16_t samples[]; /* R, G and B for each pixel, row by row */
} Rgb16;

/* Over the three channels, in dB. Infinite for equal pictures. */
double metrics_psnr(const Rgb16 *truth, const Rgb16 *result);

/* Of BT.601 luma, with the Gaussian window of Wang and others. The width and the height must be at
 * least SSIM_WINDOW. */
double metrics_ssim(const Rgb16 *truth, const Rgb16 *result);

/* The mean CIEDE2000, under D65. Both are linear, or neither is. */
double metrics_delta_e(const Rgb16 *truth, const Rgb16 *result);
