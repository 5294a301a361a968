/* A sensor's operating conditions: all that affects its output, but for its drive and its scene. */
#pragma once

#include "scene/spectral/illuminant.h"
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

/* An ideal lens has none of these. Where there is no unit, it is a share. */
typedef struct {
    double olpf_px; /* between the two images that the optical low-pass filter makes */
    /* These are at the picture's corner. */
    double distortion;
    double lateral_colour_px;
    double corner_blur_px;
    double vignetting; /* at F1.4 */
    double flare;
    double focus_offset_um;
} LensFlaws;

/* The flaws that are absent unless asked for, and that `effects` does not switch. */
typedef struct {
    double crosstalk;    /* the share that a photosite gives to each of its four neighbours */
    double nonlinearity; /* the share of the signal that is lost at saturation */
    double row_noise_e;
    double v_inefficiency, h_inefficiency; /* the share that each transfer leaves behind */
    double register_capacity_mv;           /* 0 for unlimited */
} SensorFlaws;

/* The CCD's output amplifier, and the front end that samples it. All figures are assumed. */
typedef struct {
    double pixel_ns;
    SamplingPulses pulses;
    /* The clamp pulse starts and ends so many columns before the line's end. */
    int32_t clamp_from_end, clamp_until_end;
    double delays_ns[SAMPLED_LEVELS];
    double settling_ns;
    double dc_level_v, feed_through_mv;
    double reset_noise_e, drift_noise_e;
    uint32_t cds, adc_timing;
} FrontEnd;

typedef struct {
    const SensorPart *part;
    SensorParameters parameters;
    SensorFlaws flaws;
    uint32_t effects;
    uint32_t seed;
    bool fast_noise;
    double temperature_c;
    double vsub_error_v; /* see substrate.h */

    Lighting lighting;
    LightFilter light_filter;
    double f_number; /* only for the lens's blur; Light has its effect on exposure */
    double defocus_um;
    LensFlaws lens;

    double gain_db;
    int32_t bit_depth;
    int32_t pedestal; /* in codes at 12 bits */
    bool analog_clamp;
    FrontEnd front_end;
} Conditions;

/* The parameters, with those of the effects that are off set to zero. */
SensorParameters conditions_parameters(const Conditions *conditions);

/* NULL if the sensor has none, or the effect is off. */
const ShadingMap *conditions_shading_map(const Conditions *conditions);

/* A photosite's dark current at the sensor's temperature, even with the effect off. */
double conditions_dark_e_per_s(const Conditions *conditions);
/* The dark current of one stage of the vertical register; 0 with the effect off. */
double conditions_register_dark_e_per_s(const Conditions *conditions);

/* The photocurrent that overwhelms the overflow drain; infinite with the effect off. */
double conditions_blooming_e_per_s(const Conditions *conditions);

/* The parameters' saturation holds with the right VSUB. */
double conditions_saturation_mv(const Conditions *conditions);
double conditions_saturation_e(const Conditions *conditions);

/* The charge that gives this voltage at the sensor's output. */
double conditions_charge_e(const Conditions *conditions, double output_mv);
/* The most that a sample holds: the saturation, or the register's capacity if that is lower. */
double conditions_limit_mv(const Conditions *conditions);

/* Whether noise=fast is asked for, and is right for the samples that are far from saturation. */
bool conditions_draw_once(const Conditions *conditions);
