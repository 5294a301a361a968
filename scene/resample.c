#include "scene/resample.h"

#include <math.h>
#include <string.h>

#include "support/rows.h"

/* The part of the photo's width or height that one pixel of the view averages. */
typedef struct {
    double from, to;
    int32_t first, end;
} Footprint;

/* How the photo lies along one side of the view. */
typedef struct {
    int32_t samples; /* of the photo */
    int32_t pixels,
        offset; /* of the view's size that span the sensor, and that lie before the view */
    double samples_per_pixel;
    double size;       /* of a footprint, in samples */
    double centre;     /* the place in the photo that lies on the sensor's centre */
    bool has_surround; /* black lies around the photo. Without that, its edge goes on */
} Axis;

/* How the photo lies on the view, and the scratch that serves every row. */
typedef struct {
    Axis across, down;
    int32_t taps; /* samples for each pixel, rounded up to a multiple of QUAD */
    float *sums[RGB_PLANES];
    /* The row of the photo that two rows of the view share, in linear light, and its number. */
    float *shared[RGB_PLANES];
    int32_t *shared_row;
    int32_t *first_columns;
    float *weights; /* `taps` for each pixel */
} Fit;

/* A whole pixel's footprint is at least one sample wide, which makes enlarging bilinear. A half
 * pixel's leaves out as much variance as the later filter adds. */
static double footprint_size(double samples_per_pixel, const View *view)
{
    if (!view->oversampled)
        return MAX(samples_per_pixel, 1);
    const double whole = MAX(2 * samples_per_pixel, 1);
    return sqrt(whole * whole - 3 * samples_per_pixel * samples_per_pixel);
}

static Footprint footprint(const Axis *axis, int32_t pixel)
{
    const double place =
        axis->centre + (axis->offset + pixel + 0.5 - axis->pixels / 2.0) * axis->samples_per_pixel;
    const double middle = axis->has_surround ? place : CLAMP(place, 0, axis->samples);
    const double from = CLAMP(middle - axis->size / 2, 0, axis->samples);
    const double to = CLAMP(middle + axis->size / 2, 0, axis->samples);
    return (Footprint){from, to, (int32_t)from, (int32_t)to + ((int32_t)to < to)};
}

static float share_of(Footprint print, int32_t sample)
{
    const double inside = MIN(print.to, sample + 1) - MAX(print.from, sample);
    return inside > 0 ? (float)(inside / (print.to - print.from)) : 0;
}

static int32_t sums_stride(const Photo *photo)
{
    return rows_stride(photo->width + QUAD);
}

static Fit fit_of(const Photo *photo, const View *view, float *scratch)
{
    const Placement *placement = &photo->placement;
    const View *sensor = &placement->sensor;
    const int32_t scale = view->oversampled ? 2 : 1;
    Fit fit = {.across = {photo->width, scale * sensor->width,
                          (int32_t)lroundf((view->origin.x - sensor->origin.x) / view->pixel.x),
                          .centre = photo->width / 2.0},
               .down = {photo->height, scale * sensor->height,
                        (int32_t)lroundf((view->origin.y - sensor->origin.y) / view->pixel.y),
                        .centre = photo->height / 2.0}};
    const double rows_per_unit =
        fmin(photo->width * photo->pixel_aspect / ((double)fit.across.pixels * view->pixel.x),
             photo->height / ((double)fit.down.pixels * view->pixel.y));
    fit.across.samples_per_pixel = rows_per_unit * view->pixel.x / photo->pixel_aspect;
    fit.down.samples_per_pixel = rows_per_unit * view->pixel.y;
    if (placement->one_to_one) {
        fit.across.samples_per_pixel = fit.down.samples_per_pixel = 1.0 / scale;
        fit.across.has_surround = fit.down.has_surround = true;
        fit.across.centre = sensor->width / 2.0 - placement->left;
        fit.down.centre = sensor->height / 2.0 - placement->top;
    }
    fit.across.size = footprint_size(fit.across.samples_per_pixel, view);
    fit.down.size = footprint_size(fit.down.samples_per_pixel, view);
    fit.taps =
        (MIN((int32_t)fit.across.samples_per_pixel + 2, photo->width) + QUAD - 1) / QUAD * QUAD;
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        fit.sums[i] = ROW(scratch, i, sums_stride(photo));
        fit.shared[i] = ROW(scratch, RGB_PLANES + i, sums_stride(photo));
    }
    fit.shared_row = (void *)ROW(scratch, 2 * RGB_PLANES, sums_stride(photo));
    float *tables = ROW(scratch, 2 * RGB_PLANES, sums_stride(photo)) + ROW_ALIGNMENT;
    fit.first_columns = (void *)tables;
    fit.weights = tables + rows_stride(view->width);
    return fit;
}

static void find_weights(const void *source, const View *view, float *scratch)
{
    const Photo *photo = source;
    const Fit fit = fit_of(photo, view, scratch);
    *fit.shared_row = -1;
    for (int32_t x = 0; x < view->width + (-view->width & (QUAD - 1)); x++) {
        const Footprint columns = footprint(&fit.across, MIN(x, view->width - 1));
        fit.first_columns[x] = MIN(columns.first, sums_stride(photo) - fit.taps);
        for (int32_t i = 0; i < fit.taps; i++)
            ROW(fit.weights, x, fit.taps)[i] = share_of(columns, fit.first_columns[x] + i);
    }
}

IN_LINE void sum_across(const Fit *given, int32_t taps, int32_t width,
                        float *const planes[RGBA_PLANES])
{
    const Fit fit = *given;
    for (int32_t x = 0; x < width; x += QUAD) {
        Quad sums[RGB_PLANES][QUAD];
        for (int32_t pixel = 0; pixel < QUAD; pixel++) {
            const Quad *weights = (void *)ROW(fit.weights, x + pixel, taps);
            for (int32_t i = 0; i < RGB_PLANES; i++) {
                const Quad *samples = (void *)(fit.sums[i] + fit.first_columns[x + pixel]);
                sums[i][pixel] = weights[0] * samples[0];
                for (int32_t quad = 1; quad < taps / QUAD; quad++)
                    sums[i][pixel] += weights[quad] * samples[quad];
            }
        }
        for (int32_t i = 0; i < RGB_PLANES; i++)
            *(Quad *)(planes[i] + x) = simd_sum_each(sums[i]);
    }
}

/* Sums the rows of a footprint into `fit->sums`. Turning video into light is the dearest step, so
 * the row that the next footprint starts with is kept. */
static void sum_down(const Photo *photo, const Fit *fit, int32_t width, Footprint rows)
{
    const int32_t first = footprint(&fit->across, 0).first;
    const int32_t end = footprint(&fit->across, width - 1).end;
    const int32_t left = fit->first_columns[0];
    const int32_t count = fit->first_columns[width - 1] + fit->taps - left;
    const bool shares = photo->type == SAMPLES_I420 && photo->highlight_boost <= 1;
    const bool has_first = rows.first < rows.end && rows.first == *fit->shared_row && left == first;
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        memset(fit->sums[i] + (has_first ? end : left), 0,
               rows_bytes(1, left + count - (has_first ? end : left)));
        if (has_first)
            photo->kernels->weigh_light(fit->sums[i] + left, fit->shared[i] + left,
                                        share_of(rows, rows.first), end - left);
    }
    for (int32_t row = rows.first + has_first; row < rows.end; row++) {
        if (shares && row == rows.end - 1) {
            photo_add_i420_row(photo, row, first, end, share_of(rows, row), fit->sums, fit->shared);
            *fit->shared_row = row;
        } else {
            photo_add_row(photo, row, first, end, share_of(rows, row), fit->sums);
        }
    }
}

static void paint_row(const void *source, const View *view, int32_t y,
                      float *const planes[RGBA_PLANES], float *scratch)
{
    const Photo *photo = source;
    const Fit fit = fit_of(photo, view, scratch);
    sum_down(photo, &fit, view->width, footprint(&fit.down, y));

    /* A constant count lets the compiler drop the inner loop. QUAD serves up to 1080 lines. */
    if (fit.taps == QUAD)
        sum_across(&fit, QUAD, view->width, planes);
    else
        sum_across(&fit, fit.taps, view->width, planes);
    for (int32_t x = 0; planes[ALPHA] && x < view->width; x++)
        planes[ALPHA][x] = 1;
}

Picture resample_picture(const Photo *photo)
{
    /* Beside the sums and the shared row, the weights need at most two rows of the photo and five
     * of the view. Every picture gets the latter. */
    return (Picture){.begin = find_weights,
                     .paint_row = paint_row,
                     .source = photo,
                     .scratch_floats =
                         (size_t)sums_stride(photo) * (2 * RGB_PLANES + 2) + ROW_ALIGNMENT,
                     .fills_view = !photo->placement.one_to_one};
}
