#include "sensor/afe/adc.h"

#include <math.h>

#include "sensor/afe/magnitudes.h"
#include "support/portable_math.h"

enum { QUOTED_BITS = 12 };
/* One draw cannot stand for two this near to saturation. */
enum { HEADROOM_SIGMAS = 6 };

double adc_mv_per_code(const Conditions *conditions)
{
    /* A device with a higher saturation than is typical gets an ADC that spans it. */
    const SensorLevels *levels = conditions->part->levels;
    const double span =
        fmax(1, conditions->parameters.saturation_mv / levels->parameters.saturation_mv);
    return ldexp(levels->mv_per_code * span, QUOTED_BITS - conditions->bit_depth) /
           portable_pow(10, conditions->gain_db / 20);
}

int32_t adc_pedestal(const Conditions *conditions)
{
    return (int32_t)lround(ldexp(conditions->pedestal, conditions->bit_depth - QUOTED_BITS));
}

int32_t adc_top_code(const Conditions *conditions)
{
    return (1 << conditions->bit_depth) - 1;
}

double adc_white_mv(const Conditions *conditions)
{
    const double limit_mv = conditions_limit_mv(conditions);
    return limit_mv *
           (1 - conditions->flaws.nonlinearity * limit_mv / conditions_saturation_mv(conditions));
}

AdcParameters adc_parameters(const Conditions *conditions, bool left_aligned)
{
    const double codes_per_e =
        conditions->parameters.conversion_uv_per_e / 1000 / adc_mv_per_code(conditions);
    const double saturation_e = conditions_charge_e(conditions, conditions_limit_mv(conditions));
    return (AdcParameters){
        .magnitudes = conditions_draw_once(conditions) ? magnitudes_table() : NULL,
        .headroom_e = (float)(HEADROOM_SIGMAS * sqrt(saturation_e)),
        .shot_noise = conditions->effects & EFFECT_SHOT_NOISE,
        .saturation_e = (float)saturation_e,
        .read_noise_codes = (float)(conditions_parameters(conditions).read_noise_e * codes_per_e),
        .codes_per_e = (float)codes_per_e,
        .pedestal = (float)adc_pedestal(conditions),
        .top_code = (float)adc_top_code(conditions),
        .shift_left = left_aligned ? 16 - conditions->bit_depth : 0,
        .droop_codes_per_e2 = (float)(codes_per_e * conditions->flaws.nonlinearity /
                                      conditions_saturation_e(conditions)),
        .row_noise_codes = (float)(conditions->flaws.row_noise_e * codes_per_e),
    };
}
