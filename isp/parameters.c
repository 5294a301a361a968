#include "isp/parameters.h"

#include <math.h>
#include <string.h>

#include "support/colour.h"
#include "support/error.h"

enum { BAYER_GREEN = 1 };
static const double MOST_MATRIX_ENTRY = 1e12;

static bool parse_mosaic(const CcdtgFacts *facts, Mosaic *mosaic)
{
    return memchr(facts->cfa, 0, sizeof facts->cfa) &&
           memchr(facts->channels, 0, sizeof facts->channels) &&
           mosaic_parse(mosaic, facts->cfa, facts->channels) &&
           (mosaic->rows * mosaic->columns <= 2 ? mosaic->rows == 1 : mosaic->channel_count >= 3);
}

static bool lies_within(CcdtgRectangle part, const CcdtgFacts *facts)
{
    return part.x >= 0 && part.y >= 0 && part.width >= 0 && part.height >= 0 &&
           part.width <= facts->width - part.x && part.height <= facts->height - part.y;
}

static bool can_develop(CcdtgRectangle part, const CcdtgFacts *facts)
{
    return lies_within(part, facts) && part.width >= 2 && part.width % 2 == 0 &&
           part.height >= MOSAIC_ROWS;
}

static const char *fault_of(const CcdtgFacts *facts)
{
    Mosaic mosaic;
    if (!parse_mosaic(facts, &mosaic))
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
    for (int32_t i = 0; i < mosaic.channel_count; i++) {
        if (!(facts->white_balance[i] > 0 && isfinite(facts->white_balance[i])))
            return "a white-balance gain is not above zero";
    }
    return NULL;
}

bool isp_parameters_check_facts(const CcdtgFacts *facts, GError **error)
{
    const char *fault = fault_of(facts);
    return !fault || error_image(error, "the frame cannot be developed: %s", fault);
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
    const RawFrame raw = {store->samples, &store->facts, BOTH_PARITIES};
    return stages & CCDTG_ISP_OB_CLAMP ? statistics_black(&raw, parity) : store->facts.black_level;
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

static void plan_balances(IspParameters *parameters, const FieldStore *store, const Mosaic *mosaic)
{
    const CcdtgFacts *facts = &store->facts;
    const double blacks[2] = {black_of_field(store, parameters->stages, 0),
                              black_of_field(store, parameters->stages, 1)};
    if (parameters->stages & CCDTG_ISP_SMEAR_REMOVAL)
        parameters->smear = measure_smear(store, blacks);

    /* All channels are clipped at the level where the first one saturates, or highlights would be
     * tinted. The margin of 2 % allows for the noise on a saturated sample. */
    double clip = INFINITY;
    for (int32_t i = 0; i < 2 * MOSAIC_ROWS; i++) {
        const int32_t parity = (parameters->source.y + i / 2) % 2;
        const double balance = parameters->stages & CCDTG_ISP_WHITE_BALANCE
                                   ? facts->white_balance[mosaic->cell[i / 2][i % 2]]
                                   : 1;
        const double gain = balance * field_match(store, parity) / facts->nominal_white;
        parameters->channels[i / 2][i % 2] = mosaic->cell[i / 2][i % 2];
        parameters->balances[i / 2].black = (float)blacks[parity];
        parameters->balances[i / 2].gains[i % 2] = (float)gain;
        clip = fmin(clip, 0.98 * (facts->white_level - blacks[parity]) * gain);
    }
    for (int32_t line = 0; line < MOSAIC_ROWS; line++)
        parameters->balances[line].clip = (float)fmax(clip, 0.01);
}

static void plan_bayer(IspParameters *parameters, const CcdtgFacts *facts, const Mosaic *mosaic)
{
    for (int32_t line = 0; line < MOSAIC_ROWS; line++) {
        const int32_t half = mosaic->cell[line][0] == BAYER_GREEN;
        const int32_t own = mosaic->cell[line][half];
        const int32_t inputs[3] = {own, BAYER_GREEN, 2 - own};
        parameters->own_halves[line] = half;
        for (int32_t i = 0; i < 9; i++)
            parameters->matrices[line].m[i / 3][i % 3] =
                (float)(parameters->stages & CCDTG_ISP_MATRIX
                            ? facts->color_matrix[i / 3][inputs[i % 3]]
                            : i / 3 == inputs[i % 3]);
    }
}

/* Without the colour matrix, a channel is taken to pass just the primaries that its name says. */
static Vector3 named_response(const Mosaic *mosaic, int32_t channel)
{
    static const char *const FILTERS[] = {"G", "Mg", "Cy", "Ye"};
    static const Vector3 PASSES[] = {{{0, 1, 0}}, {{1, 0, 1}}, {{0, 1, 1}}, {{1, 1, 0}}};
    Vector3 sum = {{0}};
    for (size_t i = 0; i < G_N_ELEMENTS(FILTERS); i++)
        sum = vector_add(sum,
                         vector_scale(PASSES[i], mosaic_has_filter(mosaic, channel, FILTERS[i])));
    const double total = sum.v[0] + sum.v[1] + sum.v[2];
    return total > 0 ? vector_scale(sum, 1 / total) : PASSES[0];
}

/* Each line has three signals: luma, its own chroma, and the chroma of the lines around it. Each is
 * a known mix of R, G and B, so the inverse of that mix gives the colour. */
static void plan_complementary(IspParameters *parameters, const CcdtgFacts *facts,
                               const Mosaic *mosaic)
{
    /* The facts' colour matrix is the pseudo-inverse of the channels' responses to R, G and B.
     * Taking its pseudo-inverse again gives the responses back. */
    Vector3 columns[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++)
        columns[i] = (Vector3){
            {facts->color_matrix[0][i], facts->color_matrix[1][i], facts->color_matrix[2][i]}};
    const Matrix3 inverse_gram = matrix_inverse_gram(columns, CCDTG_MOST_CHANNELS);
    Vector3 responses[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < CCDTG_MOST_CHANNELS; i++)
        responses[i] = parameters->stages & CCDTG_ISP_MATRIX
                           ? matrix_apply(inverse_gram, columns[i])
                           : named_response(mosaic, i);

    for (int32_t line = 0; line < MOSAIC_ROWS; line++) {
        const uint8_t *own = mosaic->cell[line];
        const uint8_t *next = mosaic->cell[(line + parameters->line_step) % MOSAIC_ROWS];
        const int32_t low = MIN(own[0], own[1]);
        const int32_t high = MAX(own[0], own[1]);
        const Matrix3 forward = {{
            vector_scale(vector_add(responses[low], responses[high]), 0.5),
            vector_add(responses[high], vector_scale(responses[low], -1)),
            vector_add(responses[MAX(next[0], next[1])],
                       vector_scale(responses[MIN(next[0], next[1])], -1)),
        }};
        const Matrix3 inverse = matrix_invert(forward);
        for (int32_t i = 0; i < 9; i++) {
            /* A user's gains and matrix may between them leave no colour to recover. */
            const double entry = inverse.rows[i / 3].v[i % 3];
            if (fabs(entry) < MOST_MATRIX_ENTRY)
                parameters->matrices[line].m[i / 3][i % 3] = (float)entry;
            else
                parameters->kind = DEMOSAIC_GREY;
        }
        parameters->own_halves[line] = own[0] > own[1];
    }
}

/* The field to show line-doubled, if only one is valid. In a progressive frame an invalid field is
 * still used if it was exposed at all, since it holds the other half of the colours. */
static int32_t lone_parity(const FieldStore *store)
{
    const int32_t valid = store->holds_valid[1];
    if (store->facts.fields == 1 || store->holds_valid[0] == store->holds_valid[1])
        return BOTH_PARITIES;
    return store->facts.interlaced || store->signal_per_sample[1 - valid] == 0 ? valid
                                                                               : BOTH_PARITIES;
}

/* The two fast demosaics need two colours in each line: green on a chequerboard, or complementary.
 */
static bool needs_any_demosaic(const Mosaic *mosaic)
{
    if (mosaic->rows * mosaic->columns <= 2)
        return false;
    bool is_chequered = mosaic->channel_count == 3;
    bool is_complementary = mosaic->channel_count == 4;
    for (int32_t y = 0; y < MOSAIC_ROWS; y++) {
        const uint8_t *own = mosaic->cell[y];
        is_chequered &= (own[0] == BAYER_GREEN) != (own[1] == BAYER_GREEN) &&
                        own[y % 2 ? 0 : 1] != mosaic->cell[(y + 1) % MOSAIC_ROWS][y % 2 ? 0 : 1] &&
                        own[0] == mosaic->cell[y % 2][0] && own[1] == mosaic->cell[y % 2][1];
        is_complementary &= own[0] != own[1];
    }
    for (int32_t i = 0; i < mosaic->channel_count; i++)
        is_complementary &= !mosaic_has_filter(mosaic, i, "R") &&
                            !mosaic_has_filter(mosaic, i, "B") &&
                            !mosaic_has_filter(mosaic, i, "W");
    return mosaic->columns != 2 || mosaic->rows == 1 || !(is_chequered || is_complementary);
}

static void plan_any(IspParameters *parameters, const FieldStore *store, const Mosaic *mosaic)
{
    const CcdtgFacts *facts = &store->facts;
    AnyMosaic *any = &parameters->any;
    parameters->kind = DEMOSAIC_ANY;
    any->channel_count = mosaic->channel_count;
    any->clip = INFINITY;
    memcpy(any->cell, mosaic->cell, sizeof any->cell);
    for (int32_t i = 0; i < MOSAIC_ROWS * MOSAIC_COLUMNS; i++) {
        const int32_t y = i / MOSAIC_COLUMNS;
        const int32_t channel = mosaic->cell[y][i % MOSAIC_COLUMNS];
        const double gain =
            (parameters->stages & CCDTG_ISP_WHITE_BALANCE ? facts->white_balance[channel] : 1) *
            field_match(store, (parameters->source.y + y) % 2) / facts->nominal_white;
        any->gains[y][i % MOSAIC_COLUMNS] = (float)gain;
        any->clip = (float)fmin(
            any->clip,
            fmax(0.98 * ((float)facts->white_level - parameters->balances[y].black) * gain, 0.01));
        any->shares[channel] += 1.0F / (MOSAIC_ROWS * MOSAIC_COLUMNS);
    }
    /* Without the matrix, the first three channels stand for red, green and blue. */
    for (int32_t i = 0; i < 3 * mosaic->channel_count; i++)
        any->matrix[i % 3][i / 3] =
            (float)(parameters->stages & CCDTG_ISP_MATRIX ? facts->color_matrix[i % 3][i / 3]
                                                          : i % 3 == i / 3);
}

bool isp_parameters_check_stages(const CcdtgFacts *facts, uint32_t stages, GError **error)
{
    return !(stages & CCDTG_ISP_DEFECT_REPAIR) || mosaic_of(facts).columns <= 2 ||
           error_image(
               error,
               "defect-repair needs a mosaic that repeats after two columns, which %s does not",
               facts->cfa);
}

void isp_parameters_init(IspParameters *parameters, const FieldStore *store, uint32_t stages,
                         CcdtgRectangle source)
{
    const CcdtgFacts *facts = &store->facts;
    const Mosaic whole = mosaic_of(facts);
    const Mosaic mosaic = mosaic_crop(&whole, source.x, source.y, 1);
    const bool mixed_fields = facts->interlaced && mosaic_is_mixed(&mosaic);
    *parameters = (IspParameters){
        .stages = stages,
        .kind = mosaic.channel_count == 3 ? DEMOSAIC_BAYER : DEMOSAIC_COMPLEMENTARY,
        .monochrome = mosaic.channel_count == 1,
        .source = source,
        .line_step = mixed_fields ? 2 : 1,
        .colour_step = MAX(mosaic.rows, facts->fields),
    };
    plan_balances(parameters, store, &mosaic);
    parameters->only_parity = lone_parity(store);
    /* One field of a progressive frame has only half of the colours. */
    const bool lacks_field = parameters->only_parity != BOTH_PARITIES && !facts->interlaced;
    if (needs_any_demosaic(&mosaic) && !lacks_field)
        plan_any(parameters, store, &mosaic);
    else if (mosaic.rows == 1 || lacks_field)
        parameters->kind = DEMOSAIC_GREY;
    else if (parameters->kind == DEMOSAIC_BAYER)
        plan_bayer(parameters, facts, &mosaic);
    else
        plan_complementary(parameters, facts, &mosaic);
}
