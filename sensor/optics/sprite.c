#include "sensor/optics/sprite.h"

#include <math.h>

#include "support/portable_math.h"

/* A flash is placed to within one of these parts of a position. */
enum { PARTS_PER_POSITION = 4 };
enum { SLICES_PER_FLICKER = 32, MOST_FLICKER_SLICES = 16384 };
/* In flickering light, an exposure of more cycles than this is too dear to follow lap by lap. */
enum { MOST_SINGLE_LAPS = 16 };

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

/* Finds a pixel's angle about the centre, and the arc that it averages. The pixel's aperture, the
 * blur and the low-pass filter are taken together as one box filter with their variance. */
static void find_angles(const Sprite *sprite, const View *view, const Lens *lens, Point centre,
                        int32_t x, int32_t y)
{
    const Rectangle area = sprite->angles.area;
    const Point place = {(float)(area.x + x) + 0.5F - (float)view->width / 2,
                         (float)(area.y + y) + 0.5F - (float)view->height / 2};
    const double corner = lens->corner_sigma_px * simd_min(lens_radius_squared(lens, place), 1);
    const double box_x = view->pixel.x * sqrt(1 + 12 * (lens->blur.across + corner * corner) +
                                              3 * lens->split_px.x * lens->split_px.x);
    const double box_y = view->pixel.y * sqrt(1 + 12 * (lens->blur.down + corner * corner) +
                                              3 * lens->split_px.y * lens->split_px.y);
    const Point origin = {view->origin.x + (float)area.x * view->pixel.x,
                          view->origin.y + (float)area.y * view->pixel.y};
    for (int32_t plane = 0; plane < (sprite->fringed ? RGB_PLANES : 1); plane++) {
        const Point source = lens_source_of(lens, place, plane);
        const double dx = origin.x + (x + 0.5 + (source.x - place.x)) * view->pixel.x - centre.x;
        const double dy =
            origin.y + (y + 0.5 + (source.y - place.y)) * view->pixel.y - centre.y + 1e-3;
        const double turns = sqrt(dy * box_x * dy * box_x + dx * box_y * dx * box_y) /
                             (2 * PI * (dx * dx + dy * dy));
        sprite_image_row(&sprite->angles, plane, y)[x] =
            (float)(portable_atan2(dy, dx) * SPIN_POSITIONS);
        sprite_image_row(&sprite->angles, ALPHA, y)[x] =
            (float)(fmin(turns, 0.99) / 2 * SPIN_POSITIONS);
    }
}

/* How much wider than the view the scene is that barrel distortion shows. */
static int32_t overscan_px(const Lens *lens, const View *view)
{
    const Point corner = {(float)view->width / 2, (float)view->height / 2};
    return 2 * (int32_t)ceilf(simd_max(lens_source_of(lens, corner, ALPHA).x - corner.x, 0));
}

void sprite_init(Sprite *sprite, const Motion *motion, const View *view, const Lens *lens,
                 InstructionSet instructions, Workers *workers)
{
    const Shape bounds = drawing_bounds(motion->drawing);
    const Rectangle drawn = blurred_area(&bounds, view, lens);
    *sprite = (Sprite){
        .kind = motion->kind,
        .bright = motion->bright,
        .sectors = motion->sectors,
        .sector_count = motion->sector_count,
        .view_width = view->width,
        .view_height = view->height,
        .drawn = drawn,
        .plane_count = sprite_plane_count(lens),
        .keys = sprite_keys_new(drawing_picture(motion->drawing), view, drawn, lens, instructions,
                                workers),
    };
    if (motion->kind == MOTION_SLIDE) {
        sprite->area = sprite_keys_rows(sprite->keys);
        /* The cycle is set by the unblurred width, so that focusing does not move the sprite. */
        sprite->positions = view->width + overscan_px(lens, view) +
                            (int32_t)ceilf(3 * bounds.reach.x / view->pixel.x);
        sprite->period_ns = llround(1e9 * sprite->positions * view->pixel.x / motion->speed);
        return;
    }
    sprite->positions = SPIN_POSITIONS;
    sprite->period_ns = llround(1e9 / motion->speed);
    sprite->disc = sprite_keys_nearest(sprite->keys, 0, 1);
    sprite->area = sprite->disc->image.area;
    sprite->angles = sprite_image_new(sprite->area, RGBA_PLANES);
    sprite->fringed = lens->red_growth != 0;
    for (int32_t y = 0; y < sprite->area.height; y++) {
        for (int32_t x = 0; x < sprite->area.width; x++)
            find_angles(sprite, view, lens, bounds.centre, x, y);
    }
}

void sprite_clear(Sprite *sprite)
{
    g_clear_pointer(&sprite->disc, sprite_key_release);
    g_clear_pointer(&sprite->keys, sprite_keys_free);
    g_clear_pointer(&sprite->angles.planes, g_aligned_free);
}

Vector3 sprite_mean_change(const Sprite *sprite, Vector3 behind)
{
    double totals[RGBA_PLANES];
    sprite_keys_totals(sprite->keys, totals);
    const bool spins = sprite->kind == MOTION_SPIN;
    Vector3 change = vector_scale(behind, -totals[ALPHA]);
    for (int32_t i = 0; i < RGB_PLANES; i++) {
        change.v[i] += spins ? 0 : totals[i];
        for (int32_t sector = 0; sector < sprite->sector_count; sector++)
            change.v[i] += totals[ALPHA] * sprite->sectors[sector].v[i] / sprite->sector_count;
    }
    return vector_scale(change, 1.0 / sprite->view_height /
                                    (spins ? sprite->view_width : sprite->positions));
}

/* A spin's only key is already made, without the veil. It gets that row by row. */
void sprite_set_veil(Sprite *sprite, Vector3 veil)
{
    sprite->veil = rgb_of(veil);
    sprite_keys_set_veil(sprite->keys, veil);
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

/* Adds the exposure of a window in which the sprite starts `start` positions past the first. */
static void add_window(MotionBlur *blur, const Light *light, Window window, double start,
                       double per_tick, double weight)
{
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
        blur->weights[tap % blur->count] += (float)(weight * exposure * (1 - share));
        blur->weights[(tap + 1) % blur->count] += (float)(weight * exposure * share);
    }
}

/* In a light that only flickers, an odd number of laps adds up to that many of the middle one, with
 * a flicker that is shallower by the mean of the laps' phases. Returns where those laps end. */
static Ticks add_laps(MotionBlur *blur, const Light *light, Window steady, double start,
                      double per_tick)
{
    const double lap_ticks = blur->count / per_tick;
    const int64_t either_side =
        ((int64_t)((double)(steady.end - steady.start) / lap_ticks) - 1) / 2;
    if (either_side < 1)
        return steady.start;
    const double laps = (double)(2 * either_side + 1);
    const double turns = light_flicker_turns(light, 1) * lap_ticks;
    const double slip = turns - round(turns);
    Light folded = *light;
    if (slip != 0)
        folded.flicker_depth *= portable_sin(laps * slip / 2) / (laps * portable_sin(slip / 2));

    const Ticks before = llround((double)either_side * lap_ticks);
    const Window middle = {steady.start + before, steady.start + before + llround(lap_ticks)};
    const Ticks ticks = (Ticks)(laps * lap_ticks);
    add_window(blur, &folded, middle, start + (double)before * per_tick, per_tick,
               (double)ticks / (double)(middle.end - middle.start));
    return steady.start + ticks;
}

/* Its cost does not grow with the window's length. */
static void add_long_window(MotionBlur *blur, const Light *light, Window window, double start,
                            double per_tick)
{
    for (Ticks time = window.start; time < window.end;) {
        /* A flash gets a tick of its own. */
        const Window steady = {time, CLAMP(light_steady_until(light, time), time + 1, window.end)};
        const Ticks rest = add_laps(blur, light, steady,
                                    start + (double)(time - window.start) * per_tick, per_tick);
        add_window(blur, light, (Window){rest, steady.end},
                   start + (double)(rest - window.start) * per_tick, per_tick, 1);
        time = steady.end;
    }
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
    if (light->mains_millihertz > 0 && travel > (double)MOST_SINGLE_LAPS * sprite->positions)
        add_long_window(&blur, light, window, start, per_tick);
    else
        add_window(&blur, light, window, start, per_tick, 1);
    if (sprite->kind == MOTION_SPIN)
        blur_profile(sprite, &blur);
    return blur;
}

void sprite_blur_clear(MotionBlur *blur)
{
    g_clear_pointer(&blur->weights, g_free);
    g_clear_pointer(&blur->running_sums, g_free);
    g_clear_pointer(&blur->runs, g_array_unref);
}
