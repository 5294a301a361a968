/* The settings as the rest of the library reads them. setting_table.c describes each. */
#pragma once

#include "ccdtg.h"
#include "sensor/catalogue.h"

enum { SENSOR_AUTO = 0 };
enum { STANDARD_CHOICE_AUTO, STANDARD_CHOICE_PAL, STANDARD_CHOICE_NTSC };

struct CcdtgSettings {
    uint32_t sensor, mode, standard;
    uint64_t exposure_ns;
    int32_t af_shift;
    uint32_t mechanical_shutter, oscillator_hz;
    /* A setting that is written again with its old value still overrides the registers. */
    uint32_t scan_writes, exposure_writes;

    double gain_db;
    uint32_t bit_depth;
    double f_number, defocus_um;
    double luminance, kelvin, mains_hz;
    uint32_t light_filter;
    double temperature_c;

    uint32_t scene, flat_color;
    char *scene_location;
    double highlight_boost;

    uint32_t effects, disabled_effects, seed;
    SensorParameters overrides; /* in the settings' units; below zero for the part's own */

    uint32_t output, area, threads;

    const SensorPart *family;
};

typedef struct {
    CcdtgSettingInfo info;
    size_t offset;
} Setting;

extern const Setting SETTINGS[];
extern const size_t SETTING_COUNT;

/* The first name of a value of a choice setting. */
const char *setting_choice_name(const char *setting, uint32_t value);
/* Its value, or 0. */
uint32_t setting_choice_value(const char *setting, const char *name);

/* Whether ccdtg_settings_set would take that text. */
bool settings_check(const char *name, const char *text, GError **error);

const Setting *setting_named(const char *name);
bool setting_differs(const Setting *setting, const CcdtgSettings *a, const CcdtgSettings *b);
/* Copies one value. Unlike setting it, that does not count as a write. */
void setting_copy(const Setting *setting, CcdtgSettings *to, const CcdtgSettings *from);
