/* Each stage keeps its last few lines, and makes a line when the next stage first asks for it. So
 * the work stays in the cache, and a band can start anywhere. */
#include "isp/develop.h"

#include <string.h>

#include "support/rows.h"

typedef enum { STAGE_BALANCED, STAGE_REPAIRED, STAGE_ANALYSED, STAGES } Stage;

enum { CACHED_LINES = 16, HALVES_PER_LINE = 4, SPARE_HALVES = 3 };

typedef struct {
    _Alignas(64) int32_t kept[STAGES][CACHED_LINES];
    float halves[];
} Scratch;

/* One frame's development. A half of a line has `pairs` samples, and takes up `stride` floats. */
typedef struct {
    const FieldStore *store;
    const IspParameters *parameters;
    const IspKernels *kernels;
    CcdtgRectangle area;
    int32_t pairs, stride;
} Source;

static float *half_at(const Source *source, Scratch *scratch, int32_t index)
{
    return ROW(scratch->halves, index, source->stride) + ROW_ALIGNMENT;
}

/* Points `halves` at a stage's copy of a line. Returns true if the caller must now compute it. */
static bool find_cached_line(const Source *source, Scratch *scratch, Stage stage, int32_t y,
                             float *halves[HALVES_PER_LINE])
{
    const int32_t slot = y % CACHED_LINES;
    for (int32_t i = 0; i < HALVES_PER_LINE; i++)
        halves[i] =
            half_at(source, scratch,
                    SPARE_HALVES + ((int32_t)stage * CACHED_LINES + slot) * HALVES_PER_LINE + i);
    const bool missing = scratch->kept[stage][slot] != y;
    scratch->kept[stage][slot] = y;
    return missing;
}

/* A line beyond the top or bottom is replaced by the nearest that has the same colours. */
static int32_t inside(const Source *source, int32_t y)
{
    const IspParameters *parameters = source->parameters;
    while (y < 0)
        y += parameters->colour_step;
    while (y >= parameters->source.height)
        y -= parameters->colour_step;
    return y;
}

static void remove_smear(const Source *source, int32_t y, float *const halves[2])
{
    const IspParameters *parameters = source->parameters;
    const Balance *balance = &parameters->balances[y % MOSAIC_ROWS];
    const bool is_any = parameters->kind == DEMOSAIC_ANY;
    const float *smear =
        ROW(parameters->smear, (parameters->source.y + y) % 2, source->store->facts.width) +
        parameters->source.x;
    for (int32_t x = 0; x < 2 * source->pairs; x++) {
        float *value = &halves[x % 2][x / 2];
        if (*value < (is_any ? parameters->any.clip : balance->clip))
            *value -=
                smear[x] * (is_any ? parameters->any.gains[y % MOSAIC_ROWS][x % MOSAIC_COLUMNS]
                                   : balance->gains[x % 2]);
    }
}

/* Where a half has two colours, as it does if the cell has four columns. */
static void balance_by_sample(const Source *source, int32_t y, const uint16_t *raw,
                              float *const halves[2])
{
    const IspParameters *parameters = source->parameters;
    const float *gains = parameters->any.gains[y % MOSAIC_ROWS];
    const float black = parameters->balances[y % MOSAIC_ROWS].black;
    for (int32_t x = 0; x < 2 * source->pairs; x++)
        halves[x % 2][x / 2] =
            MIN(((float)raw[x] - black) * gains[x % MOSAIC_COLUMNS], parameters->any.clip);
}

static void balanced_line(const Source *source, Scratch *scratch, int32_t y,
                          float *halves[HALVES_PER_LINE])
{
    if (!find_cached_line(source, scratch, STAGE_BALANCED, y, halves))
        return;
    const IspParameters *parameters = source->parameters;
    const uint16_t *raw =
        ROW(source->store->samples, parameters->source.y + y, source->store->facts.width);
    if (parameters->kind == DEMOSAIC_ANY)
        balance_by_sample(source, y, raw + parameters->source.x, halves);
    else
        source->kernels->balance(halves, raw + parameters->source.x,
                                 &parameters->balances[y % MOSAIC_ROWS], source->pairs);
    if (parameters->smear)
        remove_smear(source, y, halves);
    for (int32_t half = 0; parameters->flat && half < 2; half++)
        flat_field_correct(parameters->flat, parameters->source.x + half, parameters->source.y + y,
                           parameters->channels[y % MOSAIC_ROWS][half],
                           parameters->balances[0].clip, halves[half], source->pairs);
    isp_extend_half(halves[0], source->pairs);
    isp_extend_half(halves[1], source->pairs);
}

static void clean_line(const Source *source, Scratch *scratch, int32_t y,
                       float *halves[HALVES_PER_LINE])
{
    y = inside(source, y);
    if (!(source->parameters->stages & CCDTG_ISP_DEFECT_REPAIR)) {
        balanced_line(source, scratch, y, halves);
        return;
    }
    if (!find_cached_line(source, scratch, STAGE_REPAIRED, y, halves))
        return;
    float *lines[3][HALVES_PER_LINE];
    for (int32_t i = 0; i < 3; i++)
        balanced_line(source, scratch,
                      inside(source, y + (i - 1) * source->parameters->colour_step), lines[i]);
    for (int32_t half = 0; half < 2; half++) {
        source->kernels->repair(halves[half], lines[1][half], lines[0][half], lines[2][half],
                                source->pairs);
        isp_extend_half(halves[half], source->pairs);
    }
}

static const float *bayer_differences(const Source *source, Scratch *scratch, int32_t y)
{
    y = inside(source, y);
    float *halves[HALVES_PER_LINE];
    if (!find_cached_line(source, scratch, STAGE_ANALYSED, y, halves))
        return halves[0];

    float *lines[5][HALVES_PER_LINE];
    for (int32_t i = 0; i < 5; i++)
        clean_line(source, scratch, y + i - 2, lines[i]);
    const int32_t own = source->parameters->own_halves[y % MOSAIC_ROWS];
    const BayerSites sites = {
        .own = lines[2][own],
        .own_above = lines[0][own],
        .own_below = lines[4][own],
        .green_left = lines[2][1 - own] + own - 1,
        .green_above = lines[1][own],
        .green_below = lines[3][own],
    };
    source->kernels->find_difference(halves[0], &sites, source->pairs);
    isp_extend_half(halves[0], source->pairs);
    return halves[0];
}

static void bayer_row(const Source *source, Scratch *scratch, int32_t y, int32_t first,
                      const SplitRow *out)
{
    BayerRow row = {
        .own_half = source->parameters->own_halves[y % MOSAIC_ROWS],
        .matrix = source->parameters->matrices[y % MOSAIC_ROWS],
    };
    row.difference_above = bayer_differences(source, scratch, y - 1) + first;
    row.difference = bayer_differences(source, scratch, y) + first;
    row.difference_below = bayer_differences(source, scratch, y + 1) + first;
    float *halves[HALVES_PER_LINE];
    clean_line(source, scratch, y, halves);
    row.own = halves[row.own_half] + first;
    row.green = halves[1 - row.own_half] + first;
    source->kernels->demosaic_bayer(out, &row, source->area.width / 2);
}

static SeparatedRow separated_line(const Source *source, Scratch *scratch, int32_t y)
{
    y = inside(source, y);
    float *kept[HALVES_PER_LINE];
    const bool missing = find_cached_line(source, scratch, STAGE_ANALYSED, y, kept);
    const SeparatedRow row = {{kept[0], kept[1]}, {kept[2], kept[3]}};
    if (!missing)
        return row;

    const IspParameters *parameters = source->parameters;
    float *halves[HALVES_PER_LINE];
    clean_line(source, scratch, y, halves);
    float *const spare[SPARE_HALVES] = {half_at(source, scratch, 0), half_at(source, scratch, 1),
                                        half_at(source, scratch, 2)};
    /* Some mosaics swap their two columns from line to line. This keeps chroma's sign the same. */
    const float sign = parameters->own_halves[y % MOSAIC_ROWS] ? -1.0F : 1.0F;
    source->kernels->separate(&row, (const float *const *)halves, parameters->balances[0].clip,
                              sign, spare, source->pairs);
    return row;
}

static void complementary_row(const Source *source, Scratch *scratch, int32_t y, int32_t first,
                              const SplitRow *out)
{
    SeparatedRow rows[3];
    for (int32_t i = 0; i < 3; i++) {
        const SeparatedRow whole =
            separated_line(source, scratch, y + (i - 1) * source->parameters->line_step);
        rows[i] = (SeparatedRow){{whole.luma[0] + first, whole.luma[1] + first},
                                 {whole.chroma[0] + first, whole.chroma[1] + first}};
    }
    const SeparatedRow *const around[3] = {&rows[0], &rows[1], &rows[2]};
    source->kernels->combine(out, around, &source->parameters->matrices[y % MOSAIC_ROWS],
                             source->area.width / 2);
}

static void any_row(const Source *source, Scratch *scratch, int32_t y, int32_t first,
                    const SplitRow *out)
{
    AnyLine lines[ANY_LINES];
    for (int32_t i = 0; i < ANY_LINES; i++) {
        float *halves[HALVES_PER_LINE];
        const int32_t line = inside(source, y + i - ANY_REACH);
        clean_line(source, scratch, line, halves);
        lines[i] = (AnyLine){{halves[0], halves[1]}, line % MOSAIC_ROWS};
    }
    /* This demosaic keeps no analysed lines, so their room is free. */
    float *room =
        half_at(source, scratch, SPARE_HALVES + STAGE_ANALYSED * CACHED_LINES * HALVES_PER_LINE);
    any_mosaic_demosaic(&source->parameters->any, lines, source->pairs, first,
                        source->area.width / 2, room, out);
}

static void grey_row(const Source *source, Scratch *scratch, int32_t y, int32_t first,
                     const SplitRow *out)
{
    float *halves[HALVES_PER_LINE];
    if (source->parameters->monochrome) {
        clean_line(source, scratch, y, halves);
    } else {
        const SeparatedRow row = separated_line(source, scratch, y);
        memcpy(halves, row.luma, sizeof row.luma);
    }
    for (int32_t i = 0; i < 6; i++)
        memcpy(out->planes[i / 2][i % 2], halves[i % 2] + first,
               rows_bytes(1, source->area.width / 2));
}

static void begin_band(G_GNUC_UNUSED const void *context, void *scratch)
{
    memset(scratch, 0xFF, sizeof(Scratch));
}

static void provide_row(const void *context, int32_t y, void *scratch, const SplitRow *out)
{
    static void (*const DEMOSAICS[])(const Source *, Scratch *, int32_t, int32_t,
                                     const SplitRow *) = {[DEMOSAIC_GREY] = grey_row,
                                                          [DEMOSAIC_BAYER] = bayer_row,
                                                          [DEMOSAIC_ANY] = any_row,
                                                          [DEMOSAIC_COMPLEMENTARY] =
                                                              complementary_row};
    const Source *source = context;
    const CcdtgRectangle area = source->area;
    const IspParameters *parameters = source->parameters;
    const int32_t line =
        encode_doubled_line(area.y + y, parameters->only_parity) - parameters->source.y;
    DEMOSAICS[parameters->kind](source, scratch, inside(source, line),
                                (area.x - parameters->source.x) / 2, out);
}

void develop_picture(const FieldStore *store, const IspParameters *parameters, CcdtgRectangle area,
                     const CcdtgImage *picture, InstructionSet instructions, Workers *workers)
{
    const int32_t pairs = parameters->source.width / 2;
    const Source source = {
        .store = store,
        .parameters = parameters,
        .kernels = isp_kernels(instructions),
        .area = area,
        .pairs = pairs,
        .stride = rows_stride(pairs + MARGIN_AFTER) + ROW_ALIGNMENT,
    };
    const Encoding encoding = {
        .image = picture,
        .gamma = parameters->stages & CCDTG_ISP_GAMMA,
        .interlaced = store->facts.interlaced,
        .begin_band = begin_band,
        .provide_row = provide_row,
        .source = &source,
        .source_scratch_bytes =
            sizeof(Scratch) +
            rows_bytes(SPARE_HALVES + STAGES * CACHED_LINES * HALVES_PER_LINE, source.stride),
    };
    encode_image(&encoding, instructions, workers);
}
