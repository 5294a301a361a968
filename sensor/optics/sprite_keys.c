#include "sensor/optics/sprite_keys.h"

#include <math.h>
#include <string.h>

#include "sensor/lens/warp.h"
#include "support/clock.h"

enum { CACHED_KEYS = 3, KEYS_ACROSS = 32, BLUR_BYTES = 32 << 20 };
/* The half pixels have a border of this many whole pixels, from which a tap gathers only zeros. */
enum { BORDER_PX = GATHER_TAPS / 2 };
/* Keys lie this many pixels apart, over the distortion. */
static const float PITCH_TIMES_DISTORTION = 1;

struct SpriteKeys {
    Lens lens;
    View view;
    InstructionSet instructions;
    Workers *workers;
    Rectangle drawn;
    SpriteImage halves; /* the sprite in an ideal lens's half pixels */
    Point *row_ends;  /* for each of those rows, the first and the last column that is not empty */
    GatherTaps *taps; /* across and down */
    Vector3 veil;
    int32_t pitch_px; /* 0 for an ideal lens, whose only key is the first that is cached */
    SpriteKey *cached[CACHED_KEYS];
    int32_t next_cached;
};

/* The sprite at one key, as a picture that the lens has warped and has yet to blur. */
typedef struct {
    const SpriteKeys *keys;
    const SpriteKey *key;
    bool alphas; /* its two planes are those of red's and blue's alpha */
} Placed;

SpriteImage sprite_image_new(Rectangle area, int32_t plane_count)
{
    const int32_t pitch = rows_stride(SPRITE_MARGIN + area.width);
    return (SpriteImage){area, plane_count, rows_new(area.height * plane_count + 1, pitch), pitch};
}

static View part_of(const View *view, Rectangle area)
{
    return (View){.width = area.width,
                  .height = area.height,
                  .origin = {view->origin.x + (float)area.x * view->pixel.x,
                             view->origin.y + (float)area.y * view->pixel.y},
                  .pixel = view->pixel};
}

/* With no lens. A sprite is a drawing, which needs no more scratch than this. */
static void paint_into(const SpriteImage *image, Picture picture, const View *view)
{
    g_autofree float *scratch = g_malloc(rows_bytes(SCRATCH_VIEW_ROWS, image->pitch));
    for (int32_t row = 0; row < view->height; row++) {
        float *planes[RGBA_PLANES];
        for (int32_t i = 0; i < RGBA_PLANES; i++)
            planes[i] = sprite_image_row(image, i, row);
        picture.paint_row(picture.source, view, row, planes, scratch);
    }
}

static Point *find_row_ends(const SpriteImage *image)
{
    Point *ends = g_new(Point, image->area.height);
    for (int32_t row = 0; row < image->area.height; row++) {
        const float *alpha = sprite_image_row(image, ALPHA, row);
        int32_t first = 0;
        int32_t last = image->area.width - 1;
        while (first <= last && alpha[first] == 0)
            first++;
        while (first <= last && alpha[last] == 0)
            last--;
        ends[row] =
            first <= last ? (Point){(float)first, (float)last} : (Point){INFINITY, -INFINITY};
    }
    return ends;
}

SpriteKeys *sprite_keys_new(Picture picture, const View *view, Rectangle drawn, const Lens *lens,
                            InstructionSet instructions, Workers *workers)
{
    SpriteKeys *keys = g_new(SpriteKeys, 1);
    *keys = (SpriteKeys){.lens = *lens,
                         .view = *view,
                         .instructions = instructions,
                         .workers = workers,
                         .drawn = drawn};
    const View part = part_of(view, drawn);
    if (lens_equal(lens, &(Lens){.blur = lens->blur})) {
        SpriteKey only = {.image = sprite_image_new(drawn, RGBA_PLANES), .magnification = 1};
        keys->cached[0] = g_rc_box_dup(sizeof only, &only);
        const Projection projection = {.picture = picture,
                                       .view = part,
                                       .lens = *lens,
                                       .planes = RGBA_PLANES,
                                       .image = sprite_image_row(&only.image, 0, 0),
                                       .stride = only.image.pitch};
        projection_run(&projection, instructions, workers);
        return keys;
    }
    const float pitch_px = PITCH_TIMES_DISTORTION / simd_max(fabsf(lens->distortion), 1e-6F);
    keys->pitch_px = CLAMP((int32_t)pitch_px, 1, view->width / KEYS_ACROSS);
    keys->taps = g_aligned_alloc(2, sizeof(GatherTaps), _Alignof(GatherTaps));
    warp_find_taps(&keys->taps[0], lens->split_px.x);
    warp_find_taps(&keys->taps[1], lens->split_px.y);
    const View halved = warp_halved(&part, BORDER_PX, BORDER_PX);
    keys->halves = sprite_image_new((Rectangle){0, 0, halved.width, halved.height}, RGBA_PLANES);
    paint_into(&keys->halves, picture, &halved);
    keys->row_ends = find_row_ends(&keys->halves);
    return keys;
}

static void clear_key(gpointer key)
{
    g_aligned_free(((SpriteKey *)key)->image.planes);
}

void sprite_key_release(SpriteKey *key)
{
    g_rc_box_release_full(key, clear_key);
}

void sprite_keys_free(SpriteKeys *keys)
{
    for (int32_t i = 0; i < CACHED_KEYS; i++)
        g_clear_pointer(&keys->cached[i], sprite_key_release);
    g_aligned_free(keys->halves.planes);
    g_free(keys->row_ends);
    g_aligned_free(keys->taps);
    g_free(keys);
}

void sprite_keys_totals(const SpriteKeys *keys, double totals[RGBA_PLANES])
{
    for (int32_t plane = 0; plane < RGBA_PLANES; plane++) {
        totals[plane] = 0;
        for (int32_t row = 0; row < keys->halves.area.height; row++)
            totals[plane] +=
                rows_sum(sprite_image_row(&keys->halves, plane, row), keys->halves.area.width) / 4;
    }
}

void sprite_keys_set_veil(SpriteKeys *keys, Vector3 veil)
{
    keys->veil = veil;
}

/* From the view's corner. */
static Point axis_of(const SpriteKeys *keys)
{
    return (Point){(float)keys->view.width / 2, (float)keys->view.height / 2};
}

/* Where the lens shows an area of the ideal image. An edge bulges most where it is nearest to the
 * axis. The result is cut to the view's rows, and to columns that a shift can bring into it. */
static Rectangle image_area(const SpriteKeys *keys, Rectangle ideal)
{
    const Point axis = axis_of(keys);
    const Point low = {(float)ideal.x - axis.x, (float)ideal.y - axis.y};
    const Point high = {low.x + (float)ideal.width, low.y + (float)ideal.height};
    const Point marks[] = {low, high, {simd_clamp(0, low.x, high.x), simd_clamp(0, low.y, high.y)}};
    Point least = {INFINITY, INFINITY};
    Point most = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < G_N_ELEMENTS(marks) * G_N_ELEMENTS(marks); i++) {
        const Point place = lens_image_of(&keys->lens, (Point){marks[i % 3].x, marks[i / 3].y});
        least = (Point){simd_min(least.x, place.x), simd_min(least.y, place.y)};
        most = (Point){simd_max(most.x, place.x), simd_max(most.y, place.y)};
    }
    /* Barrel distortion shrinks the margin that the blur needs, and lateral colour spreads past it.
     */
    const Blur blur = lens_level_blur(&keys->lens, lens_blur_levels(&keys->lens) - 1);
    const float spread =
        1 + 2 * fabsf(keys->lens.red_growth) * axis.x +
        3 * fabsf(keys->lens.distortion) * (float)lens_reach(MAX(blur.across, blur.down));
    const int32_t beyond = keys->view.width / 8;
    const int32_t left = MAX((int32_t)floorf(least.x + axis.x - spread), -beyond);
    const int32_t right = MIN((int32_t)ceilf(most.x + axis.x + spread), keys->view.width + beyond);
    const int32_t top = MAX((int32_t)floorf(least.y + axis.y - spread), 0);
    const int32_t bottom = MIN((int32_t)ceilf(most.y + axis.y + spread), keys->view.height);
    return left < right && top < bottom ? (Rectangle){left, top, right - left, bottom - top}
                                        : (Rectangle){0};
}

Rectangle sprite_keys_rows(const SpriteKeys *keys)
{
    if (keys->pitch_px == 0)
        return keys->drawn;
    const int32_t beyond = (int32_t)((float)keys->view.width * simd_max(-keys->lens.distortion, 0));
    return image_area(keys, (Rectangle){-beyond, keys->drawn.y, keys->view.width + 2 * beyond,
                                        keys->drawn.height});
}

/* The part of a row of `count` pixels from `first` that can show any of the sprite. */
static Columns shown_part(const SpriteKeys *keys, const GatherSource *source, Point first,
                          int32_t count)
{
    const float fringe = 2 * fabsf(keys->lens.red_growth) * axis_of(keys).x;
    const float reach = source->across->lead + 2 * fringe + 2;
    const float last_x = first.x + (float)(count - 1);
    const float marks[] = {first.x, last_x, simd_clamp(0, first.x, last_x)};
    Point rows = {INFINITY, -INFINITY};
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        const float row =
            source->axis.y + 2 * lens_source_of(&keys->lens, (Point){marks[i], first.y}, ALPHA).y;
        rows = (Point){simd_min(rows.x, row - reach), simd_max(rows.y, row + reach)};
    }
    Point ends = {INFINITY, -INFINITY};
    for (int32_t row = MAX((int32_t)rows.x, 0); row <= MIN((int32_t)rows.y + 1, source->height - 1);
         row++)
        ends = (Point){simd_min(ends.x, keys->row_ends[row].x - reach),
                       simd_max(ends.y, keys->row_ends[row].y + reach)};

    /* The row's ends move in by blocks, for as long as they show nothing. */
    Columns part = {0, count};
    while (part.first < part.end &&
           source->axis.x + 2 * lens_source_of(
                                    &keys->lens,
                                    (Point){first.x + (float)(part.first + ROW_ALIGNMENT), first.y},
                                    ALPHA)
                                    .x <
               ends.x)
        part.first += ROW_ALIGNMENT;
    while (part.first < part.end &&
           source->axis.x +
                   2 * lens_source_of(
                           &keys->lens,
                           (Point){first.x + (float)(part.end - ROW_ALIGNMENT - 1), first.y}, ALPHA)
                           .x >
               ends.y)
        part.end -= ROW_ALIGNMENT;
    return part;
}

static void paint_row(const void *context, const View *view, int32_t y,
                      float *const planes[RGBA_PLANES], G_GNUC_UNUSED float *scratch)
{
    const SpriteKeys *keys = ((const Placed *)context)->keys;
    const SpriteKey *key = ((const Placed *)context)->key;
    const Point axis = axis_of(keys);
    GatherSource source = {
        .width = keys->halves.area.width,
        .height = keys->halves.area.height,
        .row_pitch = (ptrdiff_t)RGBA_PLANES * keys->halves.pitch,
        .row_mask = -1,
        .axis = {2 * (axis.x - (float)(keys->drawn.x + key->shift - BORDER_PX)) - 0.5F,
                 2 * (axis.y - (float)(keys->drawn.y - BORDER_PX)) - 0.5F},
        .across = &keys->taps[0],
        .down = &keys->taps[1]};
    const Point first = {(float)key->image.area.x + 0.5F - axis.x,
                         (float)(key->image.area.y + y) + 0.5F - axis.y};
    const bool alphas = ((const Placed *)context)->alphas;
    const Columns part = shown_part(keys, &source, first, view->width);
    for (int32_t plane = 0; plane < (alphas ? 2 : RGBA_PLANES); plane++) {
        source.samples = sprite_image_row(&keys->halves, alphas ? ALPHA : plane, 0);
        memset(planes[plane], 0, rows_bytes(1, view->width));
        if (part.first < part.end)
            lens_kernels(keys->instructions)
                ->gather_row(planes[plane] + part.first, &source, &keys->lens,
                             alphas ? 2 * plane : plane,
                             (Point){first.x + (float)part.first, first.y}, part.end - part.first);
    }
}

static void keep_alphas(void *context, int32_t y, const float *const planes[RGBA_PLANES])
{
    const SpriteImage *image = &((const Placed *)context)->key->image;
    for (int32_t i = 0; i < 2; i++)
        memcpy(sprite_image_row(image, RED_ALPHA + i, y), planes[i],
               rows_bytes(1, image->area.width));
}

static void keep_row(void *context, int32_t y, const float *const planes[RGBA_PLANES])
{
    const SpriteKeys *keys = ((const Placed *)context)->keys;
    const SpriteImage *image = &((const Placed *)context)->key->image;
    for (int32_t i = 0; i < RGBA_PLANES; i++) {
        const int32_t own = i == ALPHA ? ALPHA : sprite_alpha_of(i, image->plane_count);
        const float *alpha = own == ALPHA ? planes[ALPHA] : sprite_image_row(image, own, y);
        const WeightedRow terms[] = {{planes[i], i == ALPHA ? 1 : 1 - keys->lens.flare},
                                     {alpha, i == ALPHA ? 0 : (float)keys->veil.v[i]}};
        sensor_kernels(keys->instructions)
            ->weigh_rows(sprite_image_row(image, i, y), 0, terms, 2, image->area.width);
    }
}

static SpriteKey *key_at(const SpriteKeys *keys, int32_t shift)
{
    Rectangle ideal = keys->drawn;
    ideal.x += shift;
    const Point axis = axis_of(keys);
    const Point middle = {(float)ideal.x + (float)ideal.width / 2 - axis.x,
                          (float)ideal.y + (float)ideal.height / 2 - axis.y};
    const Rectangle area = image_area(keys, ideal);
    SpriteKey *key = g_rc_box_new(SpriteKey);
    *key = (SpriteKey){.image = sprite_image_new(area, sprite_plane_count(&keys->lens)),
                       .shift = shift};
    const float step = lens_image_of(&keys->lens, (Point){middle.x + 0.5F, middle.y}).x -
                       lens_image_of(&keys->lens, (Point){middle.x - 0.5F, middle.y}).x;
    key->magnification = simd_min(step, 3);

    Placed placed = {keys, key, false};
    const Projection projection = {
        .picture = {.paint_row = paint_row, .source = &placed},
        .view = part_of(&keys->view, area),
        .offset = {(float)area.x + (float)area.width / 2 - axis.x,
                   (float)area.y + (float)area.height / 2 - axis.y},
        .lens = {.blur = keys->lens.blur,
                 .radius_per_px = keys->lens.radius_per_px,
                 .corner_sigma_px = keys->lens.corner_sigma_px},
        .planes = RGBA_PLANES,
        .take_row = keep_row,
        .context = &placed,
    };
    if (area.width > 0 && key->image.plane_count > RGBA_PLANES) {
        Placed alphas = {keys, key, true};
        Projection of_alphas = projection;
        of_alphas.picture.source = of_alphas.context = &alphas;
        of_alphas.planes = 2;
        of_alphas.take_row = keep_alphas;
        projection_run(&of_alphas, keys->instructions, keys->workers);
    }
    if (area.width > 0)
        projection_run(&projection, keys->instructions, keys->workers);
    return key;
}

SpriteKey *sprite_keys_nearest(SpriteKeys *keys, int32_t shift, int32_t count)
{
    if (keys->pitch_px == 0)
        return g_rc_box_acquire(keys->cached[0]);
    const size_t key_bytes =
        rows_bytes(sprite_plane_count(&keys->lens) * keys->drawn.height, keys->drawn.width);
    const int32_t pitch =
        MAX(keys->pitch_px, count / (int32_t)MAX(BLUR_BYTES / key_bytes, KEYS_ACROSS / 2));
    const int32_t nearest = (int32_t)clock_floor_div(shift + pitch / 2, pitch) * pitch;
    for (int32_t i = 0; i < CACHED_KEYS; i++) {
        if (keys->cached[i] && keys->cached[i]->shift == nearest)
            return g_rc_box_acquire(keys->cached[i]);
    }
    SpriteKey **slot = &keys->cached[keys->next_cached];
    keys->next_cached = (keys->next_cached + 1) % CACHED_KEYS;
    g_clear_pointer(slot, sprite_key_release);
    *slot = key_at(keys, nearest);
    return g_rc_box_acquire(*slot);
}
