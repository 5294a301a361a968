#include "camera/settings/setting_table.h"

#include <pthread.h>
#include <string.h>

#include "core/drive/drive_faults.h"
#include "scene/charts.h"

static const CcdtgChoice MODES[] = {
    {MODE_AUTO, "auto", "Field for a video sensor, frame for the ICX252"},
    {MODE_FIELD, "field", "Pairs of rows mixed in each field (video sensors)"},
    {MODE_FRAME, "frame", "Every row, unmixed, in two fields"},
    {MODE_FRAME_A, "frame-a", "The A field's rows alone (ICX252)"},
    {MODE_FRAME_B, "frame-b", "The B field's rows alone (ICX252)"},
    {MODE_DRAFT, "draft", "One line for six rows, at video rate (ICX252)"},
    {MODE_AF1, "af1", "A band of draft lines at twice its rate (ICX252)"},
    {MODE_AF2, "af2", "A band of draft lines at four times its rate (ICX252)"},
    {0},
};

static const CcdtgChoice STANDARDS[] = {
    {STANDARD_CHOICE_AUTO, "auto", "The sensor's own, else PAL"},
    {STANDARD_CHOICE_PAL, "pal", "PAL or CCIR: 50 fields a second"},
    {STANDARD_CHOICE_NTSC, "ntsc", "NTSC or EIA: 59.94 fields a second"},
    {0},
};

static const CcdtgChoice SCENES[] = {
    {SCENE_STUDIO, "studio", "A still life with a chart, fine detail, a lamp and a toy train"},
    {SCENE_CHART, "chart", "24 patches of published colours"},
    {SCENE_BARS, "bars", "Eight full colour bars"},
    {SCENE_STEPS, "steps", "Greys one stop apart"},
    {SCENE_ZONE_PLATE, "zone-plate", "Rings that grow finer, up to the Nyquist limit"},
    {SCENE_EDGE, "edge", "A square slanted by 5 degrees, for MTF"},
    {SCENE_HIGHLIGHT, "highlight", "A lamp on a dark ground"},
    {SCENE_WHEEL, "wheel", "A spinning wheel and a moving lamp"},
    {SCENE_FLAT, "flat", "Even light: white, or flat-color"},
    {SCENE_DARK, "dark", "No light"},
    {SCENE_METAMERS, "metamers", "Pairs that match for the eye or for the sensor, but not both"},
    {SCENE_GRID, "grid", "Dots on a square grid, for distortion and lateral colour"},
    {SCENE_DEAD_LEAVES, "dead-leaves", "Overlapping discs of all sizes, for texture"},
    {0},
};

/* clang-format off */
#define SPECTRAL_LIGHTS \
    {ILLUMINANT_BLACKBODY, "blackbody", "A black body at the colour temperature"}, \
    {ILLUMINANT_DAYLIGHT, "daylight", "CIE daylight at the colour temperature; a black body below 4000 K"}, \
    {ILLUMINANT_A, "a", "CIE A: a tungsten lamp of 2856 K"}, \
    {ILLUMINANT_D50, "d50", "CIE D50: daylight of 5000 K"}, \
    {ILLUMINANT_D65, "d65", "CIE D65: daylight of 6500 K"}, \
    {ILLUMINANT_F2, "f2", "CIE F2: a cool white fluorescent lamp"}, \
    {ILLUMINANT_F7, "f7", "CIE F7: a broadband daylight fluorescent lamp"}, \
    {ILLUMINANT_F11, "f11", "CIE F11: a three-band fluorescent lamp"}, \
    {ILLUMINANT_LED_B3, "led-b3", "CIE LED-B3: a white LED of 4100 K"}, \
    {ILLUMINANT_SODIUM, "sodium", "CIE HP1: a high-pressure sodium lamp"}, \
    {ILLUMINANT_SODIUM, "hp1", "The same as sodium"}
/* clang-format on */

static const CcdtgChoice ILLUMINANTS[] = {
    {ILLUMINANT_NONE, "rgb", "No spectra: the scene's RGB, tinted by the colour temperature"},
    SPECTRAL_LIGHTS,
    {0},
};

static const CcdtgChoice SECOND_ILLUMINANTS[] = {
    {ILLUMINANT_NONE, "none", "One light for the whole scene"},
    SPECTRAL_LIGHTS,
    {0},
};

static const CcdtgChoice SCENE_FITS[] = {
    {FIT_FILL, "fill", "Scaled to fill the sensor, and cropped"},
    {FIT_PIXEL, "pixel", "One pixel on one photosite, with black around"},
    {0},
};

static const CcdtgChoice DRIVE_FAULTS[] = {
    {0, "none", "No fault"},
    {FAULT_LOST_XSG1, "lost-xsg1", "No readout pulse on phase 1"},
    {FAULT_LOST_XSG2, "lost-xsg2", "No readout pulse on phase 3"},
    {FAULT_SHORT_XSG, "short-xsg", "The readout pulses are too short"},
    {FAULT_LOST_XSUB, "lost-xsub", "No shutter pulse"},
    {FAULT_STUCK_XSUB, "stuck-xsub", "The shutter drains all the time"},
    {FAULT_STUCK_V1, "stuck-v1", "Phase 1 is always a barrier"},
    {FAULT_HOLDING_V1, "holding-v1", "Phase 1 always holds charge"},
    {FAULT_SWAPPED_V, "swapped-v", "Phases 1 and 2 are swapped"},
    {FAULT_REVERSED_V, "reversed-v", "Phases 1 and 3 are swapped"},
    {FAULT_FEW_H, "few-h", "The horizontal clock stops 64 pixels early"},
    {FAULT_EXTRA_H, "extra-h", "One more horizontal clock before each line"},
    {FAULT_H_IN_TRANSFER, "h-in-transfer", "20 horizontal clocks while a line drops in"},
    {FAULT_NO_RG, "no-rg", "No reset pulse at the output"},
    {0},
};

static const CcdtgChoice LIGHT_FILTERS[] = {
    {PASS_ALL, "none", "No filter"},
    {PASS_RED, "red", "Passes the sensor's red primary, or of a spectrum above 590 nm"},
    {PASS_GREEN, "green", "Passes the sensor's green primary, or of a spectrum 490 to 590 nm"},
    {PASS_BLUE, "blue", "Passes the sensor's blue primary, or of a spectrum below 490 nm"},
    {0},
};

static const CcdtgChoice EFFECTS[] = {
    {0, "none", "No effect"},
    {EFFECT_ALL, "all", "Every effect"},
    {EFFECT_SHOT_NOISE, "shot-noise", "Poisson noise of the charge"},
    {EFFECT_READ_NOISE, "read-noise", "Noise of the output amplifier"},
    {EFFECT_PRNU, "prnu", "Each photosite's own gain"},
    {EFFECT_SHADING, "shading", "Gain that varies over the picture, and between fields and lines"},
    {EFFECT_DARK_CURRENT, "dark-current", "Charge that builds up without light"},
    {EFFECT_DEFECTS, "defects", "Hot and dead pixels"},
    {EFFECT_SMEAR, "smear", "Light that leaks into the vertical register"},
    {EFFECT_BLOOMING, "blooming", "Charge that spills into the vertical register"},
    {EFFECT_LAG, "lag", "Charge that stays behind at readout"},
    {0},
};

static const CcdtgChoice NOISES[] = {
    {NOISE_CHOICE_EXACT, "exact", "One draw for shot noise, and one for read noise"},
    {NOISE_CHOICE_FAST, "fast", "One draw for both, with the same statistics and other bytes"},
    {0},
};

static const CcdtgChoice OUTPUTS[] = {
    {CCDTG_OUTPUT_AUTO, "auto", "Raw for Bayer and GRAY16, else processed"},
    {CCDTG_OUTPUT_PROCESSED, "processed", "The reference ISP's picture"},
    {CCDTG_OUTPUT_RAW, "raw", "The ADC's codes"},
    {CCDTG_OUTPUT_TRUTH, "truth", "An ideal camera's picture, encoded like processed"},
    {CCDTG_OUTPUT_TRUTH_LINEAR, "truth-linear", "An ideal camera's linear RGB, on raw's scale"},
    {CCDTG_OUTPUT_COMPOSITE, "composite",
     "PAL or NTSC video, sampled at four times the subcarrier"},
    {0},
};

static const CcdtgChoice AREAS[] = {
    {CCDTG_AREA_AUTO, "auto", "Total for raw, else picture"},
    {CCDTG_AREA_PICTURE, "picture", "The centre, at a size that encoders take"},
    {CCDTG_AREA_EFFECTIVE, "effective", "Every pixel that sees light"},
    {CCDTG_AREA_TOTAL, "total", "Optical black too"},
    {0},
};

static const CcdtgChoice WB_MODES[] = {
    {WB_IDEAL, "ideal", "The gains and the matrix that are right for the true light"},
    {WB_TEMPERATURE, "temperature", "Those that are right at wb-temperature"},
    {WB_MANUAL, "manual", "The gains of wb-gains"},
    {WB_AUTO, "auto", "Gains that are found from the raw frames"},
    {0},
};

/* A row is a NUMBER, a choice that is LISTED, or a FIGURE that overrides the sensor's own. */
#define AT(member) offsetof(CcdtgSettings, member)
#define NUMBER(type, name, member, initial, minimum, maximum, help)                                \
    {                                                                                              \
        {name, CCDTG_SETTING_##type, initial, minimum, maximum, NULL, help}, AT(member)            \
    }
#define LISTED(type, name, member, initial, choices, help)                                         \
    {                                                                                              \
        {name, CCDTG_SETTING_##type, initial, 0, UINT32_MAX, choices, help}, AT(member)            \
    }
#define FIGURE(name, member, maximum, help)                                                        \
    NUMBER(DOUBLE, name, overrides.member, -1, -1, maximum, help " (-1: the sensor's own)")

#define LONGEST_EXPOSURE_NS 1e15

static Setting table[] = {
    LISTED(CHOICE, "sensor", sensor, SENSOR_AUTO, NULL, "The CCD, and with it the timing chips"),
    LISTED(CHOICE, "mode", mode, MODE_AUTO, MODES, "How the sensor is read out"),
    LISTED(CHOICE, "standard", standard, STANDARD_CHOICE_AUTO, STANDARDS,
           "The television standard"),
    NUMBER(SPEED, "shutter", exposure_ns, 4e6, 0, LONGEST_EXPOSURE_NS,
           "Shutter speed, such as 1/250, 0.002, 2ms, 500us, 2s or off"),
    NUMBER(UINT64, "exposure-time", exposure_ns, 4e6, 0, LONGEST_EXPOSURE_NS,
           "The shutter speed in nanoseconds (0: off)"),
    NUMBER(DOUBLE, "gain", gain_db, 0, 0, 36, "Analogue gain before the ADC, in dB"),
    NUMBER(UINT, "bit-depth", bit_depth, 12, 8, 16, "Bits of the ADC"),
    NUMBER(INT, "af-shift", af_shift, -1, -1, 255, "Lines that the AF modes skip (-1: centred)"),
    NUMBER(UINT, "oscillator", oscillator_hz, 36e6, 24e6, 36e6,
           "The CXD2492R's clock in Hz, which scales the ICX252's rates and exposures"),
    NUMBER(BOOLEAN, "mechanical-shutter", mechanical_shutter, 0, 0, 1,
           "In the ICX252's frame mode, expose both fields at once and read them in the dark"),

    NUMBER(DOUBLE, "f-number", f_number, 0, 0, MOST_F_NUMBER,
           "Of the lens, from 0.5 (0: white gives the standard output at 1/250)"),
    NUMBER(DOUBLE, "defocus", defocus_um, 0, -500, 500,
           "Distance from the sensor to the plane of focus, in micrometres"),
    NUMBER(DOUBLE, "luminance", luminance, 706, 0, 1e7, "Of the scene's white, in cd/m2"),
    NUMBER(DOUBLE, "color-temperature", kelvin, 3200, 2000, 25000, "Of the light, in kelvin"),
    NUMBER(DOUBLE, "mains-frequency", mains_hz, 0, 0, 10000,
           "The light flickers at twice this, in Hz (0: steady)"),
    LISTED(CHOICE, "light-filter", light_filter, PASS_ALL, LIGHT_FILTERS,
           "A colour filter before the lens"),
    NUMBER(DOUBLE, "sensor-temperature", temperature_c, 25, -50, 100, "In degrees Celsius"),

    LISTED(CHOICE, "scene", scene, SCENE_STUDIO, SCENES, "What the camera looks at"),
    NUMBER(PATH, "scene-location", scene_location, 0, 0, 0,
           "A picture to look at instead (PNG, JPEG, TIFF, WebP, PPM, PGM, PFM, OpenEXR, "
           "Radiance), or a Y4M video"),
    NUMBER(UINT, "flat-color", flat_color, 0xFFFFFF, 0, UINT32_MAX,
           "The flat scene's sRGB colour, as 0xRRGGBB"),
    NUMBER(DOUBLE, "highlight-boost", highlight_boost, 1, 1, 1e6,
           "How many times brighter the clipped whites of a picture or video really are"),

    LISTED(FLAGS, "effects", effects, EFFECT_ALL, EFFECTS, "The sensor's imperfections"),
    LISTED(FLAGS, "disable-effects", disabled_effects, 0, EFFECTS, "Taken away from effects"),
    NUMBER(UINT, "seed", seed, 0, 0, UINT32_MAX, "Picks the individual device and its noise"),

    FIGURE(
        "sensitivity", sensitivity_mv_per_s, 1e5,
        "Output in the standard light, in mV per 1/50 s, or per 1/30 s for the ICX252, from 0.01"),
    FIGURE("conversion-gain", conversion_uv_per_e, 1000, "In microvolts per electron, from 0.01"),
    FIGURE("read-noise", read_noise_e, 1e4, "In electrons rms"),
    FIGURE("saturation", saturation_mv, 5000, "Of an output sample, in mV, from 1"),
    FIGURE("dark-current", dark_e_per_s, 1e7, "Of a photosite at 60 C, in electrons a second"),
    FIGURE("dark-shading", dark_shading, 200, "Range of the dark current, in percent of its mean"),
    FIGURE("smear", smear, 1, "In percent, as the ICX057AK data sheet measures it"),
    FIGURE("prnu", prnu, 18, "Scatter of the photosites' gains, in percent rms"),
    FIGURE("defect-rate", defects_per_million, 1e5, "Defective pixels in a million"),
    FIGURE("shading", shading, 100, "Loss of gain at the corners, in percent"),
    FIGURE("color-shading", colour_shading, 100,
           "Change of red and of blue from left to right, in percent"),
    FIGURE("field-imbalance", field_imbalance, 50,
           "Loss of gain in a video sensor's second field, in percent"),
    FIGURE("line-imbalance", line_imbalance, 50,
           "Gain difference between alternate G and Mg rows, in percent"),
    FIGURE("lag", lag, 50, "Charge that a readout leaves for the next, in percent"),

    LISTED(CHOICE, "output", output, CCDTG_OUTPUT_AUTO, OUTPUTS, "What the frames hold"),
    LISTED(CHOICE, "area", area, CCDTG_AREA_AUTO, AREAS,
           "The part of the sensor that the frames show"),
    NUMBER(UINT, "n-threads", threads, 0, 0, 64, "Threads to render with (0: automatic)"),

    /* A row's place is its index for ccdtg_setting_at, so a new one goes at the end. */
    LISTED(CHOICE, "illuminant", illuminant, ILLUMINANT_NONE, ILLUMINANTS, "The light's spectrum"),
    NUMBER(PATH, "illuminant-location", illuminant_location, 0, 0, 0,
           "A spectrum to use instead: a CSV file of wavelength and power"),
    LISTED(CHOICE, "second-illuminant", second_illuminant, ILLUMINANT_NONE, SECOND_ILLUMINANTS,
           "Another light, on the right half of the scene"),
    NUMBER(DOUBLE, "second-color-temperature", second_kelvin, 6500, 2000, 25000,
           "Of the second light, if it is blackbody or daylight, in kelvin"),
    NUMBER(DOUBLE, "flicker-depth", flicker_depth, 100, 0, 100,
           "How far the mains swings the light about its mean, in percent"),

    NUMBER(DOUBLE, "olpf", lens.olpf_px, 0, 0, 4,
           "Split of the optical low-pass filter, in pixels"),
    NUMBER(DOUBLE, "distortion", lens.distortion, 0, -25, 25,
           "At the corner, in percent (negative: barrel)"),
    NUMBER(DOUBLE, "lateral-color", lens.lateral_colour_px, 0, -16, 16,
           "How far red lies outside blue at the corner, in pixels"),
    NUMBER(DOUBLE, "corner-blur", lens.corner_blur_px, 0, 0, 6,
           "Sigma of the blur that is added at the corner, in pixels"),
    NUMBER(DOUBLE, "flare", lens.flare, 0, 0, 100,
           "Light that the lens spreads over the whole picture, in percent"),
    NUMBER(DOUBLE, "vignetting", lens.vignetting, 0, 0, 95,
           "Light lost at the corner at F1.4, in percent; less when stopped down"),
    NUMBER(DOUBLE, "focus-offset", lens.focus_offset_um, 0, -500, 500,
           "The defocus at which the picture is sharp, in micrometres"),

    NUMBER(DOUBLE, "crosstalk", flaws.crosstalk, 0, 0, 12,
           "Charge that a photosite gives to each of its four neighbours, in percent"),
    NUMBER(DOUBLE, "nonlinearity", flaws.nonlinearity, 0, 0, 50,
           "Signal lost at saturation, in percent"),
    NUMBER(DOUBLE, "row-noise", flaws.row_noise_e, 0, 0, 1e4,
           "Noise that a whole line shares, in electrons rms"),
    NUMBER(DOUBLE, "v-transfer-inefficiency", flaws.v_inefficiency, 0, 0, 0.01,
           "The fraction of a packet that each vertical transfer leaves behind"),
    NUMBER(DOUBLE, "h-transfer-inefficiency", flaws.h_inefficiency, 0, 0, 0.01,
           "The fraction of a packet that each horizontal transfer leaves behind"),
    NUMBER(DOUBLE, "register-capacity", flaws.register_capacity_mv, 0, 0, 1e5,
           "Past this a packet overflows into the next, in mV (0: unlimited)"),
    NUMBER(UINT, "pedestal", pedestal, 256, 0, 2048, "The code of black, at 12 bits"),
    NUMBER(BOOLEAN, "analog-clamp", analog_clamp, 0, 0, 1,
           "Hold each line's optical black at the pedestal, before the ADC"),

    NUMBER(PATH, "preset", preset, 0, 0, 0,
           "Defaults for a whole camera: realistic, cctv, compact, or the path of a key file"),

    LISTED(CHOICE, "wb-mode", wb_mode, WB_IDEAL, WB_MODES, "How white is balanced"),
    NUMBER(DOUBLE, "wb-temperature", wb_kelvin, 5500, 2000, 25000,
           "The light that wb-mode=temperature balances for, in kelvin"),
    NUMBER(NUMBERS, "wb-gains", wb_gains, 0, 0, 64,
           "For wb-mode=manual: a gain for each of the facts' channels, such as 1.8,1,1.4"),
    NUMBER(NUMBERS, "color-matrix", color_matrix, 0, -64, 64,
           "From balanced channels to linear sRGB: three rows, with a number for each channel"),
    NUMBER(BOOLEAN, "auto-exposure", auto_exposure, 0, 0, 1,
           "Set the shutter and the gain from the raw frames"),
    NUMBER(DOUBLE, "exposure-bias", exposure_bias_stops, 0, -4, 4,
           "How much brighter auto-exposure makes the picture, in stops"),
    NUMBER(BOOLEAN, "auto-focus", auto_focus, 0, 0, 1, "Set defocus from the raw frames"),
    NUMBER(BOOLEAN, "statistics", statistics, 0, 0, 1,
           "Add zone means, a histogram and the sharpness to each frame's facts"),
    NUMBER(PATH, "flat-field-location", flat_field_location, 0, 0, 0,
           "A raw frame of even light, by which the ISP corrects shading"),

    LISTED(FLAGS, "drive-faults", drive_faults, 0, DRIVE_FAULTS,
           "Faults in the pulses that reach the sensor"),
    NUMBER(DOUBLE, "vsub", vsub_v, 0, 0, 12.75,
           "The substrate's voltage, from 5 (0: that of the device's code)"),

    NUMBER(PATH, "sensor-location", sensor_location, 0, 0, 0,
           "A sensor to use instead: icx424al, icx205ak, icx274aq, or the path of a sensor file"),
    NUMBER(UINT, "binning", binning, 1, 1, 4,
           "Photosites that a progressive sensor adds each way: 1, 2 or 4"),
    NUMBER(UINT, "partial-scan-height", partial_scan_height, 0, 0, 16384,
           "Rows that a progressive sensor reads (0: all)"),
    NUMBER(INT, "partial-scan-start", partial_scan_start, -1, -1, 16384,
           "The first of those, counted in the picture (-1: centred)"),

    LISTED(CHOICE, "scene-fit", scene_fit, FIT_FILL, SCENE_FITS,
           "How a picture or a video lies on the sensor"),
    NUMBER(INT, "scene-shift-x", scene_shift_x, 0, -1e6, 1e6,
           "With scene-fit=pixel, photosites that it moves to the right"),
    NUMBER(INT, "scene-shift-y", scene_shift_y, 0, -1e6, 1e6, "And that it moves down"),

    NUMBER(PATH, "script-location", script_location, 0, 0, 0,
           "A timeline of changes, strobes and faults"),
    NUMBER(BOOLEAN, "webcam", webcam, 0, 0, 1,
           "Automatic exposure and white balance, and for V4L2 a webcam's formats"),

    NUMBER(DOUBLE, "shp-delay", front_end.delays_ns[SAMPLE_PRECHARGE], 0, -1000, 1000,
           "How late the precharge level is sampled, in ns, up to a pixel"),
    NUMBER(DOUBLE, "shd-delay", front_end.delays_ns[SAMPLE_DATA], 0, -1000, 1000,
           "How late the data level is sampled, in ns, up to a pixel"),
    NUMBER(BOOLEAN, "cds", front_end.cds, 1, 0, 1,
           "Correlated double sampling, which removes reset noise and drift"),
    NUMBER(BOOLEAN, "adc-timing", front_end.adc_timing, 0, 0, 1,
           "Convert at the phase of the CXD2492R's ADCLK, which LDAD sets"),
    NUMBER(DOUBLE, "settling-time", front_end.settling_ns, 8, 1, 25,
           "Of the CCD's output after each step, in ns"),
    NUMBER(DOUBLE, "reset-noise", front_end.reset_noise_e, 50, 0, 1e4,
           "Of the precharge level, in electrons rms"),
    NUMBER(DOUBLE, "drift-noise", front_end.drift_noise_e, 30, 0, 1e4,
           "The output's 1/f noise, in electrons rms"),
    NUMBER(DOUBLE, "reset-feed-through", front_end.feed_through_mv, 400, 0, 2000,
           "The step of VOUT while RG is high, in mV"),
    NUMBER(DOUBLE, "output-dc-level", front_end.dc_level_v, 10, 0, 20,
           "The precharge level of VOUT, in volts"),

    LISTED(CHOICE, "noise", noise, NOISE_CHOICE_EXACT, NOISES, "How temporal noise is drawn"),
    {.info.name = NULL},
};
G_STATIC_ASSERT(G_N_ELEMENTS(table) <= MOST_SETTINGS);

/* A change while running looks up every name. */
static GHashTable *by_name;

static void complete_table(void)
{
    table[0].info.choices = catalogue_build_choices();
    by_name = g_hash_table_new(g_str_hash, g_str_equal);
    for (Setting *setting = table; setting->info.name; setting++)
        g_hash_table_insert(by_name, (gpointer)setting->info.name, setting);
}

const Setting *setting_table(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, complete_table);
    return table;
}

const Setting *setting_named(const char *name)
{
    setting_table();
    g_autofree char *hyphenated = strchr(name, '_') ? g_strdelimit(g_strdup(name), "_", '-') : NULL;
    return g_hash_table_lookup(by_name, hyphenated ? hyphenated : name);
}

size_t setting_row(const Setting *setting)
{
    size_t row = 0;
    while (table[row].offset != setting->offset)
        row++;
    return row;
}

const char *const SETTINGS_OF_FORMAT[] = {"output",
                                          "area",
                                          "bit-depth",
                                          "sensor",
                                          "mode",
                                          "standard",
                                          "af-shift",
                                          "oscillator",
                                          "mechanical-shutter",
                                          "sensor-location",
                                          "binning",
                                          "partial-scan-height",
                                          "partial-scan-start",
                                          NULL};

const Setting *setting_replacement(const Setting *choice)
{
    if (SETTING_IS(choice, sensor))
        return setting_named("sensor-location");
    if (SETTING_IS(choice, scene))
        return setting_named("scene-location");
    return SETTING_IS(choice, illuminant) ? setting_named("illuminant-location") : NULL;
}

const CcdtgSettingInfo *ccdtg_setting_at(size_t index)
{
    return index < G_N_ELEMENTS(table) - 1 ? &setting_table()[index].info : NULL;
}

const CcdtgSettingInfo *ccdtg_setting_named(const char *name)
{
    const Setting *setting = setting_named(name);
    return setting ? &setting->info : NULL;
}
