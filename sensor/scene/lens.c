#include "sensor/scene/lens.h"

#include <math.h>
#include <string.h>

#include "support/rows.h"

static const double WAVELENGTH_UM = 0.55;
/* The Gaussian nearest to an Airy disc has a sigma of this many wavelengths times the f-number. */
static const double AIRY_SIGMA = 0.42;
/* Wider blurs would take seconds to draw, and show nothing more. */
static const double WIDEST_SIGMA_PX = 48;

typedef struct {
    int32_t reach;
    float *weights; /* 2 * reach + 1 of them */
} Taps;

typedef struct {
    const Projection *projection;
    const SensorKernels *kernels;
    Taps across, down;
    int32_t rows_per_job;
    int32_t stride;
} Work;

static double variance_px(double variance_um, double cell_um)
{
    const double sigma_px = fmin(sqrt(variance_um) / cell_um, WIDEST_SIGMA_PX);
    /* In steps, so that an iris that moves on every frame seldom redraws the scene. */
    const double stepped = floor(sigma_px * 64 + 0.5) / 64;
    return stepped * stepped;
}

Blur lens_blur(double f_number, double defocus_um, double cell_width_um, double cell_height_um)
{
    const double diffraction_um = AIRY_SIGMA * WAVELENGTH_UM * f_number;
    /* A uniform disc has a sigma of a quarter of its diameter. */
    const double disc_um = defocus_um / f_number / 4;
    const double variance_um = diffraction_um * diffraction_um + disc_um * disc_um;
    return (Blur){variance_px(variance_um, cell_width_um),
                  variance_px(variance_um, cell_height_um)};
}

int32_t blur_reach(double variance)
{
    return (int32_t)ceil(3.5 * sqrt(variance));
}

/* Diffusion in small steps keeps the variance exact even when it is far below one pixel. */
static Taps gaussian_taps(double variance)
{
    const int32_t reach = blur_reach(variance);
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
    return 2 * work->down.reach + 1;
}

/* The scratch holds a ring of sharp rows, a blurred row, one padded plane, and the painter's. */
static size_t scratch_bytes(const Work *work)
{
    return rows_bytes((ring_rows(work) + 1) * RGBA_PLANES + 1 + SCRATCH_VIEW_ROWS, work->stride) +
           work->projection->picture.scratch_floats * sizeof(float);
}

static float *ring_plane(const Work *work, float *ring, int32_t y, int32_t plane)
{
    const int32_t row = CLAMP(y, 0, work->projection->view.height - 1) % ring_rows(work);
    return ROW(ring, row * RGBA_PLANES + plane, work->stride);
}

static void blur_plane(const Work *work, float *ring, int32_t y, int32_t plane, float *padded,
                       WeightedRow *terms, float *out)
{
    const int32_t width = work->projection->view.width;
    const int32_t reach = work->across.reach;
    for (int32_t i = 0; i < ring_rows(work); i++)
        terms[i] = (WeightedRow){ring_plane(work, ring, y + i - work->down.reach, plane),
                                 work->down.weights[i]};
    work->kernels->weigh_rows(padded + reach, 0, terms, ring_rows(work), width);

    for (int32_t i = 0; i < reach; i++) {
        padded[i] = padded[reach];
        padded[reach + width + i] = padded[reach + width - 1];
    }
    for (int32_t i = 0; i <= 2 * reach; i++)
        terms[i] = (WeightedRow){padded + i, work->across.weights[i]};
    work->kernels->weigh_rows(out, 0, terms, 2 * reach + 1, width);
}

static void project_rows(const void *context, int32_t job, void *scratch)
{
    const Work *work = context;
    const Projection *projection = work->projection;
    float *ring = scratch;
    float *blurred = ROW(ring, ring_rows(work) * RGBA_PLANES, work->stride);
    float *padded = ROW(blurred, RGBA_PLANES, work->stride);
    g_autofree WeightedRow *terms =
        g_new(WeightedRow, 2 * MAX(work->across.reach, work->down.reach) + 1);

    if (projection->picture.begin)
        projection->picture.begin(projection->picture.source, &projection->view,
                                  padded + work->stride);

    const int32_t first = job * work->rows_per_job;
    const int32_t height = projection->view.height;
    int32_t painted = MAX(0, first - work->down.reach);
    for (int32_t y = first; y < MIN(first + work->rows_per_job, height); y++) {
        for (; painted < MIN(y + work->down.reach + 1, height); painted++) {
            float *planes[RGBA_PLANES];
            for (int32_t i = 0; i < RGBA_PLANES; i++)
                planes[i] = ring_plane(work, ring, painted, i);
            projection->picture.paint_row(projection->picture.source, &projection->view, painted,
                                          planes, padded + work->stride);
        }
        const float *planes[RGBA_PLANES] = {NULL};
        for (int32_t i = 0; i < projection->planes; i++) {
            planes[i] = ROW(blurred, i, work->stride);
            blur_plane(work, ring, y, i, padded, terms, ROW(blurred, i, work->stride));
        }
        projection->take_row(projection->taker, y, planes);
    }
}

void lens_project(const Projection *projection, const SensorKernels *kernels, Workers *workers)
{
    const int32_t jobs = workers_threads(workers);
    Work work = {
        .projection = projection,
        .kernels = kernels,
        .across = gaussian_taps(projection->blur.across),
        .down = gaussian_taps(projection->blur.down),
        .rows_per_job = (projection->view.height + jobs - 1) / jobs,
    };
    work.stride = row_stride(projection->view.width + 2 * work.across.reach);
    workers_run(workers, project_rows, &work, jobs, scratch_bytes(&work));
    g_free(work.across.weights);
    g_free(work.down.weights);
}
