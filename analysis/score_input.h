/* A picture file as the 16-bit codes that are scored. */
#pragma once

#include <glib.h>

#include "analysis/metrics.h"

typedef struct {
    uint16_t *samples;
    uint16_t **rows;
    Rgb16 picture;
} ScoreInput;

/* The codes are sRGB's. With `linear` they are the stored ones, whatever curve the file names. */
bool score_input_read(ScoreInput *input, const char *path, bool linear, GError **error);
void score_input_clear(ScoreInput *input);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ScoreInput, score_input_clear)
