#include "isp/parameters.h"

#include <math.h>
#include <string.h>

#include "support/colour.h"

enum { BAYER_GREEN = 1 };

/* The cfa fact as indices into the channels, repeated to fill CELL_LINES lines of two. */
typedef struct {
    int32_t channel_count;
    int32_t lines;
    int32_t at[CELL_LINES][2];
} Cell;

static int32_t index_of(char *const *names, const char *name)
{
    for (int32_t i = 0; names[i] && i < CCDTG_MOST_CHANNELS; i++) {
        if (strcmp(names[i], name) == 0)
            return i;
    }
    return -1;
}

static bool parse_cell(const CcdtgFacts *facts, int32_t x, int32_t y, Cell *cell)
{
    g_auto(GStrv) channels = g_strsplit(facts->channels, " ", -1);
    g_auto(GStrv) lines = g_strsplit(facts->cfa, "/", -1);
    *cell = (Cell){.channel_count = (int32_t)g_strv_length(channels),
                   .lines = (int32_t)g_strv_length(lines)};
    if (cell->lines == 0 || CELL_LINES % cell->lines || cell->channel_count > CCDTG_MOST_CHANNELS)
        return false;
    for (int32_t i = 0; i < 2 * CELL_LINES; i++) {
        g_auto(GStrv) names = g_strsplit(lines[(y + i / 2) % cell->lines], " ", 2);
        const int32_t count = (int32_t)g_strv_length(names);
        cell->at[i / 2][i % 2] = count ? index_of(channels, names[(x + i) % count]) : -1;
        if (cell->at[i / 2][i % 2] < 0)
            return false;
    }
    return cell->lines == 1 || cell->channel_count >= 3;
}

static bool lies_within(CcdtgRectangle part, const CcdtgFacts *facts)
{
    return part.x >= 0 && part.y >= 0 && part.width >= 0 && part.height >= 0 &&
           part.width <= facts->width - part.x && part.height <= facts->height - part.y;
}

static bool can_develop(CcdtgRectangle part, const CcdtgFacts *facts)
{
    return lies_within(part, facts) && part.width >= 2 && part.width % 2 == 0 &&
           part.height >= CELL_LINES;
}

static const char *fault_of(const CcdtgFacts *facts)
{
    Cell cell;
    if (!memchr(facts->cfa, 0, sizeof facts->cfa) ||
        !memchr(facts->channels, 0, sizeof facts->channels) || !parse_cell(facts, 0, 0, &cell))
        return "cfa is not a cell of 1, 2 or 4 lines of the names in channels";
    if (facts->millivolts_per_code == 0)
        return "it is already developed, and not raw; use output=raw";
    if (facts->fields < 1 || facts->fields > 2)
        return "fields is neither 1 nor 2";
    if (!can_develop((CcdtgRectangle){0, 0, facts->width, facts->height}, facts) ||
        !can_develop(facts->effective, facts) || !can_develop(facts->picture, facts))
        return "it and its areas need an even width and 4 lines or more";
    if (!lies_within(facts->ob_columns, facts) || !lies_within(facts->ob_lines, facts))
        return "the optical black lies outside the frame";
    if (facts->white_level <= facts->black_level || !(facts->nominal_white > 0))
        return "white-level must be above black-level, and nominal-white above zero";
    for (int32_t i = 0; i < cell.channel_count; i++) {
        if (!(facts->white_balance[i] > 0 && isfinite(facts->white_balance[i])))
            return "a white-balance gain is not above zero";
    }
    return NULL;
}

bool isp_parameters_check_facts(const CcdtgFacts *facts, GError **error)
{
    const char *fault = fault_of(facts);
    if (fault)
        g_set_error(error, CCDTG_ERROR, CCDTG_ERROR_IMAGE, "the frame cannot be developed: %s",
                    fault);
    return !fault;
}

static const uint16_t *stored_line(const FieldStore *store, int32_t y)
{
    return store->samples + (ptrdiff_t)y * store->facts.width;
}

static bool in_field(const CcdtgFacts *facts, int32_t y, int32_t parity)
{
    return facts->fields == 1 || y % 2 == parity;
}

static double black_of_field(const FieldStore *store, uint32_t stages, int32_t parity)
{
    const CcdtgRectangle ob = store->facts.ob_columns;
    uint64_t sum = 0;
    uint64_t count = 0;
    for (int32_t y = ob.y; (stages & CCDTG_ISP_OB_CLAMP) && y < ob.y + ob.height; y++) {
        if (!in_field(&store->facts, y, parity))
            continue;
        const uint16_t *line = stored_line(store, y) + ob.x;
        for (int32_t x = 0; x < ob.width; x++)
            sum += line[x];
        count += (uint64_t)ob.width;
    }
    return count ? (double)sum / (double)count : store->facts.black_level;
}

static float *measure_smear(const FieldStore *store, const double blacks[2])
{
    const CcdtgFacts *facts = &store->facts;
    const CcdtgRectangle ob = facts->ob_lines;
    float *smear = g_new0(float, 2 * (gsize)facts->width);
    for (int32_t i = 0; i < 2 * ob.width; i++) {
        const int32_t parity = i / ob.width;
        const int32_t x = ob.x + i % ob.width;
        double sum = 0;
        int32_t count = 0;
        for (int32_t y = ob.y; y < ob.y + ob.height; y++) {
            sum += in_field(facts, y, parity) ? stored_line(store, y)[x] - blacks[parity] : 0;
            count += in_field(facts, y, parity);
        }
        smear[parity * facts->width + x] = count ? (float)(sum / count) : 0;
    }
    return smear;
}

/* The two fields of a progressive frame are shown as one, so they must match in brightness. */
static double field_match(const FieldStore *store, int32_t parity)
{
    const double own = store->signal_per_sample[parity];
    const double newest = store->signal_per_sample[store->newest];
    const bool woven = store->facts.fields == 2 && !store->facts.interlaced;
    return woven && own > 0 && newest > 0 ? own / newest : 1;
}

static void plan_balances(IspParameters *parameters, const FieldStore *store, const Cell *cell,
                          uint32_t stages)
{
    const CcdtgFacts *facts = &store->facts;
    const double blacks[2] = {black_of_field(store, stages, 0), black_of_field(store, stages, 1)};
    if (stages & CCDTG_ISP_SMEAR_REMOVAL)
        parameters->smear = measure_smear(store, blacks);

    /* All channels clip where the first does, or highlights would take the others' colour. The
     * margin is for the noise on a saturated sample. */
    double clip = INFINITY;
    for (int32_t i = 0; i < 2 * CELL_LINES; i++) {
        const int32_t parity = (parameters->source.y + i / 2) % 2;
        const double balance =
            stages & CCDTG_ISP_WHITE_BALANCE ? facts->white_balance[cell->at[i / 2][i % 2]] : 1;
        const double gain = balance * field_match(store, parity) / facts->nominal_white;
        parameters->balances[i / 2].black = (float)blacks[parity];
        parameters->balances[i / 2].gains[i % 2] = (float)gain;
        clip = fmin(clip, 0.98 * (facts->white_level - blacks[parity]) * gain);
    }
    for (int32_t line = 0; line < CELL_LINES; line++)
        parameters->balances[line].clip = (float)fmax(clip, 0.01);
}

static Mixer to_mixer(Matrix3 matrix)
{
    Mixer mixer;
    for (int32_t i = 0; i < 9; i++)
        mixer.m[i / 3][i % 3] = (float)matrix.rows[i / 3].v[i % 3];
    return mixer;
}

static void plan_bayer(IspParameters *parameters, const CcdtgFacts *facts, const Cell *cell,
                       uint32_t stages)
{
    for (int32_t line = 0; line < CELL_LINES; line++) {
        const int32_t half = cell->at[line][0] == BAYER_GREEN;
        const int32_t own = cell->at[line][half];
        const int32_t inputs[3] = {own, BAYER_GREEN, 2 - own};
        parameters->own_halves[line] = half;
        for (int32_t i = 0; i < 9; i++)
            parameters->mixers[line].m[i / 3][i % 3] =
                (float)(stages & CCDTG_ISP_MATRIX ? facts->color_matrix[i / 3][inputs[i % 3]]
                                                  : i / 3 == inputs[i % 3]);
    }
}

/* Without the matrix, a channel is just the primaries that its name says it passes. */
static Vector3 named_response(const CcdtgFacts *facts, int32_t channel)
{
    static const char *const FILTERS[] = {"G", "Mg", "Cy", "Ye", NULL};
    static const Vector3 PASSES[] = {{{0, 1, 0}}, {{1, 0, 1}}, {{0, 1, 1}}, {{1, 1, 0}}};
    g_auto(GStrv) channels = g_strsplit(facts->channels, " ", -1);
    g_auto(GStrv) filters = g_strsplit(channels[channel], "+", -1);
    Vector3 sum = {{0}};
    for (char **filter = filters; *filter; filter++)
        sum = vector_add(sum, PASSES[MAX(0, index_of((char *const *)FILTERS, *filter))]);
    return vector_scale(sum, 1 / (sum.v[0] + sum.v[1] + sum.v[2]));
}

/* A line has its Y, its own difference and that of the next lines: three equations for R, G, B. */
static void plan_complementary(IspParameters *parameters, const CcdtgFacts *facts, const Cell *cell,
                               uint32_t stages)
{
    /* The colour matrix is the least-squares inverse of the responses, and they of it. */
    Vector3 columns[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++)
        columns[i] = (Vector3){
            {facts->color_matrix[0][i], facts->color_matrix[1][i], facts->color_matrix[2][i]}};
    const Matrix3 inverse_gram = matrix_inverse_gram(columns, CCDTG_MOST_CHANNELS);
    Vector3 responses[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++)
        responses[i] = stages & CCDTG_ISP_MATRIX ? matrix_apply(inverse_gram, columns[i])
                                                 : named_response(facts, i);

    for (int32_t line = 0; line < CELL_LINES; line++) {
        const int32_t *own = cell->at[line];
        const int32_t *next = cell->at[(line + parameters->line_step) % CELL_LINES];
        const int32_t low = MIN(own[0], own[1]);
        const int32_t high = MAX(own[0], own[1]);
        const Matrix3 forward = {{
            vector_scale(vector_add(responses[low], responses[high]), 0.5),
            vector_add(responses[high], vector_scale(responses[low], -1)),
            vector_add(responses[MAX(next[0], next[1])],
                       vector_scale(responses[MIN(next[0], next[1])], -1)),
        }};
        parameters->mixers[line] = to_mixer(matrix_invert(forward));
        parameters->own_halves[line] = own[0] > own[1];
    }
}

/* A spoiled progressive field still holds a picture, but one that was never read does not. */
static int32_t lone_parity(const FieldStore *store)
{
    const int32_t valid = store->holds_valid[1];
    if (store->facts.fields == 1 || store->holds_valid[0] == store->holds_valid[1])
        return BOTH_PARITIES;
    return store->facts.interlaced || store->signal_per_sample[1 - valid] == 0 ? valid
                                                                               : BOTH_PARITIES;
}

void isp_parameters_init(IspParameters *parameters, const FieldStore *store, uint32_t stages,
                         CcdtgRectangle source)
{
    const CcdtgFacts *facts = &store->facts;
    Cell cell;
    parse_cell(facts, source.x, source.y, &cell);
    const bool mixed_fields = facts->interlaced && strchr(facts->cfa, '+');
    *parameters = (IspParameters){
        .kind = cell.channel_count == 3 ? MOSAIC_BAYER : MOSAIC_COMPLEMENTARY,
        .monochrome = cell.channel_count == 1,
        .source = source,
        .line_step = mixed_fields ? 2 : 1,
        .colour_step = MAX(cell.lines, facts->fields),
    };
    plan_balances(parameters, store, &cell, stages);
    parameters->only_parity = lone_parity(store);
    /* One field of a progressive frame has only half of the colours. */
    if (cell.lines == 1 || (parameters->only_parity != BOTH_PARITIES && !facts->interlaced))
        parameters->kind = MOSAIC_GREY;
    else if (parameters->kind == MOSAIC_BAYER)
        plan_bayer(parameters, facts, &cell, stages);
    else
        plan_complementary(parameters, facts, &cell, stages);
}

void isp_parameters_clear(IspParameters *parameters)
{
    g_clear_pointer(&parameters->smear, g_free);
}
