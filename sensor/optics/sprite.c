#include "sensor/optics/sprite.h"

#include <math.h>
#include <string.h>

#include "support/portable_math.h"

enum { SPIN_POSITIONS = 1536, SPIN_ANGLE = 0, SPIN_SPREAD = 1 };
/* A flash is placed to within one of these parts of a position. */
enum { PARTS_PER_POSITION = 4 };
enum { SLICES_PER_FLICKER = 32, MOST_FLICKER_SLICES = 16384 };

/* Each plane's row starts with this many zeros. So a slide over as many positions can be one
 * weighted sum of shifted copies, for all four planes at once. */
enum { MARGIN = 8 };

static float *plane_row(const Sprite *sprite, int32_t plane, int32_t row)
{
    return ROW(sprite->planes, row * RGBA_PLANES + plane, sprite->pitch) + MARGIN;
}

static Rectangle blurred_area(const Shape *bounds, const View *view, Blur blur)
{
    const float x = (bounds->centre.x - view->origin.x) / view->pixel.x;
    const float y = (bounds->centre.y - view->origin.y) / view->pixel.y;
    const float across = bounds->reach.x / view->pixel.x + (float)lens_reach(blur.across) + 1;
    const float down = bounds->reach.y / view->pixel.y + (float)lens_reach(blur.down) + 1;
    const int32_t left = (int32_t)floorf(x - across);
    const int32_t top = MAX(0, (int32_t)floorf(y - down));
    return (Rectangle){left, top, (int32_t)ceilf(x + across) - left,
                       MIN((int32_t)ceilf(y + down), view->height) - top};
}

/* Finds each pixel's angle about the centre, and the arc that it averages. The pixel's aperture
 * and the lens's blur are taken together as one box filter with their variance. */
static void find_angles(const Sprite *sprite, const View *view, Point centre, Blur blur)
{
    const double box_x = view->pixel.x * sqrt(1 + 12 * blur.across);
    const double box_y = view->pixel.y * sqrt(1 + 12 * blur.down);
    for (int32_t y = 0; y < view->height; y++) {
        const double dy = view->origin.y + (y + 0.5) * view->pixel.y - centre.y + 1e-3;
        for (int32_t x = 0; x < view->width; x++) {
            const double dx = view->origin.x + (x + 0.5) * view->pixel.x - centre.x;
            const double turns = sqrt(dy * box_x * dy * box_x + dx * box_y * dx * box_y) /
                                 (2 * PI * (dx * dx + dy * dy));
            plane_row(sprite, SPIN_ANGLE, y)[x] = (float)(portable_atan2(dy, dx) * SPIN_POSITIONS);
            plane_row(sprite, SPIN_SPREAD, y)[x] = (float)(fmin(turns, 0.99) / 2 * SPIN_POSITIONS);
        }
    }
}

void sprite_init(Sprite *sprite, const Motion *motion, const View *view, Blur blur,
                 const SensorKernels *kernels, Workers *workers)
{
    const Shape bounds = drawing_bounds(motion->drawing);
    const Rectangle area = blurred_area(&bounds, view, blur);
    *sprite = (Sprite){
        .kind = motion->kind,
        .bright = motion->bright,
        .sectors = motion->sectors,
        .sector_count = motion->sector_count,
        .view_width = view->width,
        .area = area,
        .planes = rows_new(area.height * RGBA_PLANES + 1, rows_stride(MARGIN + area.width)),
        .pitch = rows_stride(MARGIN + area.width),
    };
    const Projection projection = {
        .picture = drawing_picture(motion->drawing),
        .view = {area.width,
                 area.height,
                 {view->origin.x + (float)area.x * view->pixel.x,
                  view->origin.y + (float)area.y * view->pixel.y},
                 view->pixel},
        .blur = blur,
        .planes = RGBA_PLANES,
        .image = plane_row(sprite, 0, 0),
        .stride = sprite->pitch,
    };
    lens_project(&projection, kernels, workers);

    if (motion->kind == MOTION_SLIDE) {
        /* The cycle is set by the unblurred width, so that focusing does not move the sprite. */
        sprite->positions = view->width + (int32_t)ceilf(3 * bounds.reach.x / view->pixel.x);
        sprite->period_ns = llround(1e9 * sprite->positions * view->pixel.x / motion->speed);
        return;
    }
    sprite->positions = SPIN_POSITIONS;
    sprite->period_ns = llround(1e9 / motion->speed);
    find_angles(sprite, &projection.view, bounds.centre, blur);
}

double sprite_position(const Sprite *sprite, const Light *light, Ticks time)
{
    const int64_t into_cycle_ns =
        clock_floor_mod(timebase_ns(&light->timebase, time), sprite->period_ns);
    return (double)into_cycle_ns * sprite->positions / (double)sprite->period_ns;
}

double sprite_positions_per_tick(const Sprite *sprite, const Light *light)
{
    return clock_duration_s(light->timebase.rate, 1) * 1e9 * sprite->positions /
           (double)sprite->period_ns;
}

/* Blurs a spin's colours over its positions, and stores running sums of them by angle. The sum
 * over any arc is then a difference of two. Alpha holds the sums of the exposure. */
static void blur_profile(const Sprite *sprite, MotionBlur *blur)
{
    blur->running_sums = g_new0(float, (gsize)(SPIN_POSITIONS + 1) * RGBA_PLANES);
    double sums[RGBA_PLANES] = {0};
    for (int32_t angle = 0; angle < SPIN_POSITIONS; angle++) {
        for (int32_t tap = 0; tap < blur->count; tap++) {
            const int32_t from = (angle - blur->first - tap + 2 * SPIN_POSITIONS) % SPIN_POSITIONS;
            const Rgb colour = sprite->sectors[from * sprite->sector_count / SPIN_POSITIONS];
            for (int32_t i = 0; i < RGB_PLANES; i++)
                sums[i] += blur->weights[tap] * colour.v[i];
            sums[ALPHA] += blur->weights[tap];
        }
        for (int32_t i = 0; i < RGBA_PLANES; i++)
            ROW(blur->running_sums, angle + 1, RGBA_PLANES)[i] = (float)sums[i];
    }
}

MotionBlur sprite_at_rest(const Sprite *sprite, int32_t position)
{
    MotionBlur blur = {.first = position, .count = 1, .weights = g_new(float, 1)};
    blur.weights[0] = 1;
    if (sprite->kind == MOTION_SPIN)
        blur_profile(sprite, &blur);
    return blur;
}

/* The centroid of the light in a slice of time, from 0 to 1, if the light changes linearly. */
static double light_centre(const Light *light, Window slice, double exposure)
{
    const Ticks half = (slice.end - slice.start) / 2;
    if (light->mains_millihertz == 0 || half == 0 || exposure <= 0)
        return 0.5;
    const double early = light_exposure(light, (Window){slice.start, slice.start + half});
    const double late = light_exposure(light, (Window){slice.end - half, slice.end});
    return 0.5 + (late - early) / exposure / 3;
}

static Ticks longest_slice(const Light *light, Window window)
{
    const Ticks whole = window.end - window.start;
    const double slices = light_flicker_turns(light, whole) * SLICES_PER_FLICKER;
    return (Ticks)((double)whole / CLAMP(slices, 1, MOST_FLICKER_SLICES)) + 1;
}

MotionBlur sprite_motion_blur(const Sprite *sprite, const Light *light, Window window)
{
    const double position = sprite_position(sprite, light, window.start);
    const double start = position - floor(position);
    const double per_tick = sprite_positions_per_tick(sprite, light);
    const double travel = start + (double)(window.end - window.start) * per_tick;
    MotionBlur blur = {.first = (int32_t)position,
                       .count = (int32_t)fmin(travel + 2, sprite->positions)};
    blur.weights = g_new0(float, blur.count);

    const Ticks longest = longest_slice(light, window);
    Window slice = {window.start, window.start};
    for (int64_t part = (int64_t)(start * PARTS_PER_POSITION); slice.end < window.end;) {
        const int64_t tap = part / PARTS_PER_POSITION;
        const Ticks part_end =
            window.start +
            (Ticks)ceil(((double)(part + 1) / PARTS_PER_POSITION - start) / per_tick);
        slice = (Window){slice.end, MIN(MIN(window.end, part_end), slice.end + longest)};
        part += slice.end == part_end;

        const double exposure = light_exposure(light, slice);
        const double centre =
            (double)(slice.start - window.start) +
            (double)(slice.end - slice.start) * light_centre(light, slice, exposure);
        const double share = fmin(start + centre * per_tick - (double)tap, 1);
        blur.weights[tap % blur.count] += (float)(exposure * (1 - share));
        blur.weights[(tap + 1) % blur.count] += (float)(exposure * share);
    }
    if (sprite->kind == MOTION_SPIN)
        blur_profile(sprite, &blur);
    return blur;
}

void sprite_blur_clear(MotionBlur *blur)
{
    g_clear_pointer(&blur->weights, g_free);
    g_clear_pointer(&blur->running_sums, g_free);
}

static int32_t slid_left_edge(const Sprite *sprite, int32_t position)
{
    /* It jumps back while it is out of sight, halfway between leaving and returning. */
    const int32_t leftmost = (sprite->view_width - sprite->positions - sprite->area.width) / 2;
    return leftmost +
           (int32_t)clock_floor_mod(sprite->area.x + position - leftmost, sprite->positions);
}

static Columns visible_columns(const Sprite *sprite, int32_t left)
{
    return (Columns){MAX(left, 0), MIN(left + sprite->area.width, sprite->view_width)};
}

static SpriteRow short_slide_row(const Sprite *sprite, const MotionBlur *blur, int32_t left,
                                 int32_t row, const SensorKernels *kernels, float *scratch)
{
    SpriteRow made = {.columns = {MAX(left, 0), MIN(left + sprite->area.width + blur->count - 1,
                                                    sprite->view_width)}};
    if (made.columns.first >= made.columns.end)
        return (SpriteRow){0};
    WeightedRow taps[MARGIN];
    for (int32_t tap = 0; tap < blur->count; tap++)
        taps[tap] = (WeightedRow){plane_row(sprite, 0, row) - tap, blur->weights[tap]};
    kernels->weigh_rows(scratch, 0, taps, blur->count, RGBA_PLANES * sprite->pitch);
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        made.planes[i] = ROW(scratch, i, sprite->pitch) + (made.columns.first - left);
    return made;
}

static Columns slide_row(const Sprite *sprite, const MotionBlur *blur, int32_t row,
                         const SensorKernels *kernels, float *const planes[RGBA_PLANES])
{
    Columns all = {sprite->view_width, 0};
    for (int32_t tap = 0; tap < blur->count; tap++) {
        const Columns seen = visible_columns(sprite, slid_left_edge(sprite, blur->first + tap));
        if (seen.first < seen.end)
            all = (Columns){MIN(all.first, seen.first), MAX(all.end, seen.end)};
    }
    if (all.first >= all.end)
        return (Columns){0, 0};

    for (int32_t i = 0; i < RGBA_PLANES; i++)
        memset(planes[i] + all.first, 0, rows_bytes(1, all.end - all.first));
    for (int32_t tap = 0; tap < blur->count; tap++) {
        const int32_t left = slid_left_edge(sprite, blur->first + tap);
        const Columns seen = visible_columns(sprite, left);
        for (int32_t i = 0; i < RGBA_PLANES && seen.first < seen.end; i++) {
            const WeightedRow source = {plane_row(sprite, i, row) + (seen.first - left),
                                        blur->weights[tap]};
            kernels->add_row(planes[i] + seen.first, source, seen.end - seen.first);
        }
    }
    return all;
}

static void sum_up_to(const MotionBlur *blur, float angle, float sums[RGBA_PLANES])
{
    const int32_t whole = (int32_t)(angle + SPIN_POSITIONS);
    const int32_t laps = whole / SPIN_POSITIONS - 1;
    const float share = angle - (float)(whole - SPIN_POSITIONS);
    const float *below = ROW(blur->running_sums, whole % SPIN_POSITIONS, RGBA_PLANES);
    const float *lap = ROW(blur->running_sums, SPIN_POSITIONS, RGBA_PLANES);
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        sums[i] = below[i] + share * (below[RGBA_PLANES + i] - below[i]) + (float)laps * lap[i];
}

static Columns spin_row(const Sprite *sprite, const MotionBlur *blur, int32_t row,
                        float *const planes[RGBA_PLANES])
{
    const Columns seen = visible_columns(sprite, sprite->area.x);
    for (int32_t x = seen.first; x < seen.end; x++) {
        const float angle = plane_row(sprite, SPIN_ANGLE, row)[x - sprite->area.x];
        const float spread = plane_row(sprite, SPIN_SPREAD, row)[x - sprite->area.x];
        const float scale = plane_row(sprite, ALPHA, row)[x - sprite->area.x] / (2 * spread);
        float before[RGBA_PLANES];
        float after[RGBA_PLANES];
        sum_up_to(blur, angle - spread, before);
        sum_up_to(blur, angle + spread, after);
        for (int32_t i = 0; i < RGBA_PLANES; i++)
            planes[i][x] = (after[i] - before[i]) * scale;
    }
    return seen;
}

SpriteRow sprite_row(const Sprite *sprite, const MotionBlur *blur, int32_t y,
                     const SensorKernels *kernels, float *scratch)
{
    const int32_t row = y - sprite->area.y;
    if (row < 0 || row >= sprite->area.height)
        return (SpriteRow){0};
    if (sprite->kind == MOTION_SLIDE && blur->count <= MARGIN &&
        sprite->pitch <= sprite->view_width) {
        const int32_t left = slid_left_edge(sprite, blur->first);
        if (slid_left_edge(sprite, blur->first + blur->count - 1) >= left)
            return short_slide_row(sprite, blur, left, row, kernels, scratch);
    }

    float *planes[RGBA_PLANES];
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        planes[i] = ROW(scratch, i, sprite->view_width);
    SpriteRow made = {.columns = sprite->kind == MOTION_SLIDE
                                     ? slide_row(sprite, blur, row, kernels, planes)
                                     : spin_row(sprite, blur, row, planes)};
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        made.planes[i] = planes[i] + made.columns.first;
    return made;
}
