#include "image/encode.h"

#include <string.h>

#include "image/pixels.h"
#include "support/rows.h"

/* Four lines hold whole 4:2:0 chroma samples, interlaced or not. */
enum { GROUP_LINES = 4, HALVES_PER_ROW = 6, BYTE_ROWS = 2, BANDS_PER_THREAD = 4 };

typedef struct {
    const Encoding *encoding;
    const EncodeKernels *kernels;
    int32_t pairs;
    int32_t stride;
    int32_t band_lines;
} Work;

static void pack_422(const Work *work, const SplitRow *row, int32_t y, uint8_t *bytes)
{
    const CcdtgImage *image = work->encoding->image;
    const ptrdiff_t stride = work->stride;
    uint8_t *luma = bytes;
    uint8_t *chroma = bytes + 2 * stride;
    uint8_t *cb = bytes + 4 * stride;
    uint8_t *cr = bytes + 5 * stride;
    work->kernels->pack_luma(luma, row, 16, 219, work->stride);
    work->kernels->pack_chroma(cb, cr, row, row, work->stride);
    work->kernels->interleave(chroma, cb, cr, work->pairs);
    const bool luma_first = image->pixels == CCDTG_PIXELS_YUYV;
    work->kernels->interleave(pixels_row(image, 0, y), luma_first ? luma : chroma,
                              luma_first ? chroma : luma, image->width);
}

/* Packs whole vectors into `bytes` and copies them. That is faster than a loop of the exact length,
 * whose last few pixels would be packed one by one. */
static void pack_luma(const Work *work, uint8_t *out, const SplitRow *row, float black, float range,
                      uint8_t *bytes)
{
    work->kernels->pack_luma(bytes, row, black, range, work->stride);
    memcpy(out, bytes, 2 * (size_t)work->pairs);
}

static void pack_line(const Work *work, const SplitRow *row, int32_t y, uint8_t *bytes)
{
    const CcdtgImage *image = work->encoding->image;
    uint8_t *out = pixels_row(image, 0, y);
    if (image->pixels == CCDTG_PIXELS_BGRX)
        work->kernels->pack_bgrx(out, row, work->pairs);
    else if (image->pixels == CCDTG_PIXELS_RGBA64)
        work->kernels->pack_rgba64(out, row, work->pairs);
    else if (image->pixels == CCDTG_PIXELS_GREY)
        pack_luma(work, out, row, 0, UINT8_MAX, bytes);
    else if (pixels_are_i420(image->pixels))
        pack_luma(work, out, row, 16, 219, bytes);
    else
        pack_422(work, row, y, bytes);
}

static void pack_420_chroma(const Work *work, const SplitRow rows[GROUP_LINES], int32_t y,
                            int32_t lines, uint8_t *bytes)
{
    const CcdtgImage *image = work->encoding->image;
    const bool by_field =
        work->encoding->interlaced && image->pixels == CCDTG_PIXELS_I420 && lines == GROUP_LINES;
    for (int32_t i = 0; 2 * i < lines; i++) {
        const int32_t first = by_field ? i : 2 * i;
        const int32_t second = MIN(first + 1 + by_field, lines - 1);
        work->kernels->pack_chroma(bytes, bytes + work->stride, &rows[first], &rows[second],
                                   work->stride);
        memcpy(pixels_row(image, 1, y / 2 + i), bytes, (size_t)work->pairs);
        memcpy(pixels_row(image, 2, y / 2 + i), bytes + work->stride, (size_t)work->pairs);
    }
}

static size_t own_scratch_bytes(const Work *work)
{
    return rows_bytes(GROUP_LINES * HALVES_PER_ROW + BYTE_ROWS, work->stride);
}

static void encode_band(const void *context, int32_t band, void *scratch)
{
    const Work *work = context;
    const Encoding *encoding = work->encoding;
    const bool subsampled = pixels_are_i420(encoding->image->pixels);
    SplitRow rows[GROUP_LINES];
    for (int32_t i = 0; i < GROUP_LINES * HALVES_PER_ROW; i++)
        rows[i / HALVES_PER_ROW].planes[i % HALVES_PER_ROW / 2][i % 2] =
            ROW((float *)scratch, i, work->stride);
    void *bytes = ROW((float *)scratch, GROUP_LINES * HALVES_PER_ROW, work->stride);
    void *source_scratch = (uint8_t *)scratch + own_scratch_bytes(work);
    if (encoding->begin_band)
        encoding->begin_band(encoding->source, source_scratch);

    const int32_t end = MIN((band + 1) * work->band_lines, encoding->image->height);
    for (int32_t y = band * work->band_lines; y < end; y++) {
        const SplitRow *row = &rows[subsampled ? y % GROUP_LINES : 0];
        encoding->provide_row(encoding->source, y, source_scratch, row);
        /* The halves of a row lie end to end. */
        (encoding->gamma ? work->kernels->apply_gamma
                         : work->kernels->limit)(row->planes[0][0], HALVES_PER_ROW * work->stride);
        pack_line(work, row, y, bytes);
        if (subsampled && (y % GROUP_LINES == GROUP_LINES - 1 || y + 1 == end))
            pack_420_chroma(work, rows, y - y % GROUP_LINES, y % GROUP_LINES + 1, bytes);
    }
}

void encode_image(const Encoding *encoding, InstructionSet instructions, Workers *workers)
{
    const CcdtgImage *image = encoding->image;
    const int32_t threads = workers_threads(workers);
    const int32_t bands = threads == 1 ? 1 : threads * BANDS_PER_THREAD;
    const Work work = {
        .encoding = encoding,
        .kernels = encode_kernels(instructions),
        .pairs = image->width / 2,
        .stride = rows_stride(image->width / 2),
        .band_lines = (image->height / (bands * GROUP_LINES) + 1) * GROUP_LINES,
    };
    workers_run(workers, encode_band, &work,
                (image->height + work.band_lines - 1) / work.band_lines,
                own_scratch_bytes(&work) + encoding->source_scratch_bytes);
}
