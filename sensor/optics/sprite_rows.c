#include "sensor/optics/sprite_rows.h"

#include <math.h>
#include <string.h>

/* A slide's exposure at each of some neighbouring places, where it looks as it does at one key. */
typedef struct {
    SpriteKey *key;
    int32_t left; /* of the key's image, at the first place */
    GArray *weights;
} Run;

static int32_t slid_left_edge(const Sprite *sprite, int32_t position)
{
    /* It jumps back while it is out of sight, halfway between leaving and returning. */
    const int32_t leftmost = (sprite->view_width - sprite->positions - sprite->drawn.width) / 2;
    return leftmost +
           (int32_t)clock_floor_mod(sprite->drawn.x + position - leftmost, sprite->positions);
}

static void clear_run(gpointer run)
{
    sprite_key_release(((Run *)run)->key);
    g_array_unref(((Run *)run)->weights);
}

static void add_weight(const Run *run, int32_t left, float weight)
{
    const guint place = (guint)(left - run->left);
    g_array_set_size(run->weights, MAX(run->weights->len, place + 1));
    g_array_index(run->weights, float, place) += weight;
}

void sprite_place(const Sprite *sprite, MotionBlur *blur)
{
    if (sprite->kind != MOTION_SLIDE)
        return;
    blur->runs = g_array_new(FALSE, FALSE, sizeof(Run));
    g_array_set_clear_func(blur->runs, clear_run);
    Run run = {0};
    int32_t last_shift = 0;
    for (int32_t tap = 0; tap < blur->count; tap++) {
        const int32_t shift = slid_left_edge(sprite, blur->first + tap) - sprite->drawn.x;
        SpriteKey *key = sprite_keys_nearest(sprite->keys, shift, blur->count);
        const float offset = (float)(shift - key->shift) * key->magnification;
        const int32_t left = key->image.area.x + (int32_t)floorf(offset);
        const float beyond = offset - floorf(offset);
        if (key != run.key || shift < last_shift) {
            run = (Run){g_rc_box_acquire(key), left, g_array_new(FALSE, TRUE, sizeof(float))};
            g_array_append_val(blur->runs, run);
        }
        last_shift = shift;
        add_weight(&run, left, blur->weights[tap] * (1 - beyond));
        if (beyond > 0)
            add_weight(&run, left + 1, blur->weights[tap] * beyond);
        sprite_key_release(key);
    }
}

static Columns visible_columns(const Sprite *sprite, int32_t left, int32_t width)
{
    return (Columns){MAX(left, 0), MIN(left + width, sprite->view_width)};
}

/* The columns that a run covers in a row of the view. They may be none. */
static Columns run_columns(const Sprite *sprite, const Run *run, int32_t y)
{
    const Rectangle area = run->key->image.area;
    if (y < area.y || y >= area.y + area.height)
        return (Columns){0, 0};
    return visible_columns(sprite, run->left, area.width + (int32_t)run->weights->len - 1);
}

static void short_run_row(SpriteRow *made, const Sprite *sprite, const Run *run, int32_t y,
                          const SensorKernels *kernels, float *scratch)
{
    const SpriteImage *image = &run->key->image;
    made->columns = run_columns(sprite, run, y);
    if (made->columns.first >= made->columns.end)
        return;
    WeightedRow taps[SPRITE_MARGIN];
    for (guint tap = 0; tap < run->weights->len; tap++)
        taps[tap] = (WeightedRow){sprite_image_row(image, 0, y - image->area.y) - tap,
                                  g_array_index(run->weights, float, tap)};
    kernels->weigh_rows(scratch, 0, taps, (int32_t)run->weights->len,
                        sprite->plane_count * image->pitch);
    for (int32_t i = 0; i < sprite->plane_count; i++)
        made->planes[i] = ROW(scratch, i, image->pitch) + (made->columns.first - run->left);
}

static void add_run(const Sprite *sprite, const Run *run, int32_t y, const SensorKernels *kernels,
                    float *const planes[MOST_SPRITE_PLANES])
{
    const SpriteImage *image = &run->key->image;
    const Columns all = run_columns(sprite, run, y);
    for (guint tap = 0; all.first < all.end && tap < run->weights->len; tap++) {
        const int32_t left = run->left + (int32_t)tap;
        const Columns seen = visible_columns(sprite, left, image->area.width);
        for (int32_t i = 0; i < sprite->plane_count && seen.first < seen.end; i++) {
            const WeightedRow source = {sprite_image_row(image, i, y - image->area.y) +
                                            (seen.first - left),
                                        g_array_index(run->weights, float, tap)};
            kernels->add_row(planes[i] + seen.first, source, seen.end - seen.first);
        }
    }
}

static Columns slide_row(const Sprite *sprite, const GArray *runs, int32_t y,
                         const SensorKernels *kernels, float *const planes[MOST_SPRITE_PLANES])
{
    Columns all = {sprite->view_width, 0};
    for (guint i = 0; i < runs->len; i++) {
        const Columns seen = run_columns(sprite, &g_array_index(runs, Run, i), y);
        if (seen.first < seen.end)
            all = (Columns){MIN(all.first, seen.first), MAX(all.end, seen.end)};
    }
    if (all.first >= all.end)
        return (Columns){0, 0};

    for (int32_t i = 0; i < sprite->plane_count; i++)
        memset(planes[i] + all.first, 0, rows_bytes(1, all.end - all.first));
    for (guint i = 0; i < runs->len; i++)
        add_run(sprite, &g_array_index(runs, Run, i), y, kernels, planes);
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
                        float *const planes[MOST_SPRITE_PLANES])
{
    const Columns seen = visible_columns(sprite, sprite->area.x, sprite->area.width);
    for (int32_t x = seen.first; x < seen.end; x++) {
        const int32_t column = x - sprite->area.x;
        const float spread = sprite_image_row(&sprite->angles, ALPHA, row)[column];
        float before[RGBA_PLANES];
        float after[RGBA_PLANES];
        for (int32_t i = 0; i < sprite->plane_count; i++) {
            if (i == 0 || (sprite->fringed && i < ALPHA)) {
                const float angle = sprite_image_row(&sprite->angles, i, row)[column];
                sum_up_to(blur, angle - spread, before);
                sum_up_to(blur, angle + spread, after);
            }
            planes[i][x] = (after[MIN(i, ALPHA)] - before[MIN(i, ALPHA)]) *
                           (sprite_image_row(&sprite->disc->image, i, row)[column] / (2 * spread));
        }
        for (int32_t i = 0; i < RGB_PLANES; i++)
            planes[i][x] += sprite->veil.v[i] * planes[sprite_alpha_of(i, sprite->plane_count)][x];
    }
    return seen;
}

void sprite_row(SpriteRow *made, const Sprite *sprite, const MotionBlur *blur, int32_t y,
                const SensorKernels *kernels, float *scratch)
{
    const int32_t row = y - sprite->area.y;
    *made = (SpriteRow){0};
    if (row < 0 || row >= sprite->area.height)
        return;
    const bool slides = sprite->kind == MOTION_SLIDE;
    const Run *only = slides && blur->runs->len == 1 ? &g_array_index(blur->runs, Run, 0) : NULL;
    if (only && only->weights->len <= SPRITE_MARGIN &&
        only->key->image.pitch <= sprite->view_width) {
        short_run_row(made, sprite, only, y, kernels, scratch);
        return;
    }

    float *planes[MOST_SPRITE_PLANES];
    for (int32_t i = 0; i < MOST_SPRITE_PLANES; i++)
        planes[i] = ROW(scratch, i, sprite->view_width);
    made->columns = slides ? slide_row(sprite, blur->runs, y, kernels, planes)
                           : spin_row(sprite, blur, row, planes);
    for (int32_t i = 0; i < sprite->plane_count; i++)
        made->planes[i] = planes[i] + made->columns.first;
}
