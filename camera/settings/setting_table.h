/* Every setting is one member of CcdtgSettings and one row of the table. The elements' properties,
 * the command's options and the key file's keys are all made from the rows. */
#pragma once

#include "image/flat_frame.h"
#include "sensor/conditions.h"

enum { SENSOR_AUTO = 0 };
enum { STANDARD_CHOICE_AUTO, STANDARD_CHOICE_PAL, STANDARD_CHOICE_NTSC };
enum { WB_IDEAL, WB_TEMPERATURE, WB_MANUAL, WB_AUTO };
enum { FIT_FILL, FIT_PIXEL };
enum { NOISE_CHOICE_EXACT, NOISE_CHOICE_FAST };
enum { MOST_SETTINGS = 112 };

#define LEAST_F_NUMBER 0.5
#define MOST_F_NUMBER 128

/* What files held when they were named. */
typedef struct {
    Spectrum measured_light;
    FlatFrame *flat_frame;
    const SensorPart *sensor;
    GArray *script; /* of Cue, which copies share */
} FileContents;

struct CcdtgSettings {
    uint32_t sensor, mode, standard;
    uint64_t exposure_ns;
    int32_t af_shift;
    uint32_t mechanical_shutter, oscillator_hz;
    /* These count writes, since even a write of the old value overrides a user's serial words. */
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

    uint32_t output, area, threads, noise;

    uint32_t illuminant, second_illuminant;
    double second_kelvin;
    char *illuminant_location;
    double flicker_depth;
    /* In the settings' units. */
    LensFlaws lens;
    SensorFlaws flaws;
    uint32_t pedestal, analog_clamp;

    double wb_kelvin;
    char *wb_gains, *color_matrix; /* as number_list_to_text writes them */
    uint32_t wb_mode, auto_exposure, auto_focus, statistics;
    double exposure_bias_stops;
    char *flat_field_location;

    uint32_t webcam, drive_faults;
    double vsub_v;

    char *sensor_location;
    uint32_t binning, partial_scan_height;
    int32_t partial_scan_start;

    uint32_t scene_fit;
    int32_t scene_shift_x, scene_shift_y;

    char *script_location;

    FrontEnd front_end; /* without the members that the chips decide */

    FileContents files;

    /* The members above hold what is in force, whether it was given or is the preset's. */
    char *preset;
    GPtrArray *supplied;       /* the preset's Assignments, which copies share; NULL without one */
    bool given[MOST_SETTINGS]; /* by row: set explicitly, so that no preset changes it */
    uint8_t writes[MOST_SETTINGS]; /* by row: a count, since even a write of the old value overrides
                                      a script */

    const SensorPart *family; /* see ccdtg_settings_keep_family */
};

typedef struct {
    CcdtgSettingInfo info;
    size_t offset; /* of its member of CcdtgSettings */
} Setting;

#define SETTING_IS(setting, member) ((setting)->offset == offsetof(CcdtgSettings, member))

/* It ends with a row that has no name. */
const Setting *setting_table(void);
/* NULL for an unknown name. An underscore stands for a hyphen. */
const Setting *setting_named(const char *name);
/* Its place in the table. Rows that share a member, as shutter and exposure-time do, have the
 * first's. */
size_t setting_row(const Setting *setting);
/* The names of the settings that decide what kind of frames come, up to a NULL. */
extern const char *const SETTINGS_OF_FORMAT[];
/* The path that replaces a choice, as scene-location replaces scene. NULL if there is none. */
const Setting *setting_replacement(const Setting *choice);

/* A path or a list is held as a string, which is NULL while it is unset. */
static inline bool setting_is_text(const Setting *setting)
{
    return setting->info.type == CCDTG_SETTING_PATH || setting->info.type == CCDTG_SETTING_NUMBERS;
}
