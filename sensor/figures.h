/* A sensor's parameters as users give them: in the data sheets' units, and by the settings' names.
 */
#pragma once

#include "sensor/catalogue.h"

typedef struct {
    const char *name;
    size_t offset; /* in SensorParameters */
    const char *unit;
} SensorFigure;

/* NULL after the last. */
const SensorFigure *sensor_figure_at(size_t index);

static inline double *sensor_figure_in(SensorParameters *parameters, const SensorFigure *figure)
{
    return G_STRUCT_MEMBER_P(parameters, figure->offset);
}

/* The parameter's value for a figure of 1. */
double sensor_figure_scale(const SensorPart *part, const SensorFigure *figure);

/* The part's typical parameters, but for those figures that are given: 0 or more. */
SensorParameters sensor_figures_override(const SensorPart *part, SensorParameters given);
