#include "camera/facts.h"

#include <math.h>

#include "camera/geometry.h"
#include "camera/mosaic.h"
#include "camera/resolve.h"
#include "image/pixels.h"
#include "image/reframe.h"
#include "sensor/afe/adc.h"

/* Raw samples for each of the ADC's codes. */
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
        floor(adc_pedestal(conditions) + conditions->parameters.saturation_mv / mv_per_code + 0.5);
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
    facts->noise_shot = conditions->effects & EFFECT_SHOT_NOISE ? samples_per_e : 0;
    facts->noise_read = read_noise * read_noise + step * step / 12;
}

static void describe_colour(CcdtgFacts *facts, const CcdtgFormat *format,
                            const Conditions *conditions, double scale)
{
    const Channels channels = mosaic_channels(format, conditions);
    g_strlcpy(facts->channels, channels.names, sizeof facts->channels);

    /* At 0 dB, so that gain brightens the picture. */
    Conditions unity = *conditions;
    unity.gain_db = 0;
    facts->nominal_white = channels.white_signal * catalogue_standard_exposure_s(conditions->part) *
                           conditions->parameters.conversion_uv_per_e / 1000 /
                           adc_mv_per_code(&unity) * scale;

    Vector3 balanced[CCDTG_MOST_CHANNELS];
    for (int32_t i = 0; i < channels.count; i++) {
        const double white = vector_dot(channels.responses[i], (Vector3){{1, 1, 1}});
        facts->white_balance[i] = channels.white_signal / white;
        balanced[i] = vector_scale(channels.responses[i], 1 / white);
    }
    for (int32_t i = 0; i < channels.count; i++) {
        const Vector3 column =
            channels.count == 1
                ? (Vector3){{1, 1, 1}}
                : matrix_apply(matrix_inverse_gram(balanced, channels.count), balanced[i]);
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
        .color_temperature = conditions->kelvin,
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
    mosaic_describe(format, format->total, facts->cfa);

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
