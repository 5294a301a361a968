#include "sensor/figures.h"

/* The data sheet's measurement gives a smear of 0.007 % with the ICX057AK's parameter. */
static const double SMEAR_PER_PERCENT = 7.5e-4 / 0.007;

#define FIGURE(name, member, unit)                                                                 \
    {                                                                                              \
        name, offsetof(SensorParameters, member), unit                                             \
    }

static const SensorFigure FIGURES[] = {
    FIGURE("sensitivity", sensitivity_mv_per_s, "mV"),
    FIGURE("conversion-gain", conversion_uv_per_e, "uV for each electron"),
    FIGURE("read-noise", read_noise_e, "electrons"),
    FIGURE("saturation", saturation_mv, "mV"),
    FIGURE("dark-current", dark_e_per_s, "electrons a second at 60 C"),
    FIGURE("dark-shading", dark_shading, "%"),
    FIGURE("smear", smear, "%"),
    FIGURE("prnu", prnu, "%"),
    FIGURE("defect-rate", defects_per_million, "in a million"),
    FIGURE("shading", shading, "%"),
    FIGURE("color-shading", colour_shading, "%"),
    FIGURE("field-imbalance", field_imbalance, "%"),
    FIGURE("line-imbalance", line_imbalance, "%"),
    FIGURE("lag", lag, "%"),
};

const SensorFigure *sensor_figure_at(size_t index)
{
    return index < G_N_ELEMENTS(FIGURES) ? &FIGURES[index] : NULL;
}

double sensor_figure_scale(const SensorPart *part, const SensorFigure *figure)
{
    if (figure->offset == offsetof(SensorParameters, sensitivity_mv_per_s))
        return 1 / part->levels->quoted_exposure_s;
    if (figure->offset == offsetof(SensorParameters, smear))
        return SMEAR_PER_PERCENT;
    return *figure->unit == '%' ? 0.01 : 1;
}

SensorParameters sensor_figures_override(const SensorPart *part, SensorParameters given)
{
    SensorParameters parameters = catalogue_typical_parameters(part);
    for (const SensorFigure *figure = FIGURES; figure < FIGURES + G_N_ELEMENTS(FIGURES); figure++) {
        if (*sensor_figure_in(&given, figure) >= 0)
            *sensor_figure_in(&parameters, figure) =
                *sensor_figure_in(&given, figure) * sensor_figure_scale(part, figure);
    }
    return parameters;
}
