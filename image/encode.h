/* Turns rows of linear RGB into the caller's pixels. The ISP and the ground truth both end here. */
#pragma once

#include "ccdtg.h"
#include "image/encode_kernels.h"
#include "support/workers.h"

enum { BOTH_PARITIES = -1 };

typedef struct {
    const CcdtgImage *image;
    bool gamma;
    bool interlaced; /* then 4:2:0 chroma is shared within a field */
    /* Each thread takes a band, and asks for its rows in order. `begin_band` may be NULL. */
    void (*begin_band)(const void *source, void *scratch);
    void (*provide_row)(const void *source, int32_t y, void *scratch, const SplitRow *out);
    const void *source;
    size_t source_scratch_bytes;
} Encoding;

void encode_image(const Encoding *encoding, InstructionSet instructions, Workers *workers);

/* The line that shows in place of line y when one field is line-doubled. */
static inline int32_t encode_doubled_line(int32_t y, int32_t only_parity)
{
    return only_parity == BOTH_PARITIES ? y : (y & ~1) | only_parity;
}
