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

/* A lens that bends gets an image this much wider than its distortion needs, for lateral colour. */
enum { FRINGE_PX = 12 };

/* The levels lie one below the other, so level n's rows start at n times the sprite's height. */
static float *plane_row(const Sprite *sprite, int32_t plane, int32_t row)
{
    return ROW(sprite->planes, row * RGBA_PLANES + plane, sprite->pitch) + MARGIN;
}

static Rectangle blurred_area(const Shape *bounds, const View *view, const Lens *lens)
{
    const Blur blur = lens_level_blur(lens, lens_blur_levels(lens) - 1);
    const float x = (bounds->centre.x - view->origin.x) / view->pixel.x;
    const float y = (bounds->centre.y - view->origin.y) / view->pixel.y;
    const float across =
        bounds->reach.x / view->pixel.x + (float)lens_reach(blur.across) + 1 + lens->split_px.x / 2;
    const float down =
        bounds->reach.y / view->pixel.y + (float)lens_reach(blur.down) + 1 + lens->split_px.y / 2;
    const int32_t left = (int32_t)floorf(x - across);
    const int32_t top = MAX(0, (int32_t)floorf(y - down));
    return (Rectangle){left, top, (int32_t)ceilf(x + across) - left,
                       MIN((int32_t)ceilf(y + down), view->height) - top};
}

/* Finds each pixel's angle about the centre, and the arc that it averages. The pixel's aperture,
 * the blur and the low-pass filter are taken together as one box filter with their variance. */
static void find_angles(const Sprite *sprite, const View *view, Point centre, int32_t level)
{
    const Blur blur = lens_level_blur(&sprite->lens, level);
    const Point split = sprite->lens.split_px;
    const double box_x = view->pixel.x * sqrt(1 + 12 * blur.across + 3 * split.x * split.x);
    const double box_y = view->pixel.y * sqrt(1 + 12 * blur.down + 3 * split.y * split.y);
    for (int32_t y = 0; y < view->height; y++) {
        const double dy = view->origin.y + (y + 0.5) * view->pixel.y - centre.y + 1e-3;
        for (int32_t x = 0; x < view->width; x++) {
            const double dx = view->origin.x + (x + 0.5) * view->pixel.x - centre.x;
            const double turns = sqrt(dy * box_x * dy * box_x + dx * box_y * dx * box_y) /
                                 (2 * PI * (dx * dx + dy * dy));
            plane_row(sprite, SPIN_ANGLE, level * view->height + y)[x] =
                (float)(portable_atan2(dy, dx) * SPIN_POSITIONS);
            plane_row(sprite, SPIN_SPREAD, level * view->height + y)[x] =
                (float)(fmin(turns, 0.99) / 2 * SPIN_POSITIONS);
        }
    }
}

/* Distortion alone decides this, so that a sprite has the same cycle in the truth. */
static Point overscan_px(const Lens *lens, const View *view)
{
    const Point corner = {(float)view->width / 2, (float)view->height / 2};
    const Point source = lens_source_of(lens, corner, ALPHA);
    return (Point){ceilf(simd_max(source.x - corner.x, 0)),
                   ceilf(simd_max(source.y - corner.y, 0))};
}

static Rectangle touched_rows(const Sprite *sprite)
{
    const Rectangle view = sprite->view;
    if (!lens_bends(&sprite->lens))
        return sprite->drawn;
    float least = INFINITY;
    float most = -INFINITY;
    for (int32_t i = 0; i < 4; i++) {
        const int32_t edge = sprite->drawn.y - view.y + i % 2 * sprite->drawn.height;
        const Point source = {i < 2 ? 0 : (float)sprite->image_width / 2,
                              (float)edge - (float)view.height / 2};
        const float y = lens_image_of(&sprite->lens, source).y + (float)view.height / 2;
        least = simd_min(least, y);
        most = simd_max(most, y);
    }
    const int32_t fringe = 2 + (int32_t)(fabsf(sprite->lens.red_growth) * (float)view.height);
    const int32_t top = CLAMP((int32_t)least - fringe, 0, view.height);
    return (Rectangle){.y = top, .height = CLAMP((int32_t)most + fringe, top, view.height) - top};
}

static View part_of(const View *view, Rectangle part)
{
    return (View){.width = part.width,
                  .height = part.height,
                  .origin = {view->origin.x + (float)part.x * view->pixel.x,
                             view->origin.y + (float)part.y * view->pixel.y},
                  .pixel = view->pixel};
}

void sprite_init(Sprite *sprite, const Motion *motion, const View *view, const Lens *lens,
                 InstructionSet instructions, Workers *workers)
{
    const Point overscan = overscan_px(lens, view);
    const int32_t fringe = lens_bends(lens) ? FRINGE_PX : 0;
    const Rectangle inner = {(int32_t)overscan.x + fringe, (int32_t)overscan.y + fringe,
                             view->width, view->height};
    const View image = part_of(view, (Rectangle){-inner.x, -inner.y, inner.width + 2 * inner.x,
                                                 inner.height + 2 * inner.y});
    const Shape bounds = drawing_bounds(motion->drawing);
    const Rectangle drawn = blurred_area(&bounds, &image, lens);
    const int32_t levels = lens_blur_levels(lens);
    *sprite = (Sprite){
        .kind = motion->kind,
        .bright = motion->bright,
        .lens = *lens,
        .sectors = motion->sectors,
        .sector_count = motion->sector_count,
        .view = inner,
        .image_width = image.width,
        .drawn = drawn,
        .planes =
            rows_new(levels * drawn.height * RGBA_PLANES + 1, rows_stride(MARGIN + drawn.width)),
        .pitch = rows_stride(MARGIN + drawn.width),
    };
    sprite->area = touched_rows(sprite);
    for (int32_t level = 0; level < levels; level++) {
        const Projection projection = {
            .picture = drawing_picture(motion->drawing),
            .view = part_of(&image, drawn),
            .lens = {.blur = lens_level_blur(lens, level), .split_px = lens->split_px},
            .planes = RGBA_PLANES,
            .image = plane_row(sprite, 0, level * drawn.height),
            .stride = sprite->pitch,
        };
        projection_run(&projection, instructions, workers);
        if (motion->kind == MOTION_SPIN)
            find_angles(sprite, &projection.view, bounds.centre, level);
    }

    if (motion->kind == MOTION_SLIDE) {
        /* The cycle is set by the unblurred width, so that focusing does not move the sprite. */
        sprite->positions =
            image.width - 2 * fringe + (int32_t)ceilf(3 * bounds.reach.x / view->pixel.x);
        sprite->period_ns = llround(1e9 * sprite->positions * view->pixel.x / motion->speed);
        return;
    }
    sprite->positions = SPIN_POSITIONS;
    sprite->period_ns = llround(1e9 / motion->speed);
}

Vector3 sprite_mean_change(const Sprite *sprite, Vector3 behind)
{
    double sums[RGBA_PLANES] = {0};
    for (int32_t i = 0; i < sprite->drawn.height * RGBA_PLANES; i++) {
        for (int32_t x = 0; x < sprite->drawn.width; x++)
            sums[i % RGBA_PLANES] += plane_row(sprite, i % RGBA_PLANES, i / RGBA_PLANES)[x];
    }
    const bool spins = sprite->kind == MOTION_SPIN;
    Vector3 change = vector_scale(behind, -sums[ALPHA]);
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        change.v[i] += spins ? 0 : sums[i];
        for (int32_t sector = 0; sector < sprite->sector_count; sector++)
            change.v[i] += sums[ALPHA] * sprite->sectors[sector].v[i] / sprite->sector_count;
    }
    return vector_scale(change, 1.0 / sprite->view.height /
                                    (spins ? sprite->view.width : sprite->positions));
}

/* A spin's planes hold no colour, so it gets its flare in blur_profile. */
void sprite_add_flare(Sprite *sprite, Vector3 veil)
{
    sprite->veil = rgb_of(veil);
    const int32_t rows =
        sprite->kind == MOTION_SPIN ? 0 : lens_blur_levels(&sprite->lens) * sprite->drawn.height;
    for (int32_t i = 0; i < rows * RGB_PLANES; i++) {
        float *colour = plane_row(sprite, i % RGB_PLANES, i / RGB_PLANES);
        const float *alpha = plane_row(sprite, ALPHA, i / RGB_PLANES);
        for (int32_t x = 0; x < sprite->drawn.width; x++)
            colour[x] =
                (1 - sprite->lens.flare) * colour[x] + sprite->veil.v[i % RGB_PLANES] * alpha[x];
    }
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
                sums[i] += blur->weights[tap] *
                           ((1 - sprite->lens.flare) * colour.v[i] + sprite->veil.v[i]);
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
    g_clear_pointer(&blur->layer.planes, g_free);
}

static int32_t slid_left_edge(const Sprite *sprite, int32_t position)
{
    /* It jumps back while it is out of sight, halfway between leaving and returning. */
    const int32_t leftmost = (sprite->image_width - sprite->positions - sprite->drawn.width) / 2;
    return leftmost +
           (int32_t)clock_floor_mod(sprite->drawn.x + position - leftmost, sprite->positions);
}

static Columns visible_columns(const Sprite *sprite, int32_t left)
{
    return (Columns){MAX(left, 0), MIN(left + sprite->drawn.width, sprite->image_width)};
}

static SpriteRow short_slide_row(const Sprite *sprite, const MotionBlur *blur, int32_t left,
                                 int32_t row, const SensorKernels *kernels, float *scratch)
{
    SpriteRow made = {.columns = {MAX(left, 0), MIN(left + sprite->drawn.width + blur->count - 1,
                                                    sprite->image_width)}};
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
    Columns all = {sprite->image_width, 0};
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
    const Columns seen = visible_columns(sprite, sprite->drawn.x);
    for (int32_t x = seen.first; x < seen.end; x++) {
        const float angle = plane_row(sprite, SPIN_ANGLE, row)[x - sprite->drawn.x];
        const float spread = plane_row(sprite, SPIN_SPREAD, row)[x - sprite->drawn.x];
        const float scale = plane_row(sprite, ALPHA, row)[x - sprite->drawn.x] / (2 * spread);
        float before[RGBA_PLANES];
        float after[RGBA_PLANES];
        sum_up_to(blur, angle - spread, before);
        sum_up_to(blur, angle + spread, after);
        for (int32_t i = 0; i < RGBA_PLANES; i++)
            planes[i][x] = (after[i] - before[i]) * scale;
    }
    return seen;
}

SpriteRow sprite_row(const Sprite *sprite, const MotionBlur *blur, int32_t level, int32_t y,
                     const SensorKernels *kernels, float *scratch)
{
    if (y < sprite->drawn.y || y >= sprite->drawn.y + sprite->drawn.height)
        return (SpriteRow){0};
    const int32_t row = level * sprite->drawn.height + y - sprite->drawn.y;
    if (sprite->kind == MOTION_SLIDE && blur->count <= MARGIN &&
        sprite->pitch <= sprite->image_width) {
        const int32_t left = slid_left_edge(sprite, blur->first);
        if (slid_left_edge(sprite, blur->first + blur->count - 1) >= left)
            return short_slide_row(sprite, blur, left, row, kernels, scratch);
    }

    float *planes[RGBA_PLANES];
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        planes[i] = ROW(scratch, i, sprite->image_width);
    SpriteRow made = {.columns = sprite->kind == MOTION_SLIDE
                                     ? slide_row(sprite, blur, row, kernels, planes)
                                     : spin_row(sprite, blur, row, planes)};
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        made.planes[i] = planes[i] + made.columns.first;
    return made;
}
