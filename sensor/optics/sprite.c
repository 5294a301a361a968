#include "sensor/optics/sprite.h"

#include <math.h>
#include <string.h>

#include "support/portable_math.h"

enum { SPIN_POSITIONS = 1536, SPIN_ANGLE = 0, SPIN_SPREAD = 1 };
/* A flash is placed to within one of these parts of a position. */
enum { PARTS_PER_POSITION = 4 };
enum { SLICES_PER_FLICKER = 32, MOST_FLICKER_SLICES = 16384 };

/* A slide of up to this many positions is one weighted sum over a row's four planes. */
enum { MARGIN = 8 };

static float *plane_row(const Mover *mover, int32_t plane, int32_t row)
{
    return ROW(mover->planes, row * RGBA_PLANES + plane, mover->pitch) + MARGIN;
}

static void keep_row(void *taker, int32_t y, const float *const planes[RGBA_PLANES])
{
    const Mover *mover = taker;
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        memcpy(plane_row(mover, i, y), planes[i], rows_bytes(1, mover->area.width));
}

static Rectangle blurred_area(const Shape *bounds, const View *view, Blur blur)
{
    const float x = (bounds->centre.x - view->origin.x) / view->pixel.x;
    const float y = (bounds->centre.y - view->origin.y) / view->pixel.y;
    const float across = bounds->reach.x / view->pixel.x + (float)blur_reach(blur.across) + 1;
    const float down = bounds->reach.y / view->pixel.y + (float)blur_reach(blur.down) + 1;
    const int32_t left = (int32_t)floorf(x - across);
    const int32_t top = MAX(0, (int32_t)floorf(y - down));
    return (Rectangle){left, top, (int32_t)ceilf(x + across) - left,
                       MIN((int32_t)ceilf(y + down), view->height) - top};
}

/* Along the circle, the pixel's aperture and the lens's blur act as one box of equal variance. */
static void find_angles(const Mover *mover, const View *view, Point centre, Blur blur)
{
    const double box_x = view->pixel.x * sqrt(1 + 12 * blur.across);
    const double box_y = view->pixel.y * sqrt(1 + 12 * blur.down);
    for (int32_t y = 0; y < view->height; y++) {
        const double dy = view->origin.y + (y + 0.5) * view->pixel.y - centre.y + 1e-3;
        for (int32_t x = 0; x < view->width; x++) {
            const double dx = view->origin.x + (x + 0.5) * view->pixel.x - centre.x;
            const double turns = sqrt(dy * box_x * dy * box_x + dx * box_y * dx * box_y) /
                                 (2 * PI * (dx * dx + dy * dy));
            plane_row(mover, SPIN_ANGLE, y)[x] = (float)(portable_atan2(dy, dx) * SPIN_POSITIONS);
            plane_row(mover, SPIN_SPREAD, y)[x] = (float)(fmin(turns, 0.99) / 2 * SPIN_POSITIONS);
        }
    }
}

void mover_init(Mover *mover, const Motion *motion, const View *view, Blur blur,
                const SensorKernels *kernels, Workers *workers)
{
    const Shape bounds = drawing_bounds(motion->drawing);
    const Rectangle area = blurred_area(&bounds, view, blur);
    *mover = (Mover){
        .kind = motion->kind,
        .bright = motion->bright,
        .view_width = view->width,
        .area = area,
        .planes = rows_new(area.height * RGBA_PLANES + 1, row_stride(MARGIN + area.width)),
        .pitch = row_stride(MARGIN + area.width),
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
        .take_row = keep_row,
        .taker = mover,
    };
    lens_project(&projection, kernels, workers);

    if (motion->kind == MOTION_SLIDE) {
        /* The sharp width sets the cycle, so that a change of focus does not move the mover. */
        mover->positions = view->width + (int32_t)ceilf(3 * bounds.reach.x / view->pixel.x);
        mover->period_ns = llround(1e9 * mover->positions * view->pixel.x / motion->speed);
        return;
    }
    mover->positions = SPIN_POSITIONS;
    mover->period_ns = llround(1e9 / motion->speed);
    find_angles(mover, &projection.view, bounds.centre, blur);
    mover->profile = rows_new(SPIN_POSITIONS, RGB_PLANES);
    for (int32_t i = 0; i < SPIN_POSITIONS; i++)
        memcpy(ROW(mover->profile, i, RGB_PLANES),
               &motion->sectors[i * motion->sector_count / SPIN_POSITIONS], sizeof(Rgb));
}

void mover_clear(Mover *mover)
{
    g_clear_pointer(&mover->planes, g_aligned_free);
    g_clear_pointer(&mover->profile, g_aligned_free);
}

double mover_position(const Mover *mover, const Light *light, Ticks time)
{
    const int64_t into_cycle_ns =
        floor_modulo(timebase_ns(&light->timebase, time), mover->period_ns);
    return (double)into_cycle_ns * mover->positions / (double)mover->period_ns;
}

double mover_positions_per_tick(const Mover *mover, const Light *light)
{
    return clock_duration_s(light->timebase.rate, 1) * 1e9 * mover->positions /
           (double)mover->period_ns;
}

/* For each angle the sums up to it of red, green, blue and light. */
static void blur_profile(const Mover *mover, Pose *pose)
{
    pose->running_sums = g_new0(float, (gsize)(SPIN_POSITIONS + 1) * RGBA_PLANES);
    double sums[RGBA_PLANES] = {0};
    for (int32_t angle = 0; angle < SPIN_POSITIONS; angle++) {
        for (int32_t tap = 0; tap < pose->count; tap++) {
            const int32_t from = (angle - pose->first - tap + 2 * SPIN_POSITIONS) % SPIN_POSITIONS;
            for (int32_t i = 0; i < RGB_PLANES; i++)
                sums[i] += pose->amounts[tap] * ROW(mover->profile, from, RGB_PLANES)[i];
            sums[ALPHA] += pose->amounts[tap];
        }
        for (int32_t i = 0; i < RGBA_PLANES; i++)
            ROW(pose->running_sums, angle + 1, RGBA_PLANES)[i] = (float)sums[i];
    }
}

Pose mover_pose_at(const Mover *mover, int32_t position)
{
    Pose pose = {.first = position, .count = 1, .amounts = g_new(float, 1)};
    pose.amounts[0] = 1;
    if (mover->kind == MOTION_SPIN)
        blur_profile(mover, &pose);
    return pose;
}

/* Where in a slice its light is centred, from 0 to 1, taking the light to change evenly. */
static double light_centre(const Light *light, Window slice, double amount)
{
    const Ticks half = (slice.end - slice.start) / 2;
    if (light->mains_millihertz == 0 || half == 0 || amount <= 0)
        return 0.5;
    const double early = light_amount(light, (Window){slice.start, slice.start + half});
    const double late = light_amount(light, (Window){slice.end - half, slice.end});
    return 0.5 + (late - early) / amount / 3;
}

static Ticks longest_slice(const Light *light, Window window)
{
    const Ticks whole = window.end - window.start;
    const double slices = light_flicker_turns(light, whole) * SLICES_PER_FLICKER;
    return (Ticks)((double)whole / CLAMP(slices, 1, MOST_FLICKER_SLICES)) + 1;
}

Pose mover_pose(const Mover *mover, const Light *light, Window window)
{
    const double position = mover_position(mover, light, window.start);
    const double start = position - floor(position);
    const double per_tick = mover_positions_per_tick(mover, light);
    const double travel = start + (double)(window.end - window.start) * per_tick;
    Pose pose = {.first = (int32_t)position, .count = (int32_t)fmin(travel + 2, mover->positions)};
    pose.amounts = g_new0(float, pose.count);

    const Ticks longest = longest_slice(light, window);
    Window slice = {window.start, window.start};
    for (int64_t part = (int64_t)(start * PARTS_PER_POSITION); slice.end < window.end;) {
        const int64_t tap = part / PARTS_PER_POSITION;
        const Ticks part_end =
            window.start +
            (Ticks)ceil(((double)(part + 1) / PARTS_PER_POSITION - start) / per_tick);
        slice = (Window){slice.end, MIN(MIN(window.end, part_end), slice.end + longest)};
        part += slice.end == part_end;

        const double amount = light_amount(light, slice);
        const double centre =
            (double)(slice.start - window.start) +
            (double)(slice.end - slice.start) * light_centre(light, slice, amount);
        const double share = fmin(start + centre * per_tick - (double)tap, 1);
        pose.amounts[tap % pose.count] += (float)(amount * (1 - share));
        pose.amounts[(tap + 1) % pose.count] += (float)(amount * share);
    }
    if (mover->kind == MOTION_SPIN)
        blur_profile(mover, &pose);
    return pose;
}

void pose_clear(Pose *pose)
{
    g_clear_pointer(&pose->amounts, g_free);
    g_clear_pointer(&pose->running_sums, g_free);
}

static int32_t slid_left_edge(const Mover *mover, int32_t position)
{
    /* It jumps back while it is out of sight, halfway between leaving and returning. */
    const int32_t leftmost = (mover->view_width - mover->positions - mover->area.width) / 2;
    return leftmost + (int32_t)floor_modulo(mover->area.x + position - leftmost, mover->positions);
}

static Columns visible_columns(const Mover *mover, int32_t left)
{
    return (Columns){MAX(left, 0), MIN(left + mover->area.width, mover->view_width)};
}

static MoverRow nudged_row(const Mover *mover, const Pose *pose, int32_t left, int32_t row,
                           const SensorKernels *kernels, float *scratch)
{
    MoverRow made = {.columns = {MAX(left, 0), MIN(left + mover->area.width + pose->count - 1,
                                                   mover->view_width)}};
    if (made.columns.first >= made.columns.end)
        return (MoverRow){0};
    WeightedRow taps[MARGIN];
    for (int32_t tap = 0; tap < pose->count; tap++)
        taps[tap] = (WeightedRow){plane_row(mover, 0, row) - tap, pose->amounts[tap]};
    kernels->weigh_rows(scratch, 0, taps, pose->count, RGBA_PLANES * mover->pitch);
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        made.planes[i] = ROW(scratch, i, mover->pitch) + (made.columns.first - left);
    return made;
}

static Columns slide_row(const Mover *mover, const Pose *pose, int32_t row,
                         const SensorKernels *kernels, float *const planes[RGBA_PLANES])
{
    Columns all = {mover->view_width, 0};
    for (int32_t tap = 0; tap < pose->count; tap++) {
        const Columns seen = visible_columns(mover, slid_left_edge(mover, pose->first + tap));
        if (seen.first < seen.end)
            all = (Columns){MIN(all.first, seen.first), MAX(all.end, seen.end)};
    }
    if (all.first >= all.end)
        return (Columns){0, 0};

    for (int32_t i = 0; i < RGBA_PLANES; i++)
        memset(planes[i] + all.first, 0, rows_bytes(1, all.end - all.first));
    for (int32_t tap = 0; tap < pose->count; tap++) {
        const int32_t left = slid_left_edge(mover, pose->first + tap);
        const Columns seen = visible_columns(mover, left);
        for (int32_t i = 0; i < RGBA_PLANES && seen.first < seen.end; i++) {
            const WeightedRow sprite = {plane_row(mover, i, row) + (seen.first - left),
                                        pose->amounts[tap]};
            kernels->add_row(planes[i] + seen.first, sprite, seen.end - seen.first);
        }
    }
    return all;
}

static void sum_up_to(const Pose *pose, float angle, float sums[RGBA_PLANES])
{
    const int32_t whole = (int32_t)(angle + SPIN_POSITIONS);
    const int32_t laps = whole / SPIN_POSITIONS - 1;
    const float share = angle - (float)(whole - SPIN_POSITIONS);
    const float *below = ROW(pose->running_sums, whole % SPIN_POSITIONS, RGBA_PLANES);
    const float *lap = ROW(pose->running_sums, SPIN_POSITIONS, RGBA_PLANES);
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        sums[i] = below[i] + share * (below[RGBA_PLANES + i] - below[i]) + (float)laps * lap[i];
}

static Columns spin_row(const Mover *mover, const Pose *pose, int32_t row,
                        float *const planes[RGBA_PLANES])
{
    const Columns seen = visible_columns(mover, mover->area.x);
    for (int32_t x = seen.first; x < seen.end; x++) {
        const float angle = plane_row(mover, SPIN_ANGLE, row)[x - mover->area.x];
        const float spread = plane_row(mover, SPIN_SPREAD, row)[x - mover->area.x];
        const float scale = plane_row(mover, ALPHA, row)[x - mover->area.x] / (2 * spread);
        float before[RGBA_PLANES];
        float after[RGBA_PLANES];
        sum_up_to(pose, angle - spread, before);
        sum_up_to(pose, angle + spread, after);
        for (int32_t i = 0; i < RGBA_PLANES; i++)
            planes[i][x] = (after[i] - before[i]) * scale;
    }
    return seen;
}

MoverRow mover_row(const Mover *mover, const Pose *pose, int32_t y, const SensorKernels *kernels,
                   float *scratch)
{
    const int32_t row = y - mover->area.y;
    if (row < 0 || row >= mover->area.height)
        return (MoverRow){0};
    if (mover->kind == MOTION_SLIDE && pose->count <= MARGIN && mover->pitch <= mover->view_width) {
        const int32_t left = slid_left_edge(mover, pose->first);
        if (slid_left_edge(mover, pose->first + pose->count - 1) >= left)
            return nudged_row(mover, pose, left, row, kernels, scratch);
    }

    float *planes[RGBA_PLANES];
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        planes[i] = ROW(scratch, i, mover->view_width);
    MoverRow made = {.columns = mover->kind == MOTION_SLIDE
                                    ? slide_row(mover, pose, row, kernels, planes)
                                    : spin_row(mover, pose, row, planes)};
    for (int32_t i = 0; i < RGBA_PLANES; i++)
        made.planes[i] = planes[i] + made.columns.first;
    return made;
}
