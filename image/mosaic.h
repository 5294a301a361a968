/* A mosaic is the repeating cell of colours over a sensor's photosites or a frame's samples. Each
 * place in the cell belongs to a channel: one filter, or two whose charge field mixing has added.
 *
 * The facts hold it as text, such as cfa "R G/G B" with channels "R G B". Only this module reads
 * or writes that text. */
#pragma once

#include "ccdtg.h"

/* The largest cell. A smaller one's sides divide these. */
enum { MOSAIC_COLUMNS = 4, MOSAIC_ROWS = 4 };

typedef struct {
    int32_t columns, rows;
    uint8_t cell[MOSAIC_ROWS][MOSAIC_COLUMNS]; /* indices into `channels` */
    int32_t channel_count;
    char channels[CCDTG_MOST_CHANNELS][CCDTG_CFA_BYTES]; /* names, such as "G" or "G+Cy" */
} Mosaic;

/* With NULL for `channels`, they are numbered in the order in which `cfa` first names them. */
bool mosaic_parse(Mosaic *mosaic, const char *cfa, const char *channels);
/* For facts that are known to be sound, such as a camera's own. */
Mosaic mosaic_of(const CcdtgFacts *facts);
/* `channels` may be NULL. */
void mosaic_print(const Mosaic *mosaic, char cfa[CCDTG_CFA_BYTES], char channels[CCDTG_CFA_BYTES]);

/* The channel at any place: the cell repeats in all directions. */
int32_t mosaic_at(const Mosaic *mosaic, int32_t x, int32_t y);
/* Makes that place the sum of two filters, given by index in `filters`. They may be the same. */
void mosaic_mix(Mosaic *mosaic, int32_t x, int32_t y, const Mosaic *filters, int32_t a, int32_t b);
/* Shrinks the cell to the smallest that repeats to the same pattern. */
void mosaic_reduce(Mosaic *mosaic);
/* The mosaic of an image that starts at (x, y) and takes every `row_step`th row. The pattern is
 * repeated to fill all of `cell`. */
Mosaic mosaic_crop(const Mosaic *mosaic, int32_t x, int32_t y, int32_t row_step);

bool mosaic_has_filter(const Mosaic *mosaic, int32_t channel, const char *filter);
/* Whether the samples are sums of two different filters. */
bool mosaic_is_mixed(const Mosaic *mosaic);
/* "rggb" and the like, or NULL if it is no Bayer mosaic. */
const char *mosaic_bayer_order(const Mosaic *mosaic);
/* The reverse. `order` may go on, as "rggb12le" does. */
void mosaic_print_bayer(const char *order, char cfa[CCDTG_CFA_BYTES]);
