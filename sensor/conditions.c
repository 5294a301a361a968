#include "sensor/conditions.h"

#include <math.h>

#include "sensor/substrate.h"
#include "support/portable_math.h"

/* All assumed. */
static const double DARK_QUOTED_C = 60;
static const double DARK_DOUBLING_C = 8;
static const double REGISTER_DARK_PER_PHOTOSITE = 1;
static const double BLOOMING_TIMES_STANDARD = 1000;

SensorParameters conditions_parameters(const Conditions *conditions)
{
    SensorParameters parameters = conditions->parameters;
    const uint32_t off = ~conditions->effects;
    if (off & EFFECT_READ_NOISE)
        parameters.read_noise_e = 0;
    if (off & EFFECT_PRNU)
        parameters.prnu = 0;
    if (off & EFFECT_SHADING) {
        parameters.shading = parameters.colour_shading = 0;
        parameters.field_imbalance = parameters.line_imbalance = 0;
    }
    if (off & EFFECT_DARK_CURRENT)
        parameters.dark_e_per_s = 0;
    if (off & EFFECT_DEFECTS)
        parameters.defects_per_million = 0;
    if (off & EFFECT_SMEAR)
        parameters.smear = 0;
    if (off & EFFECT_LAG)
        parameters.lag = 0;
    return parameters;
}

const ShadingMap *conditions_shading_map(const Conditions *conditions)
{
    const SensorFile *file = conditions->part->file;
    return file && conditions->effects & EFFECT_SHADING ? file->shading : NULL;
}

double conditions_dark_e_per_s(const Conditions *conditions)
{
    return conditions->parameters.dark_e_per_s *
           portable_exp2((conditions->temperature_c - DARK_QUOTED_C) / DARK_DOUBLING_C);
}

double conditions_register_dark_e_per_s(const Conditions *conditions)
{
    return conditions->effects & EFFECT_DARK_CURRENT
               ? REGISTER_DARK_PER_PHOTOSITE * conditions_dark_e_per_s(conditions)
               : 0;
}

double conditions_blooming_e_per_s(const Conditions *conditions)
{
    if (!(conditions->effects & EFFECT_BLOOMING))
        return INFINITY;
    const SensorLevels *levels = conditions->part->levels;
    const double standard_e =
        levels->standard_output_mv * 1000 / conditions->parameters.conversion_uv_per_e;
    return BLOOMING_TIMES_STANDARD * standard_e / levels->quoted_rows / levels->quoted_exposure_s *
           substrate_blooming_factor(conditions->vsub_error_v);
}

double conditions_saturation_mv(const Conditions *conditions)
{
    return conditions->parameters.saturation_mv *
           substrate_saturation_factor(conditions->vsub_error_v);
}

double conditions_saturation_e(const Conditions *conditions)
{
    return conditions_charge_e(conditions, conditions_saturation_mv(conditions));
}

double conditions_charge_e(const Conditions *conditions, double output_mv)
{
    return output_mv * 1000 / conditions->parameters.conversion_uv_per_e;
}

double conditions_limit_mv(const Conditions *conditions)
{
    const double capacity_mv = conditions->flaws.register_capacity_mv;
    return fmin(conditions_saturation_mv(conditions), capacity_mv > 0 ? capacity_mv : INFINITY);
}

bool conditions_draw_once(const Conditions *conditions)
{
    /* With less, one draw cannot stand for two. */
    const double least_read_noise_e = 8;
    return conditions->fast_noise && conditions->effects & EFFECT_SHOT_NOISE &&
           conditions_parameters(conditions).read_noise_e >= least_read_noise_e;
}
