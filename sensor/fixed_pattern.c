#include "sensor/fixed_pattern.h"

#include "support/portable_math.h"

/* Assumed: the scatter of dark current between photosites, and the range of hot pixels. */
static const float DARK_SCATTER = 0.25F;
static const double COOLEST_HOT_PIXEL = 500;
static const double HOT_PIXEL_OCTAVES = 4;

enum { DRAWS_PER_DEFECT = 4 };

typedef struct {
    const FixedPattern *fixed_pattern;
    const Conditions *conditions;
    const SensorKernels *kernels;
    int32_t first_row;
} Work;

double fixed_pattern_across(const SensorPart *part, int32_t x)
{
    const Excerpt excerpt = catalogue_excerpt(part);
    const Rectangle area = excerpt.whole->array->effective;
    return (2 * (x + excerpt.skipped_columns - area.x) + 1.0) / area.width - 1;
}

double fixed_pattern_down(const SensorPart *part, int32_t row)
{
    return (2 * (row - part->array->effective.y) + 1.0) / part->array->effective.height - 1;
}

static void make_row(const void *context, int32_t index, void *scratch)
{
    const Work *work = context;
    const int32_t row = work->first_row + index;
    const SensorPart *part = work->conditions->part;
    const uint32_t seed = work->conditions->seed;
    const int32_t stride = work->fixed_pattern->stride;
    const uint32_t skipped = (uint32_t)catalogue_excerpt(part).skipped_columns;
    float *normals = scratch;

    int8_t *restrict gains = ROW(work->fixed_pattern->gain_pattern, row, stride);
    work->kernels->draw_normals(normals, noise_skip(noise_key(seed, NOISE_PRNU, 0, row), skipped),
                                stride);
    for (int32_t x = 0; x < stride; x++)
        gains[x] =
            (int8_t)((int32_t)simd_clamp(normals[x] * GAIN_STEPS_PER_SIGMA + 128.5F, 1, 255) - 128);

    /* The output amplifier warms the corner that is read first. */
    const double slope = -work->conditions->parameters.dark_shading / 4 * DARK_STEPS;
    const float at_left = (float)(DARK_STEPS + slope * (fixed_pattern_across(part, 0) +
                                                        fixed_pattern_down(part, row)));
    const float per_column =
        (float)(slope * (fixed_pattern_across(part, 1) - fixed_pattern_across(part, 0)));
    uint8_t *restrict darks = ROW(work->fixed_pattern->dark_pattern, row, stride);
    work->kernels->draw_normals(
        normals, noise_skip(noise_key(seed, NOISE_DARK_PATTERN, 0, row), skipped), stride);
    for (int32_t x = 0; x < stride; x++) {
        const float steps = (at_left + per_column * (float)x) * (1 + DARK_SCATTER * normals[x]);
        darks[x] = (uint8_t)(int32_t)simd_clamp(steps + 0.5F, 0, UINT8_MAX);
    }
}

static gint compare_places(gconstpointer first, gconstpointer second)
{
    const Defect *a = first;
    const Defect *b = second;
    return a->row != b->row ? a->row - b->row : a->x - b->x;
}

static float hot_factor(NoiseKey key, uint32_t place)
{
    return (float)(COOLEST_HOT_PIXEL *
                   portable_exp2(HOT_PIXEL_OCTAVES * noise_uniform(noise_bits(key, place + 2))));
}

/* A list says which pixels are hot, but not how hot. */
static GArray *listed_defects(const GArray *list, uint32_t seed)
{
    const NoiseKey key = noise_key(seed, NOISE_DEFECTS, 0, 0);
    GArray *defects = g_array_sized_new(FALSE, FALSE, sizeof(Defect), list->len + 1);
    for (guint i = 0; i < list->len; i++) {
        const CcdtgDefect *listed = &g_array_index(list, CcdtgDefect, i);
        const Defect defect = {.x = listed->x,
                               .row = listed->y,
                               .dark_factor =
                                   listed->hot ? hot_factor(key, i * DRAWS_PER_DEFECT) : 0};
        g_array_append_val(defects, defect);
    }
    g_array_sort(defects, compare_places);
    return defects;
}

GArray *fixed_pattern_defects(const Conditions *conditions)
{
    const SensorPart *part = conditions->part;
    const uint32_t seed = conditions->seed;
    if (part->file && part->file->defects && conditions->effects & EFFECT_DEFECTS)
        return listed_defects(part->file->defects, seed);
    const double defects_per_million = conditions_parameters(conditions).defects_per_million;
    const Rectangle area = part->array->effective;
    const guint count = (guint)(defects_per_million * 1e-6 * area.width * area.height + 0.5);
    const NoiseKey key = noise_key(seed, NOISE_DEFECTS, 0, 0);
    GArray *defects = g_array_sized_new(FALSE, FALSE, sizeof(Defect), count + 1);
    g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);
    for (uint32_t place = 0; defects->len < count; place += DRAWS_PER_DEFECT) {
        Defect defect = {
            .x = area.x + (int32_t)(noise_uniform(noise_bits(key, place)) * area.width),
            .row = area.y + (int32_t)(noise_uniform(noise_bits(key, place + 1)) * area.height),
        };
        if (defects->len % 2 == 0)
            defect.dark_factor = hot_factor(key, place);
        if (g_hash_table_add(taken, GINT_TO_POINTER(defect.row * part->array->width + defect.x)))
            g_array_append_val(defects, defect);
    }
    g_array_sort(defects, compare_places);
    return defects;
}

static GArray *own_defects(const Conditions *conditions)
{
    const Excerpt excerpt = catalogue_excerpt(conditions->part);
    const Rectangle area = conditions->part->array->effective;
    Conditions of_whole = *conditions;
    of_whole.part = excerpt.whole;
    GArray *defects = fixed_pattern_defects(&of_whole);
    guint count = 0;
    for (guint i = 0; i < defects->len; i++) {
        Defect defect = g_array_index(defects, Defect, i);
        defect.x -= excerpt.skipped_columns;
        if (defect.x >= area.x && defect.x < area.x + area.width)
            g_array_index(defects, Defect, count++) = defect;
    }
    return g_array_set_size(defects, count);
}

void fixed_pattern_init(FixedPattern *fixed_pattern, const Conditions *conditions,
                        const SensorKernels *kernels, Workers *workers)
{
    const SensorPart *part = conditions->part;
    const int32_t rows = part->array->height;
    const int32_t stride = rows_stride(catalogue_columns(part));
    *fixed_pattern = (FixedPattern){
        .stride = stride,
        .gain_pattern = rows_allocate((size_t)rows * (size_t)stride),
        .dark_pattern = rows_allocate((size_t)rows * (size_t)stride),
        .defects = own_defects(conditions),
        .first_defect = g_new(const Defect *, rows + 1),
    };
    const Excerpt *excerpt = part->excerpt;
    const Work work = {fixed_pattern, conditions, kernels,
                       excerpt ? part->array->effective.y + excerpt->first_row : 0};
    workers_run(workers, make_row, &work, excerpt ? excerpt->rows : rows, rows_bytes(1, stride));

    const Defect *next = &g_array_index(fixed_pattern->defects, Defect, 0);
    const Defect *end = next + fixed_pattern->defects->len;
    for (int32_t row = 0; row <= rows; row++) {
        while (next < end && next->row < row)
            next++;
        fixed_pattern->first_defect[row] = next;
    }
}

void fixed_pattern_clear(FixedPattern *fixed_pattern)
{
    g_clear_pointer(&fixed_pattern->gain_pattern, g_aligned_free);
    g_clear_pointer(&fixed_pattern->dark_pattern, g_aligned_free);
    g_clear_pointer(&fixed_pattern->defects, g_array_unref);
    g_clear_pointer(&fixed_pattern->first_defect, g_free);
}
