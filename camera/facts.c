#include "camera/facts.h"

#include <math.h>

#include "camera/geometry.h"
#include "image/reframe.h"
#include "sensor/afe/adc.h"

static const Vector3 WHITE = {{1, 1, 1}};

/* How much a raw sample rises for one step of the ADC. */
static double sample_scale(int32_t bit_depth, CcdtgPixels pixels)
{
    if (pixels == CCDTG_PIXELS_RAW_CODES)
        return 1;
    return ldexp(1, (pixels == CCDTG_PIXELS_RAW8 ? 8 : 16) - bit_depth);
}

static void describe_levels(CcdtgFacts *facts, const Conditions *conditions, double scale)
{
    const double mv_per_code = adc_mv_per_code(conditions);
    const double saturation_code =
        floor(adc_pedestal(conditions) + adc_white_mv(conditions) / mv_per_code + 0.5);
    facts->bit_depth = conditions->bit_depth;
    facts->black_level = (uint32_t)(adc_pedestal(conditions) * scale);
    /* A saturation below one step leaves no signal, but ISPs divide by white less black. */
    const double step = fmax(scale, 1);
    facts->white_level = (uint32_t)fmax(fmin(saturation_code, adc_top_code(conditions)) * scale,
                                        facts->black_level + step);
    facts->millivolts_per_code = mv_per_code / scale;

    const double samples_per_e =
        conditions->parameters.conversion_uv_per_e / 1000 / facts->millivolts_per_code;
    const double read_noise = conditions_parameters(conditions).read_noise_e * samples_per_e;
    const double row_noise = conditions->flaws.row_noise_e * samples_per_e;
    facts->noise_shot = conditions->effects & EFFECT_SHOT_NOISE ? samples_per_e : 0;
    facts->noise_read = read_noise * read_noise + row_noise * row_noise + step * step / 12;
}

double facts_white_signal(const Conditions *conditions, const Calibration *calibration)
{
    const ColourFilters *filters = conditions->part->filters;
    double signal = 0;
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        signal += filters->signal_shares[i] * vector_dot(calibration->responses[i], WHITE);
    return signal;
}

/* What a photosite's four neighbours respond to, less four times its own response. */
static Vector3 neighbours_excess(const SensorPart *part, const Vector3 *responses, int32_t x,
                                 int32_t row)
{
    static const int32_t STEPS[][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    Vector3 excess = vector_scale(responses[catalogue_filter_at(part, x, row)], -4);
    for (size_t i = 0; i < G_N_ELEMENTS(STEPS); i++)
        excess = vector_add(
            excess, responses[catalogue_filter_at(part, x + STEPS[i][0], row + STEPS[i][1])]);
    return excess;
}

/* What crosstalk adds to a channel's response, as a mean over its places in the mosaic. */
static Vector3 crosstalk_of(const CcdtgFormat *format, const Conditions *conditions,
                            const Mosaic *mosaic, const Vector3 *responses, int32_t channel)
{
    Vector3 sum = {{0}};
    int32_t places = 0;
    for (int32_t i = 0; conditions->flaws.crosstalk > 0 && i < mosaic->rows * mosaic->columns;
         i++) {
        const int32_t x = i % mosaic->columns;
        if (mosaic_at(mosaic, x, i / mosaic->columns) != channel)
            continue;
        const LineRows line = geometry_line_rows(format, i / mosaic->columns);
        const int32_t columns = geometry_binning(format);
        for (int32_t j = 0; j < line.count * columns; j++)
            sum = vector_add(sum,
                             neighbours_excess(conditions->part, responses,
                                               x * columns + j % columns, line.rows[j / columns]));
        places++;
    }
    return vector_scale(sum, conditions->flaws.crosstalk / MAX(places, 1));
}

/* The sum of the responses of the photosites in one of the channel's samples. */
static Vector3 response_of(const CcdtgFormat *format, const Mosaic *mosaic,
                           const Vector3 *responses, int32_t channel)
{
    Vector3 sum = {{0}};
    for (int32_t i = 0; i < mosaic->rows * mosaic->columns; i++) {
        if (mosaic_at(mosaic, i % mosaic->columns, i / mosaic->columns) != channel)
            continue;
        int32_t counts[MOST_FILTERS];
        geometry_sample_filters(format, i % mosaic->columns, i / mosaic->columns, counts);
        for (int32_t filter = 0; filter < MOST_FILTERS; filter++)
            sum = counts[filter] ? vector_add(sum, vector_scale(responses[filter], counts[filter]))
                                 : sum;
        return sum;
    }
    /* A mode may leave a filter's rows unread. */
    return vector_scale(responses[channel], geometry_sample_photosites(format));
}

void facts_balance(CcdtgFacts *facts, const CcdtgFormat *format, const Conditions *conditions,
                   const Calibration *calibration)
{
    const Mosaic mosaic = geometry_mosaic(format);
    const double white_signal =
        geometry_sample_photosites(format) * facts_white_signal(conditions, calibration);
    Vector3 balanced[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < mosaic.channel_count; i++) {
        const Vector3 sum =
            vector_add(response_of(format, &mosaic, calibration->responses, i),
                       crosstalk_of(format, conditions, &mosaic, calibration->responses, i));
        const double white = vector_dot(sum, WHITE);
        facts->white_balance[i] = white_signal / white;
        balanced[i] = vector_scale(sum, 1 / white);
    }
    for (int32_t i = 0; i < mosaic.channel_count; i++) {
        Vector3 column =
            mosaic.channel_count == 1
                ? WHITE
                : matrix_apply(matrix_inverse_gram(balanced, mosaic.channel_count), balanced[i]);
        if (illuminant_is_spectral(&conditions->lighting))
            column = matrix_apply(calibration->correction, column);
        for (int32_t row = 0; row < 3; row++)
            facts->color_matrix[row][i] = column.v[row];
    }
}

static void describe_colour(CcdtgFacts *facts, const CcdtgFormat *format,
                            const Conditions *conditions, const Calibration *calibration,
                            double scale)
{
    const Mosaic mosaic = geometry_mosaic(format);
    mosaic_print(&mosaic, facts->cfa, facts->channels);
    facts_balance(facts, format, conditions, calibration);

    /* Nominal white is taken at 0 dB, and without binning, so that both brighten the picture. */
    const double rows = (double)geometry_line_rows(format, 0).count / geometry_binning(format);
    Conditions unity = *conditions;
    unity.gain_db = 0;
    facts->nominal_white = rows * facts_white_signal(conditions, calibration) *
                           catalogue_standard_exposure_s(conditions->part) *
                           conditions->parameters.conversion_uv_per_e / 1000 /
                           adc_mv_per_code(&unity) * scale;
}

static void describe_composite(CcdtgFacts *facts, const CompositeStandard *standard)
{
    facts->effective = facts->picture = facts->ob_columns = facts->ob_lines = (CcdtgRectangle){0};
    facts->black_level = (uint32_t)standard->black;
    facts->white_level = (uint32_t)standard->white;
    facts->nominal_white = standard->white - standard->black;
    facts->millivolts_per_code = 1000 / standard->codes_per_volt;
    facts->noise_shot = facts->noise_read = 0;
}

void facts_describe(CcdtgFacts *facts, const CcdtgFormat *format, const Conditions *conditions,
                    const ColourModel *colour, CcdtgOutput output, CcdtgArea area,
                    CcdtgPixels pixels)
{
    *facts = (CcdtgFacts){
        .fields = format->fields,
        .interlaced = format->interlaced,
        .gain_db = conditions->gain_db,
        .color_temperature = colour->kelvin,
        .width = format->total.width,
        .height = format->total.height,
        .effective = format->effective,
        .picture = format->picture,
        .ob_columns = geometry_ob_columns(format),
        .ob_lines = geometry_ob_lines(format),
    };
    g_strlcpy(facts->sensor, format->sensor, sizeof facts->sensor);
    g_strlcpy(facts->mode, format->mode, sizeof facts->mode);
    g_strlcpy(facts->standard, format->standard, sizeof facts->standard);

    const double scale = sample_scale(conditions->bit_depth, pixels);
    describe_levels(facts, conditions, scale);
    describe_colour(facts, format, conditions, &colour->own, scale);
    reframe_crop(facts, ccdtg_format_area(format, output, area));
    if (output == CCDTG_OUTPUT_COMPOSITE) {
        describe_composite(facts, geometry_composite(format));
    } else if (output == CCDTG_OUTPUT_TRUTH_LINEAR) {
        facts->white_level = UINT16_MAX;
        facts->noise_shot = facts->noise_read = 0;
    } else if (output != CCDTG_OUTPUT_RAW) {
        reframe_encoded(facts, pixels);
    }
}
