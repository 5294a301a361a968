#include "camera/facts.h"

#include <math.h>

#include "camera/geometry.h"
#include "camera/resolve.h"
#include "image/pixels.h"
#include "image/reframe.h"
#include "sensor/afe/adc.h"
#include "sensor/optics/response.h"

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

/* A filter before the lens is left out, since a camera cannot know of it. */
static void find_responses(const Conditions *conditions, Vector3 responses[MOST_FILTERS])
{
    Conditions unfiltered = *conditions;
    unfiltered.light_filter = PASS_ALL;
    response_of_filters(&unfiltered, responses);
}

static double white_signal_of(const ColourFilters *filters, const Vector3 *responses)
{
    double signal = 0;
    for (int32_t i = 0; i < filters->mosaic.channel_count; i++)
        signal += filters->signal_shares[i] * vector_dot(responses[i], WHITE);
    return signal;
}

double facts_white_signal(const Conditions *conditions)
{
    Vector3 responses[MOST_FILTERS];
    find_responses(conditions, responses);
    return white_signal_of(conditions->part->filters, responses);
}

static void describe_colour(CcdtgFacts *facts, const CcdtgFormat *format,
                            const Conditions *conditions, double scale)
{
    const ColourFilters *filters = conditions->part->filters;
    const Mosaic mosaic = geometry_mosaic(format);
    mosaic_print(&mosaic, facts->cfa, facts->channels);
    Vector3 responses[MOST_FILTERS];
    find_responses(conditions, responses);
    const double rows = geometry_line_rows(format, 0).count;
    const double white_signal = rows * white_signal_of(filters, responses);

    /* Nominal white is taken at 0 dB, so that gain brightens the picture. */
    Conditions unity = *conditions;
    unity.gain_db = 0;
    facts->nominal_white = white_signal * catalogue_standard_exposure_s(conditions->part) *
                           conditions->parameters.conversion_uv_per_e / 1000 /
                           adc_mv_per_code(&unity) * scale;

    Vector3 balanced[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < mosaic.channel_count; i++) {
        /* A sample adds up two filters, or one filter in one or two rows. */
        Vector3 sum = {{0}};
        for (int32_t filter = 0; filter < filters->mosaic.channel_count; filter++) {
            if (mosaic_has_filter(&mosaic, i, filters->mosaic.channels[filter]))
                sum = vector_add(sum, responses[filter]);
        }
        sum = vector_scale(sum, mosaic_is_mixed(&mosaic) ? 1 : rows);
        const double white = vector_dot(sum, WHITE);
        facts->white_balance[i] = white_signal / white;
        balanced[i] = vector_scale(sum, 1 / white);
    }
    for (int32_t i = 0; i < mosaic.channel_count; i++) {
        const Vector3 column =
            mosaic.channel_count == 1
                ? WHITE
                : matrix_apply(matrix_inverse_gram(balanced, mosaic.channel_count), balanced[i]);
        for (int32_t row = 0; row < 3; row++)
            facts->color_matrix[row][i] = column.v[row];
    }
}

void facts_describe(CcdtgFacts *facts, const CcdtgFormat *format, const Conditions *conditions,
                    CcdtgOutput output, CcdtgArea area, CcdtgPixels pixels)
{
    *facts = (CcdtgFacts){
        .fields = format->fields,
        .interlaced = format->interlaced,
        .gain_db = conditions->gain_db,
        .color_temperature = conditions->lighting.kelvins[0],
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
    describe_colour(facts, format, conditions, scale);
    reframe_crop(facts, ccdtg_format_area(format, output, area));
    if (output == CCDTG_OUTPUT_TRUTH_LINEAR) {
        facts->white_level = UINT16_MAX;
        facts->noise_shot = facts->noise_read = 0;
    } else if (output != CCDTG_OUTPUT_RAW) {
        reframe_encoded(facts, pixels);
    }
}

bool ccdtg_expected_facts(const CcdtgSettings *settings, CcdtgOutput output, CcdtgArea area,
                          CcdtgPixels pixels, CcdtgFacts *facts, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return false;
    facts_describe(facts, &resolved.format, &resolved.conditions, pixels_output(output, pixels),
                   area, pixels);
    facts->f_number = resolved.conditions.f_number;
    facts->luminance = settings->luminance;
    const int64_t exposure_ns = clock_duration_ns(resolved.drive.rate, resolved.drive.exposure);
    for (int32_t i = 0; i < facts->fields; i++)
        facts->field[i] = (CcdtgFieldFacts){.exposure_ns = (uint64_t)exposure_ns, .valid = true};
    return true;
}
