#include "sensor/lens/projection.h"

#include <math.h>
#include <string.h>

#include "sensor/lens/warp.h"
#include "support/rows.h"

/* A wide blur is worked out only for key rows, this many to a sigma. The rows between them are
 * interpolated, which errs by at most 0.1 % of an edge's height. */
static const double KEY_ROWS_PER_SIGMA = 6;

/* A level of blur is worked out only for the blocks of columns in which it has a share. */
enum { SHARE_BLOCK = 32 };

/* A wide blur takes fewer threads, as each needs all the rows that it reaches. */
enum { SCRATCH_BUDGET_BYTES = 32 << 20 };

typedef struct {
    int32_t reach;
    float *weights; /* 2 * reach + 1 of them */
} Taps;

typedef struct {
    const Projection *projection;
    Workers *workers;
    Picture picture;
    const SensorKernels *kernels;
    const LensKernels *lens_kernels;
    int32_t levels;
    Taps across[MOST_BLUR_LEVELS], down[MOST_BLUR_LEVELS];
    int32_t reach;     /* of the widest level, downwards */
    int32_t key_pitch; /* rows from one key row to the next */
    int32_t rows_per_job;
    int32_t stride;
} Work;

typedef struct {
    float *ring, *keys, *shares, *level, *padded;
    WeightedRow *terms;
    int32_t painted; /* the first sharp row that is not yet in the ring */
    int32_t next_key;
} Strip;

/* The Gaussian is made by diffusing one sample in small steps. Unlike sampling the curve, that
 * gives the exact variance even when it is far below one pixel. */
static Taps gaussian_taps(double variance)
{
    const int32_t reach = lens_reach(variance);
    const int32_t count = 2 * reach + 1;
    const int32_t steps = (int32_t)ceil(3 * variance);
    g_autofree double *weights = g_new0(double, count);
    weights[reach] = 1;
    for (int32_t step = 0; step < steps; step++) {
        double before = weights[0];
        for (int32_t i = 0; i < count; i++) {
            const double here = weights[i];
            const double after = weights[MIN(i + 1, count - 1)];
            weights[i] += (before + after - 2 * here) * variance / (2 * steps);
            before = here;
        }
    }
    const Taps taps = {reach, g_new(float, count)};
    for (int32_t i = 0; i < count; i++)
        taps.weights[i] = (float)weights[i];
    return taps;
}

static int32_t ring_rows(const Work *work)
{
    return 2 * work->reach + 1;
}

/* The scratch holds a ring buffer of sharp rows, two key rows, one interpolated row, one level's
 * shares and one of its planes, one plane with padding at its ends, and the picture's own scratch.
 */
static size_t scratch_bytes(const Work *work)
{
    return rows_bytes(ring_rows(work) * work->projection->planes + 3 * RGBA_PLANES + 3 +
                          SCRATCH_VIEW_ROWS,
                      work->stride) +
           work->picture.scratch_floats * sizeof(float);
}

static float *ring_plane(const Work *work, float *ring, int32_t y, int32_t plane)
{
    const int32_t row = CLAMP(y, 0, work->projection->view.height - 1) % ring_rows(work);
    return ROW(ring, row * work->projection->planes + plane, work->stride);
}

/* Fills the columns of `out` from `first` to `end`. */
static void blur_plane(const Work *work, const Strip *strip, int32_t y, int32_t plane,
                       int32_t level, int32_t first, int32_t end, float *out)
{
    const int32_t width = work->projection->view.width;
    const Taps down = work->down[level];
    const int32_t reach = work->across[level].reach;
    const int32_t left = MAX(first - reach, 0);
    const int32_t right = MIN(end + reach, width);
    float *padded = strip->padded;
    for (int32_t i = 0; i <= 2 * down.reach; i++)
        strip->terms[i] = (WeightedRow){
            ring_plane(work, strip->ring, y + i - down.reach, plane) + left, down.weights[i]};
    work->kernels->weigh_rows(padded + reach + left, 0, strip->terms, 2 * down.reach + 1,
                              right - left);

    for (int32_t i = 0; i < reach; i++) {
        padded[i] = padded[reach];
        padded[reach + width + i] = padded[reach + width - 1];
    }
    for (int32_t i = 0; i <= 2 * reach; i++)
        strip->terms[i] = (WeightedRow){padded + first + i, work->across[level].weights[i]};
    work->kernels->weigh_rows(out + first, 0, strip->terms, 2 * reach + 1, end - first);
}

static float *key_plane(const Work *work, const Strip *strip, int32_t key, int32_t plane)
{
    return ROW(strip->keys, key % 2 * RGBA_PLANES + plane, work->stride);
}

static bool has_share(const float *shares, int32_t first, int32_t width)
{
    for (int32_t x = first; x < MIN(first + SHARE_BLOCK, width); x++) {
        if (shares[x] > 0)
            return true;
    }
    return false;
}

static void blend_levels(const Work *work, const Strip *strip, int32_t y)
{
    const Projection *projection = work->projection;
    const View *view = &projection->view;
    const Point first = {projection->offset.x + (float)(1 - view->width) / 2,
                         projection->offset.y + (float)(2 * y + 1 - view->height) / 2};
    memset(key_plane(work, strip, strip->next_key, 0), 0,
           rows_bytes(projection->planes, work->stride));
    for (int32_t level = 0; level < work->levels; level++) {
        work->lens_kernels->level_shares(strip->shares, &projection->lens, level, first,
                                         view->width);
        /* A level has a share in a ring around the axis, which a row crosses twice at most. */
        for (int32_t from = 0, to = 0; from < view->width; from = to) {
            const bool used = has_share(strip->shares, from, view->width);
            while (to < view->width && has_share(strip->shares, to, view->width) == used)
                to = MIN(to + SHARE_BLOCK, view->width);
            for (int32_t i = 0; used && i < projection->planes; i++) {
                blur_plane(work, strip, y, i, level, from, to, strip->level);
                work->lens_kernels->add_product(key_plane(work, strip, strip->next_key, i) + from,
                                                strip->level + from, strip->shares + from,
                                                to - from);
            }
        }
    }
}

static void blur_next_key(const Work *work, Strip *strip)
{
    const Projection *projection = work->projection;
    const int32_t y = strip->next_key * work->key_pitch;
    const int32_t end = MIN(y + work->reach + 1, projection->view.height);
    for (; strip->painted < end && !workers_are_cancelled(work->workers); strip->painted++) {
        float *planes[RGBA_PLANES] = {NULL};
        for (int32_t i = 0; i < projection->planes; i++)
            planes[i] = ring_plane(work, strip->ring, strip->painted, i);
        work->picture.paint_row(work->picture.source, &projection->view, strip->painted, planes,
                                strip->padded + work->stride);
    }
    if (work->levels > 1)
        blend_levels(work, strip, y);
    for (int32_t i = 0; work->levels == 1 && i < projection->planes; i++)
        blur_plane(work, strip, y, i, 0, 0, projection->view.width,
                   key_plane(work, strip, strip->next_key, i));
    strip->next_key++;
}

static const float *blurred_plane(const Work *work, Strip *strip, int32_t y, int32_t plane)
{
    const int32_t key = y / work->key_pitch;
    const int32_t past = y % work->key_pitch;
    while (strip->next_key <= key + (past > 0))
        blur_next_key(work, strip);
    if (past == 0)
        return key_plane(work, strip, key, plane);

    const float share = (float)past / (float)work->key_pitch;
    const WeightedRow terms[] = {{key_plane(work, strip, key, plane), 1 - share},
                                 {key_plane(work, strip, key + 1, plane), share}};
    float *between = ROW(strip->keys, 2 * RGBA_PLANES + plane, work->stride);
    work->kernels->weigh_rows(between, 0, terms, 2, work->projection->view.width);
    return between;
}

static void project_rows(const void *context, int32_t index, void *scratch)
{
    const Work *work = context;
    const Projection *projection = work->projection;
    const int32_t first = index * work->rows_per_job;
    Strip strip = {
        .ring = scratch,
        .terms = g_new(WeightedRow, 2 * MAX(work->across[work->levels - 1].reach, work->reach) + 1),
        .next_key = first / work->key_pitch,
    };
    strip.keys = ROW(strip.ring, ring_rows(work) * projection->planes, work->stride);
    strip.shares = ROW(strip.keys, 3 * RGBA_PLANES, work->stride);
    strip.level = strip.shares + work->stride;
    strip.padded = strip.level + work->stride;
    strip.painted = MAX(0, strip.next_key * work->key_pitch - work->reach);

    if (work->picture.begin)
        work->picture.begin(work->picture.source, &projection->view, strip.padded + work->stride);
    const int32_t end = MIN(first + work->rows_per_job, projection->view.height);
    for (int32_t y = first; y < end && !workers_are_cancelled(work->workers); y++) {
        const float *planes[RGBA_PLANES] = {NULL};
        for (int32_t i = 0; i < projection->planes; i++) {
            planes[i] = blurred_plane(work, &strip, y, i);
            if (projection->image)
                memcpy(ROW(projection->image, y * projection->planes + i, projection->stride),
                       planes[i], rows_bytes(1, projection->view.width));
        }
        if (projection->take_row)
            projection->take_row(projection->context, y, planes);
    }
    g_free(strip.terms);
}

void projection_run(const Projection *projection, InstructionSet instructions, Workers *workers)
{
    const Lens *lens = &projection->lens;
    const int32_t pitch = MAX(1, (int32_t)(sqrt(lens->blur.down) / KEY_ROWS_PER_SIGMA));
    const double interpolation_variance = (pitch * pitch - 1) / 6.0;
    Warp warp;
    Work work = {
        .projection = projection,
        .workers = workers,
        .picture = warp_is_needed(lens)
                       ? warp_picture(&warp, projection->picture, &projection->view,
                                      projection->offset, lens, instructions)
                       : projection->picture,
        .kernels = sensor_kernels(instructions),
        .lens_kernels = lens_kernels(instructions),
        .levels = lens_blur_levels(lens),
        .key_pitch = pitch,
    };
    for (int32_t level = 0; level < work.levels; level++) {
        const Blur blur = lens_level_blur(lens, level);
        work.across[level] = gaussian_taps(blur.across);
        work.down[level] = gaussian_taps(blur.down - interpolation_variance);
        work.reach = work.down[level].reach;
        work.stride = rows_stride(projection->view.width + 2 * work.across[level].reach);
    }
    const int32_t jobs =
        CLAMP((int32_t)(SCRATCH_BUDGET_BYTES / scratch_bytes(&work)), 1, workers_threads(workers));
    work.rows_per_job = (projection->view.height + jobs - 1) / jobs;
    workers_run(workers, project_rows, &work, jobs, scratch_bytes(&work));
    for (int32_t level = 0; level < work.levels; level++) {
        g_free(work.across[level].weights);
        g_free(work.down[level].weights);
    }
}
