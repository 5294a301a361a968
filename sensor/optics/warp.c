#include "sensor/optics/warp.h"

#include <math.h>
#include <string.h>

#include "support/rows.h"

/* A picture's scratch starts with this, and goes on with the ring of rows, one painted row, and the
 * ideal picture's own scratch. */
typedef struct {
    int32_t next_row;
    float padding[WARP_BLOCK - 1];
    float ring[];
} Scratch;

/* The rows of half pixels that one row of the sensor needs. */
typedef struct {
    int32_t first, end;
} Needed;

static int32_t half_stride(const Warp *warp)
{
    return rows_stride(warp->pairs) + WARP_BLOCK;
}

static float *ring_half(const Warp *warp, Scratch *scratch, int32_t row, int32_t plane,
                        int32_t half)
{
    return ROW(scratch->ring, (row * warp->planes + plane) * 2 + half, half_stride(warp));
}

static float *painted_plane(const Warp *warp, Scratch *scratch, int32_t plane)
{
    return ROW(ring_half(warp, scratch, warp->ring_rows, 0, 0), plane,
               rows_stride(warp->painted.width));
}

static Point corner_of(const View *view)
{
    return (Point){(float)(view->width - 1) / 2, (float)(view->height - 1) / 2};
}

static Needed needed_rows(const Warp *warp, const View *view, int32_t y)
{
    float least = INFINITY;
    float most = -INFINITY;
    for (int32_t i = 0; i < 4; i++) {
        const Point image = {i % 2 ? corner_of(view).x : 0, (float)y - corner_of(view).y};
        const float row = 2 * lens_source_of(&warp->lens, image, i < 2 ? 0 : 2).y;
        least = simd_min(least, row);
        most = simd_max(most, row);
    }
    const float centre = (float)(warp->rows - 1) / 2;
    const float reach = 2 + warp->lens.split_px.y;
    return (Needed){MAX((int32_t)(centre + least - reach), 0),
                    MIN((int32_t)(centre + most + reach) + 1, warp->rows)};
}

static int32_t mirrored(int32_t index, int32_t count)
{
    if (index < 0)
        return -1 - index;
    return index < count ? index : 2 * count - 1 - index;
}

static void keep_row(const Warp *warp, Scratch *scratch, int32_t row)
{
    float *planes[RGBA_PLANES];
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        planes[i] = painted_plane(warp, scratch, i);
    warp->ideal.paint_row(warp->ideal.source, &warp->painted,
                          mirrored(row - warp->mirrored_rows, warp->painted.height), planes,
                          painted_plane(warp, scratch, RGBA_PLANES));

    const ptrdiff_t pairs = warp->painted.width / 2;
    for (int32_t i = 0; i < warp->planes; i++) {
        const float *samples = planes[i];
        float *even = ring_half(warp, scratch, row % warp->ring_rows, i, 0) + warp->mirrored_pairs;
        float *odd = even + half_stride(warp);
        INDEPENDENT_ITERATIONS
        for (ptrdiff_t x = 0; x < pairs; x++) {
            even[x] = samples[2 * x];
            odd[x] = samples[2 * x + 1];
        }
        for (ptrdiff_t x = 0; x < warp->mirrored_pairs; x++) {
            even[-1 - x] = odd[x];
            odd[-1 - x] = even[x];
            even[pairs + x] = odd[pairs - 1 - x];
            odd[pairs + x] = even[pairs - 1 - x];
        }
    }
}

/* A block's loads reach into the padding, with a weight of zero. So that must hold numbers. */
static void begin(const void *source, G_GNUC_UNUSED const View *view, float *floats)
{
    const Warp *warp = source;
    Scratch *scratch = (void *)floats;
    memset(scratch, 0, (size_t)(painted_plane(warp, scratch, 0) - floats) * sizeof(float));
    if (warp->ideal.begin)
        warp->ideal.begin(warp->ideal.source, &warp->painted,
                          painted_plane(warp, scratch, RGBA_PLANES));
}

static void paint_row(const void *source, const View *view, int32_t y,
                      float *const planes[RGBA_PLANES], float *floats)
{
    const Warp *warp = source;
    Scratch *scratch = (void *)floats;
    const Needed needed = needed_rows(warp, view, y);
    for (int32_t row = MAX(scratch->next_row, needed.first); row < needed.end; row++)
        keep_row(warp, scratch, row);
    scratch->next_row = needed.end;

    WarpSource ring = {.width = warp->pairs,
                       .height = needed.end,
                       .row_pitch = (ptrdiff_t)warp->planes * 2 * half_stride(warp),
                       .ring_rows = warp->ring_rows,
                       .odd_offset = half_stride(warp),
                       .centre = {(float)warp->pairs - 0.5F, (float)(warp->rows - 1) / 2}};
    WarpedRow row = {.lens = &warp->lens,
                     .first = {-corner_of(view).x, (float)y - corner_of(view).y}};
    for (; row.plane < warp->planes; row.plane++) {
        ring.samples = ring_half(warp, scratch, 0, row.plane, 0);
        warp->kernels->warp_row(planes[row.plane], &ring, &row, view->width);
    }
}

/* Barrel distortion needs most at the corners, and pincushion at the middle of the edges. */
static Point overscan_px(const Lens *lens, const View *view)
{
    const Point corner = corner_of(view);
    Point most = corner;
    for (int32_t plane = 0; plane < RGB_PLANES; plane++) {
        const Point source = lens_source_of(lens, corner, plane);
        const float scale = lens_plane_scale(lens, plane);
        most = (Point){simd_max(most.x, simd_max(source.x, corner.x * scale)),
                       simd_max(most.y, simd_max(source.y, corner.y * scale))};
    }
    return (Point){most.x - corner.x + lens->split_px.x / 2 + 2,
                   most.y - corner.y + lens->split_px.y / 2 + 2};
}

Picture warp_picture(Warp *warp, Picture ideal, const View *view, const Lens *lens, int32_t planes,
                     InstructionSet instructions)
{
    if (!lens_bends(lens) && lens->split_px.x == 0)
        return ideal;
    const int32_t across = (int32_t)overscan_px(lens, view).x;
    const int32_t down = (int32_t)overscan_px(lens, view).y;
    const int32_t drawn_across = ideal.fills_view ? 0 : across;
    const int32_t drawn_down = ideal.fills_view ? 0 : down;
    *warp = (Warp){
        .ideal = ideal,
        .lens = *lens,
        .planes = planes,
        .kernels = optics_kernels(instructions),
        .painted = {.width = 2 * (view->width + 2 * drawn_across),
                    .height = 2 * (view->height + 2 * drawn_down),
                    .origin = {view->origin.x - (float)drawn_across * view->pixel.x,
                               view->origin.y - (float)drawn_down * view->pixel.y},
                    .pixel = {view->pixel.x / 2, view->pixel.y / 2},
                    .oversampled = true},
        .mirrored_pairs = across - drawn_across,
        .mirrored_rows = 2 * (down - drawn_down),
        .pairs = view->width + 2 * across,
        .rows = 2 * (view->height + 2 * down),
    };
    for (int32_t y = 0; y < view->height; y++) {
        const Needed needed = needed_rows(warp, view, y);
        warp->ring_rows = MAX(warp->ring_rows, needed.end - needed.first);
    }
    const size_t bytes =
        sizeof(Scratch) + rows_bytes(warp->ring_rows * planes * 2, half_stride(warp)) +
        rows_bytes(RGBA_PLANES + SCRATCH_VIEW_ROWS, rows_stride(warp->painted.width));
    return (Picture){.begin = begin,
                     .paint_row = paint_row,
                     .source = warp,
                     .scratch_floats = bytes / sizeof(float) + ideal.scratch_floats};
}
