#include "sensor/lens/warp.h"

#include <math.h>
#include <string.h>

#include "support/rows.h"

/* A picture's scratch starts with this, and goes on with the ideal picture's own. */
typedef struct {
    _Alignas(64) int32_t next_row;
    _Alignas(64) float ring[];
} Scratch;

/* The rows of half pixels that one row of the sensor needs. */
typedef struct {
    int32_t first, end;
} Needed;

static float spline(float distance)
{
    const float outer = simd_max(1.5F - fabsf(distance), 0);
    const float inner = simd_max(0.5F - fabsf(distance), 0);
    return (outer * outer - 3 * inner * inner) / 2;
}

/* The two images lie half of the split to either side, which is the split itself in half pixels. */
void warp_find_taps(GatherTaps *taps, float split_px)
{
    *taps = (GatherTaps){.count = (int32_t)ceilf(3 + 2 * split_px), .lead = 1.5F + split_px};
    for (int32_t phase = 0; phase < GATHER_PHASES; phase++) {
        for (int32_t tap = 0; tap < taps->count; tap++) {
            const float distance = (float)(tap + 1) - (float)phase / GATHER_PHASES - taps->lead;
            taps->weights[phase][tap] =
                (spline(distance - split_px) + spline(distance + split_px)) / 2;
        }
    }
}

View warp_halved(const View *view, int32_t more_across, int32_t more_down)
{
    return (View){.width = 2 * (view->width + 2 * more_across),
                  .height = 2 * (view->height + 2 * more_down),
                  .origin = {view->origin.x - (float)more_across * view->pixel.x,
                             view->origin.y - (float)more_down * view->pixel.y},
                  .pixel = {view->pixel.x / 2, view->pixel.y / 2},
                  .oversampled = true};
}

static int32_t ring_stride(const Warp *warp)
{
    return rows_stride(warp->columns + GATHER_TAPS);
}

static float *ring_plane(const Warp *warp, Scratch *scratch, int32_t slot, int32_t plane)
{
    return ROW(scratch->ring, slot * RGB_PLANES + plane, ring_stride(warp));
}

static Point corner_of(const View *view)
{
    return (Point){(float)(view->width - 1) / 2, (float)(view->height - 1) / 2};
}

static Needed needed_rows(const Warp *warp, const View *view, int32_t y)
{
    float least = INFINITY;
    float most = -INFINITY;
    /* A row bends most and least where it is furthest from the axis, and nearest. */
    const float across = fabsf(warp->offset.x);
    for (int32_t i = 0; i < 4; i++) {
        const Point image = {i % 2 ? across + corner_of(view).x
                                   : simd_max(across - corner_of(view).x, 0),
                             warp->offset.y + (float)y - corner_of(view).y};
        const float row = 2 * lens_source_of(&warp->lens, image, i < 2 ? 0 : 2).y;
        least = simd_min(least, row);
        most = simd_max(most, row);
    }
    const float centre = warp->axis.y;
    const float reach = warp->down.lead + 2 + 2 * GATHER_TAPS * fabsf(warp->lens.distortion);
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
    float *planes[RGBA_PLANES] = {NULL};
    for (int32_t i = 0; i < RGB_PLANES; i++)
        planes[i] = ring_plane(warp, scratch, row % warp->ring_rows, i) + warp->mirrored_columns;
    warp->ideal.paint_row(warp->ideal.source, &warp->painted,
                          mirrored(row - warp->mirrored_rows, warp->painted.height), planes,
                          ring_plane(warp, scratch, warp->ring_rows, 0));
    const int32_t width = warp->painted.width;
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        for (int32_t x = 0; x < warp->mirrored_columns; x++) {
            planes[i][-1 - x] = planes[i][x];
            planes[i][width + x] = planes[i][width - 1 - x];
        }
    }
}

/* Taps of no weight reach into the padding, so that must hold numbers too. */
static void begin(const void *source, G_GNUC_UNUSED const View *view, float *floats)
{
    const Warp *warp = source;
    Scratch *scratch = (void *)floats;
    memset(scratch, 0,
           sizeof *scratch + rows_bytes(warp->ring_rows * RGB_PLANES, ring_stride(warp)));
    if (warp->ideal.begin)
        warp->ideal.begin(warp->ideal.source, &warp->painted,
                          ring_plane(warp, scratch, warp->ring_rows, 0));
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

    GatherSource ring = {.width = warp->columns,
                         .height = warp->rows,
                         .row_pitch = (ptrdiff_t)RGB_PLANES * ring_stride(warp),
                         .row_mask = warp->ring_rows - 1,
                         .axis = warp->axis,
                         .across = &warp->across,
                         .down = &warp->down};
    const Point first = {warp->offset.x - corner_of(view).x,
                         warp->offset.y + (float)y - corner_of(view).y};
    for (int32_t plane = 0; plane < RGB_PLANES; plane++) {
        ring.samples = ring_plane(warp, scratch, 0, plane);
        warp->kernels->gather_row(planes[plane], &ring, &warp->lens, plane, first, view->width);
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
    return (Point){most.x - corner.x + lens->split_px.x / 2 + 3,
                   most.y - corner.y + lens->split_px.y / 2 + 3};
}

/* The same for a view off the axis, whose source lies around `centre`. */
static Point overscan_off_axis_px(const Lens *lens, const View *view, Point offset, Point centre)
{
    const Point corner = corner_of(view);
    const float xs[] = {offset.x - corner.x,
                        simd_clamp(0, offset.x - corner.x, offset.x + corner.x),
                        offset.x + corner.x};
    const float ys[] = {offset.y - corner.y,
                        simd_clamp(0, offset.y - corner.y, offset.y + corner.y),
                        offset.y + corner.y};
    Point most = corner;
    for (int32_t i = 0; i < 3 * 3 * RGB_PLANES; i++) {
        const Point source = lens_source_of(lens, (Point){xs[i % 3], ys[i / 3 % 3]}, i / 9);
        most = (Point){simd_max(most.x, fabsf(source.x - centre.x)),
                       simd_max(most.y, fabsf(source.y - centre.y))};
    }
    return (Point){most.x - corner.x + lens->split_px.x / 2 + 3,
                   most.y - corner.y + lens->split_px.y / 2 + 3};
}

Picture warp_picture(Warp *warp, Picture ideal, const View *view, Point offset, const Lens *lens,
                     InstructionSet instructions)
{
    const Point moved = lens_displacement_px(lens, offset);
    const Point centre = {offset.x + moved.x, offset.y + moved.y};
    const bool is_centred = offset.x == 0 && offset.y == 0;
    const Point overscan =
        is_centred ? overscan_px(lens, view) : overscan_off_axis_px(lens, view, offset, centre);
    const int32_t across = (int32_t)overscan.x;
    const int32_t down = (int32_t)overscan.y;
    View whole = warp_halved(view, across, down);
    whole.origin.x += moved.x * view->pixel.x;
    whole.origin.y += moved.y * view->pixel.y;
    *warp = (Warp){
        .ideal = ideal,
        .lens = *lens,
        .kernels = lens_kernels(instructions),
        .painted = ideal.fills_view ? warp_halved(view, 0, 0) : whole,
        .mirrored_columns = ideal.fills_view ? 2 * across : 0,
        .mirrored_rows = ideal.fills_view ? 2 * down : 0,
        .columns = whole.width,
        .rows = whole.height,
        .ring_rows = 1,
        .offset = offset,
        .axis = {(float)(whole.width - 1) / 2 - 2 * centre.x,
                 (float)(whole.height - 1) / 2 - 2 * centre.y},
    };
    warp_find_taps(&warp->across, lens->split_px.x);
    warp_find_taps(&warp->down, lens->split_px.y);
    for (int32_t y = 0; y < view->height; y++) {
        const Needed needed = needed_rows(warp, view, y);
        while (warp->ring_rows < needed.end - needed.first)
            warp->ring_rows *= 2;
    }
    const size_t bytes =
        sizeof(Scratch) +
        rows_bytes(warp->ring_rows * RGB_PLANES + SCRATCH_VIEW_ROWS, ring_stride(warp));
    return (Picture){.begin = begin,
                     .paint_row = paint_row,
                     .source = warp,
                     .scratch_floats = bytes / sizeof(float) + ideal.scratch_floats};
}
