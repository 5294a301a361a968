/* Everything about a sensor that is neither its drive nor its scene. */
#pragma once

#include "sensor/catalogue.h"

typedef enum {
    EFFECT_SHOT_NOISE = 1 << 0,
    EFFECT_READ_NOISE = 1 << 1,
    EFFECT_PRNU = 1 << 2,
    EFFECT_SHADING = 1 << 3,
    EFFECT_DARK_CURRENT = 1 << 4,
    EFFECT_DEFECTS = 1 << 5,
    EFFECT_SMEAR = 1 << 6,
    EFFECT_BLOOMING = 1 << 7,
    EFFECT_LAG = 1 << 8,
    EFFECT_ALL = (1 << 9) - 1,
} Effect;

/* A filter in front of the lens, which passes one of the sensor's primaries. */
typedef enum { PASS_ALL, PASS_RED, PASS_GREEN, PASS_BLUE } LightFilter;

typedef struct {
    const SensorPart *part;
    SensorParameters parameters;
    uint32_t effects;
    uint32_t seed;
    double temperature_c;

    double kelvin;
    LightFilter light_filter;
    double f_number; /* for its blur alone: the light knows its own history */
    double defocus_um;

    double gain_db;
    int32_t bit_depth;
} Conditions;

/* The figures with those of disabled effects at zero. */
SensorParameters conditions_parameters(const Conditions *conditions);

/* Of a photosite, at the sensor's temperature, whether the effect is on or not. */
double conditions_dark_e_per_s(const Conditions *conditions);
/* Of a stage of the vertical register; 0 with the effect off. */
double conditions_register_dark_e_per_s(const Conditions *conditions);

/* Above this rate a photosite's drain is overwhelmed; infinite with the effect off. */
double conditions_blooming_e_per_s(const Conditions *conditions);

double conditions_saturation_e(const Conditions *conditions);
