/* libccdtg: a virtual CCD camera, and its reference ISP.
 *
 * The library never prints or exits. An object may be used by one thread at a time, but for the
 * control queue. Structures that callers allocate end in reserved space, so that later versions can
 * add to them. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

#ifndef CCDTG_API
#define CCDTG_API __attribute__((visibility("default")))
#endif

#define CCDTG_ERROR (ccdtg_error_quark())
CCDTG_API GQuark ccdtg_error_quark(void);

typedef enum {
    CCDTG_ERROR_VALUE,       /* no such setting, or not a value that it takes */
    CCDTG_ERROR_COMBINATION, /* settings that cannot hold together */
    CCDTG_ERROR_FILE,
    CCDTG_ERROR_IMAGE,     /* an image of the wrong size or kind */
    CCDTG_ERROR_LATE,      /* settings for a frame that has begun */
    CCDTG_ERROR_CANCELLED, /* a control queue has cut the redrawing of the scene short */
} CcdtgError;

CCDTG_API const char *ccdtg_version(void);

/* ---- Settings ---- */

typedef enum {
    CCDTG_SETTING_BOOLEAN,
    CCDTG_SETTING_CHOICE,
    CCDTG_SETTING_FLAGS,
    CCDTG_SETTING_INT,
    CCDTG_SETTING_UINT,
    CCDTG_SETTING_UINT64,
    CCDTG_SETTING_DOUBLE,
    CCDTG_SETTING_SPEED, /* text such as "1/250"; as a number, nanoseconds */
    CCDTG_SETTING_PATH,
    CCDTG_SETTING_NUMBERS, /* text such as "1.8,1,1.4", each within the minimum and maximum */
} CcdtgSettingType;

typedef struct {
    uint32_t value;
    const char *name;
    const char *help;
} CcdtgChoice;

typedef struct {
    const char *name;
    CcdtgSettingType type;
    double initial, minimum, maximum;
    const CcdtgChoice *choices; /* up to one without a name */
    const char *help;
} CcdtgSettingInfo;

/* NULL after the last. */
CCDTG_API const CcdtgSettingInfo *ccdtg_setting_at(size_t index);
CCDTG_API const CcdtgSettingInfo *ccdtg_setting_named(const char *name);

typedef struct CcdtgSettings CcdtgSettings;

CCDTG_API CcdtgSettings *ccdtg_settings_new(void);
CCDTG_API CcdtgSettings *ccdtg_settings_copy(const CcdtgSettings *settings);
CCDTG_API void ccdtg_settings_free(CcdtgSettings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CcdtgSettings, ccdtg_settings_free)

/* A refused value leaves the setting as it was. NULL returns it to the preset's value, or else to
 * its initial one, and "" is a path of no file or a list of no numbers. Every file but that of
 * "scene-location" is read now. A preset never changes a setting that has been set, before it or
 * after. */
CCDTG_API bool ccdtg_settings_set(CcdtgSettings *settings, const char *name, const char *text,
                                  GError **error);
CCDTG_API bool ccdtg_settings_set_number(CcdtgSettings *settings, const char *name, double number,
                                         GError **error);

/* Free with g_free. NULL for an unknown name, or an unset path or list. */
CCDTG_API char *ccdtg_settings_get(const CcdtgSettings *settings, const char *name);
/* NaN for an unknown name, a path or a list. */
CCDTG_API double ccdtg_settings_get_number(const CcdtgSettings *settings, const char *name);
/* Whether they differ in the setting that ccdtg_setting_at gives for this index. */
CCDTG_API bool ccdtg_settings_differ(const CcdtgSettings *a, const CcdtgSettings *b, size_t index);

/* Makes sensor=auto choose within this sensor's family, whatever the mode. NULL undoes that. */
CCDTG_API void ccdtg_settings_keep_family(CcdtgSettings *settings, const char *sensor);

/* ---- What settings lead to ---- */

typedef enum {
    CCDTG_OUTPUT_AUTO,
    CCDTG_OUTPUT_PROCESSED,
    CCDTG_OUTPUT_RAW,
    CCDTG_OUTPUT_TRUTH,
    CCDTG_OUTPUT_TRUTH_LINEAR,
    CCDTG_OUTPUT_COMPOSITE, /* as RAW16, and only with the setting output=composite */
} CcdtgOutput;

typedef enum {
    CCDTG_AREA_AUTO, /* total for raw, else picture */
    CCDTG_AREA_PICTURE,
    CCDTG_AREA_EFFECTIVE,
    CCDTG_AREA_TOTAL,
} CcdtgArea;

typedef struct {
    int32_t x, y, width, height;
} CcdtgRectangle;

typedef struct {
    int32_t numerator, denominator;
} CcdtgFraction;

/* The shape of a stream. Its strings are static. */
typedef struct {
    const char *sensor, *mode, *standard;
    CcdtgRectangle total, effective, picture;
    CcdtgFraction pixel_aspect;
    CcdtgFraction frame_rate;
    int32_t fields;
    bool interlaced;  /* always with the top field first */
    int32_t af_shift; /* -1 outside the AF modes */
    uint64_t reserved[4];
} CcdtgFormat;

typedef struct {
    CcdtgFormat format;
    double f_number;
    uint64_t exposure_ns;
    bool exposure_clamped;  /* the speed asked for lies beyond the chip's range */
    double sample_area_um2; /* of the photosites that one raw sample adds up */
    uint64_t reserved[8];
} CcdtgPlan;

/* Cheap: it builds no camera and opens no file. */
CCDTG_API bool ccdtg_plan(const CcdtgSettings *settings, CcdtgPlan *plan, GError **error);

CCDTG_API CcdtgRectangle ccdtg_format_area(const CcdtgFormat *format, CcdtgOutput output,
                                           CcdtgArea area);
/* "rggb" and the like, or NULL if the raw samples are not a Bayer mosaic. */
CCDTG_API const char *ccdtg_format_bayer_order(const CcdtgFormat *format, CcdtgArea area);
CCDTG_API bool ccdtg_format_equal(const CcdtgFormat *a, const CcdtgFormat *b);

/* ---- Images and their facts ---- */

/* 16-bit samples are in the machine's byte order. YUV is BT.601 in limited range. */
typedef enum {
    CCDTG_PIXELS_RAW16,     /* the ADC's code in the top bits */
    CCDTG_PIXELS_RAW_CODES, /* the code in the low bits of 16 */
    CCDTG_PIXELS_RAW8,      /* the code's top 8 bits */
    CCDTG_PIXELS_BGRX,
    CCDTG_PIXELS_I420, /* from an interlaced sensor, chroma is shared within each field */
    CCDTG_PIXELS_YUYV,
    CCDTG_PIXELS_UYVY,
    CCDTG_PIXELS_GREY,
    CCDTG_PIXELS_RGBA64,           /* the only kind that truth-linear takes */
    CCDTG_PIXELS_I420_PROGRESSIVE, /* chroma is shared by adjacent lines, whatever the sensor */
} CcdtgPixels;

/* The caller's memory. Only I420 has more than one plane. */
typedef struct {
    CcdtgPixels pixels;
    int32_t width, height;
    void *planes[3];
    ptrdiff_t strides[3]; /* in bytes */
} CcdtgImage;

/* Lays an image out in `data` with no padding, and returns its size. `data` may be NULL. */
CCDTG_API size_t ccdtg_image_init(CcdtgImage *image, CcdtgPixels pixels, int32_t width,
                                  int32_t height, void *data);

enum { CCDTG_MOST_CHANNELS = 4, CCDTG_NAME_BYTES = 16, CCDTG_CFA_BYTES = 64 };

typedef struct {
    uint64_t exposure_ns;
    int64_t exposure_start_ns;
    bool valid;
} CcdtgFieldFacts;

/* All that an ISP needs to know about one image. docs/meta.md explains each member. */
typedef struct {
    uint64_t sequence;
    char sensor[CCDTG_NAME_BYTES], mode[CCDTG_NAME_BYTES], standard[CCDTG_NAME_BYTES];
    char cfa[CCDTG_CFA_BYTES];
    char channels[CCDTG_CFA_BYTES];

    int32_t fields;
    bool interlaced;
    CcdtgFieldFacts field[2]; /* of the even lines, and of the odd */

    double gain_db, f_number, luminance, color_temperature;
    uint32_t black_level, white_level;
    double millivolts_per_code;
    int32_t bit_depth;

    int32_t width, height;
    CcdtgRectangle effective, picture, ob_columns, ob_lines;

    double white_balance[CCDTG_MOST_CHANNELS];
    double color_matrix[3][CCDTG_MOST_CHANNELS];
    double nominal_white;
    double noise_shot, noise_read;
    uint64_t reserved[16];
} CcdtgFacts;

typedef enum {
    CCDTG_FACT_BOOLEAN,
    CCDTG_FACT_INT,
    CCDTG_FACT_UINT,
    CCDTG_FACT_INT64,
    CCDTG_FACT_UINT64,
    CCDTG_FACT_DOUBLE,
    CCDTG_FACT_DOUBLES,
    CCDTG_FACT_TEXT,
} CcdtgFactType;

/* Names a member of CcdtgFacts, for writing them all to metadata and reading them back. */
typedef struct {
    const char *name;
    CcdtgFactType type;
    int32_t fields; /* that an image needs for this fact to apply */
    size_t offset, bytes;
} CcdtgFactInfo;

/* NULL after the last. */
CCDTG_API const CcdtgFactInfo *ccdtg_fact_at(size_t index);

/* The facts that a valid frame from these settings has, but for its sequence number and times. */
CCDTG_API bool ccdtg_expected_facts(const CcdtgSettings *settings, CcdtgOutput output,
                                    CcdtgArea area, CcdtgPixels pixels, CcdtgFacts *facts,
                                    GError **error);

/* For an image made of every other line, from line `field`. */
CCDTG_API void ccdtg_facts_keep_field(CcdtgFacts *facts, int32_t field);
/* For the image scaled to another size. */
CCDTG_API void ccdtg_facts_resize(CcdtgFacts *facts, int32_t width, int32_t height);

/* Facts that only some frames have, such as those of a spectral light or a flawed lens. Each is a
 * text or a list of numbers. docs/meta.md explains them. */
typedef struct CcdtgExtraFacts CcdtgExtraFacts;

CCDTG_API CcdtgExtraFacts *ccdtg_expected_extra_facts(const CcdtgSettings *settings,
                                                      GError **error);
CCDTG_API void ccdtg_extra_facts_free(CcdtgExtraFacts *facts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CcdtgExtraFacts, ccdtg_extra_facts_free)

/* NULL after the last. */
CCDTG_API const char *ccdtg_extra_facts_name(const CcdtgExtraFacts *facts, size_t index);
/* Each is NULL if there is no such fact of its kind. `count` may be NULL. */
CCDTG_API const char *ccdtg_extra_facts_text(const CcdtgExtraFacts *facts, const char *name);
CCDTG_API const double *ccdtg_extra_facts_numbers(const CcdtgExtraFacts *facts, const char *name,
                                                  size_t *count);

/* ---- The camera ---- */

typedef struct CcdtgCamera CcdtgCamera;

typedef struct {
    uint64_t sequence;
    int64_t time_ns;
    int64_t duration_ns;
    CcdtgFormat format;
    bool gap; /* the chips are halted, or have no sync, so only composite can be read */
} CcdtgFrame;

typedef struct {
    int32_t x, y; /* column and row of the sensor's whole array */
    bool hot;     /* else dead */
} CcdtgDefect;

/* It starts as if these settings had always held. */
CCDTG_API CcdtgCamera *ccdtg_camera_new(const CcdtgSettings *settings, GError **error);
CCDTG_API void ccdtg_camera_free(CcdtgCamera *camera);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CcdtgCamera, ccdtg_camera_free)

/* They are written during the next frame, and reach the picture as late as on hardware. On an
 * error the camera goes on as before. */
CCDTG_API bool ccdtg_camera_configure(CcdtgCamera *camera, const CcdtgSettings *settings,
                                      GError **error);

/* Makes `sequence` the next frame, as if the latest settings had always held. The automatic modes
 * start afresh from those. False if that frame lies beyond 2^62 ns. */
CCDTG_API bool ccdtg_camera_seek(CcdtgCamera *camera, uint64_t sequence);

/* Runs the chips for one frame, which costs little: pixels are made only when read, or when an
 * automatic mode needs those of the frame before. The result holds until the next advance or
 * seek. */
CCDTG_API const CcdtgFrame *ccdtg_camera_advance(CcdtgCamera *camera);

/* When the next frame will start. */
CCDTG_API int64_t ccdtg_camera_next_time_ns(const CcdtgCamera *camera);

/* Renders the current frame, as often as wanted. `facts` may be NULL. */
CCDTG_API bool ccdtg_camera_read(CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area,
                                 const CcdtgImage *image, CcdtgFacts *facts, GError **error);

/* The facts that such a read would give, without rendering. */
CCDTG_API bool ccdtg_camera_facts(const CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area,
                                  CcdtgPixels pixels, CcdtgFacts *facts, GError **error);

/* Those of the current frame, for the caller to free. With "statistics" on, this renders it. */
CCDTG_API CcdtgExtraFacts *ccdtg_camera_extra_facts(CcdtgCamera *camera);

/* A part of a built-in scene that can be measured. docs/analyze.md lists them. */
typedef struct {
    const char *kind, *name;    /* static */
    double x, y, width, height; /* in the image, whose first pixel spans 0 to 1 */
    double reference[3];        /* the truth's linear sRGB there, not clipped; 0 if it varies */
    uint64_t reserved[4];
} CcdtgRegion;

/* An array of CcdtgRegion, for the current frame as read with this output and area. */
CCDTG_API GArray *ccdtg_camera_regions(const CcdtgCamera *camera, CcdtgOutput output,
                                       CcdtgArea area);

typedef enum {
    CCDTG_TRANSFER_SRGB,
    CCDTG_TRANSFER_BT709,
    CCDTG_TRANSFER_POWER, /* light is the signal to that power */
    CCDTG_TRANSFER_PQ,
    CCDTG_TRANSFER_HLG,
} CcdtgTransfer;

typedef enum { CCDTG_MATRIX_BT601, CCDTG_MATRIX_BT709 } CcdtgMatrix;

typedef struct {
    /* BGRx, RGBA64 or I420, with sRGB's primaries; alpha is ignored. I420 is the fastest. It must
     * be progressive, with the transfer function of sRGB or BT.709. */
    CcdtgImage image;
    CcdtgFraction pixel_aspect;
    CcdtgTransfer transfer;
    double power;
    CcdtgMatrix matrix; /* for I420 */
    bool full_range;    /* for I420: luma goes from 0 to 255, not from 16 to 235 */
    uint64_t reserved[4];
} CcdtgFootage;

/* Replaces the scene with this picture from `time_ns` on; the first has always been there. After an
 * advance, show the pictures that start before that frame ends, in order, and then read it. */
CCDTG_API bool ccdtg_camera_show(CcdtgCamera *camera, const CcdtgFootage *footage, int64_t time_ns,
                                 GError **error);

/* Fires a strobe, in which the scene's white gives `luminance_seconds` (cd s/m2). */
CCDTG_API void ccdtg_camera_flash(CcdtgCamera *camera, int64_t time_ns, double luminance_seconds);

/* What goes wrong with a frame on its way from the camera, by "script-location" or on request. The
 * camera runs on, so it is for the caller to withhold a frame. docs/scripts.md has the rules. */
typedef enum {
    CCDTG_FAULT_NONE,
    CCDTG_FAULT_CORRUPT, /* its raw and processed pictures are torn */
    CCDTG_FAULT_DROP,
    CCDTG_FAULT_STALL,
    CCDTG_FAULT_UNPLUG, /* so are all later frames, until a seek */
} CcdtgFault;

/* Of the current frame. */
CCDTG_API CcdtgFault ccdtg_camera_fault(const CcdtgCamera *camera);
/* Starts a fault with the next frame. It is written as in a script, such as "drop 5". */
CCDTG_API bool ccdtg_camera_fire(CcdtgCamera *camera, const char *fault, GError **error);

/* An array of CcdtgDefect in order of rows, whether the effect is on or not. */
CCDTG_API GArray *ccdtg_defects(const CcdtgSettings *settings, GError **error);

/* The code on the package of the device that "seed" chooses, which is static. `volts`, unless NULL,
 * gets the right "vsub" that it stands for. */
CCDTG_API const char *ccdtg_vsub_code(const CcdtgSettings *settings, double *volts);

/* ---- Registers and pins ---- */

/* Just after the last line of the current frame, and after all that was written before. */
#define CCDTG_NOW INT64_MIN

/* Drives an input pin, by its data sheet name, from a stream time. A past time is now. */
CCDTG_API bool ccdtg_camera_set_pin(CcdtgCamera *camera, const char *name, bool high,
                                    int64_t time_ns, GError **error);

/* Clocks a word in through the serial pins, bit 0 first, starting at that time. */
CCDTG_API bool ccdtg_camera_write_word(CcdtgCamera *camera, uint64_t word, int64_t time_ns,
                                       GError **error);

/* Whether a word still waits for its time, or for its turn at the serial port. It stops waiting two
 * lines before it is clocked in. */
CCDTG_API bool ccdtg_camera_has_waiting_words(const CcdtgCamera *camera);

/* What the last write that the chips have seen comes to, be it a setting, a word or a pin. */
CCDTG_API uint64_t ccdtg_camera_exposure_ns(const CcdtgCamera *camera);

/* Its strings are static. */
typedef struct {
    const char *chip;
    struct {
        const char *name;
        uint32_t value;
    } values[16];
    int32_t value_count;
    int32_t word_bits, word_count;
    uint64_t words[4]; /* that would write these values */
} CcdtgRegisters;

CCDTG_API bool ccdtg_plan_registers(const CcdtgSettings *settings, CcdtgRegisters *registers,
                                    GError **error);

/* A pin, or one of the two wires of a pin with three levels. Its strings are static. */
typedef struct {
    const char *name, *chip;
    bool input;
    bool settable; /* an input that is not is tied on our board, or is a clock */
    bool pixel_rate;
    bool pulled_up, pulled_down;
} CcdtgWire;

/* Of the chips that drive this sensor. False after the last. */
CCDTG_API bool ccdtg_wire_at(const char *sensor, size_t index, CcdtgWire *described);

typedef struct {
    uint64_t sequence;
    int32_t parity; /* 1 for a frame's odd lines */
    CcdtgFieldFacts facts;
    CcdtgRegisters loaded; /* as its image came out, so they govern the next exposure */
} CcdtgFieldReport;

/* A logic analyser. Its functions are called as the chips run, and any may be NULL. */
typedef struct {
    void *user;
    /* Before each line: set the pins and write the words that come before `until_ns`. */
    void (*feed)(void *user, int64_t until_ns);
    /* After each line: returns whether its edges are wanted. */
    bool (*line)(void *user, int64_t start_ns, int64_t end_ns);
    /* In order of time. The first calls give every wanted wire's level. */
    void (*edge)(void *user, int64_t time_ns, size_t wire, bool high);
    const bool *wires; /* whether each is wanted; NULL for all but the pixel-rate clocks */
    void (*field)(void *user, const CcdtgFieldReport *report);
    /* A timing rule of the data sheet is broken, or a value is illegal. */
    void (*fault)(void *user, int64_t time_ns, const char *text);
} CcdtgProbe;

/* Starts the camera afresh at time 0, as a seek does, with the probe on. A later seek or a change
 * of sensor takes it off. */
CCDTG_API void ccdtg_camera_start_probe(CcdtgCamera *camera, const CcdtgProbe *probe);

/* A serial word has reached a register. `decoded` has that word and its fields alone, and `meaning`
 * says what they ask for, such as "high speed". */
typedef void (*CcdtgWordFunction)(void *user, int64_t time_ns, const CcdtgRegisters *decoded,
                                  const char *meaning);
/* An input breaks no rule, but is probably a mistake. */
typedef void (*CcdtgWarningFunction)(void *user, int64_t time_ns, const char *text);

/* More functions for this camera's probes, which call them with their `user`, in order of time
 * with `fault`. Set them before the probe starts, to miss nothing. NULL takes one off. */
CCDTG_API void ccdtg_camera_on_word(CcdtgCamera *camera, CcdtgWordFunction function);
CCDTG_API void ccdtg_camera_on_warning(CcdtgCamera *camera, CcdtgWarningFunction function);

/* The analogue signals of this sensor: "VOUT", "CDS" and, if it has that output, "CVBS". NULL after
 * the last. docs/analogue.md explains them. */
CCDTG_API const char *ccdtg_signal_at(const char *sensor, size_t index);

/* One point of a signal's curve, which runs straight to the next. */
typedef void (*CcdtgLevelFunction)(void *user, int64_t time_ns, size_t signal, double volts);

/* An oscilloscope for this camera's probes. `signals` has a bit for each index that is wanted. Set
 * it before the probe starts. */
CCDTG_API void ccdtg_camera_on_level(CcdtgCamera *camera, CcdtgLevelFunction function,
                                     uint32_t signals);
/* Calls that function for the lines that the probe has wanted since the last call, each signal in
 * order of time. Call it once the probe has started, and after every advance. */
CCDTG_API void ccdtg_camera_report_levels(CcdtgCamera *camera);

/* ---- Driving the sensor by its pins ----
 *
 * Your timing generator takes the place of our chips. docs/drive.md lists the pins and the rules.
 */

typedef struct CcdtgDrive CcdtgDrive;

/* The name of a pin that drives this sensor or frames its picture. NULL after the last. */
CCDTG_API const char *ccdtg_drive_pin_at(const char *sensor, size_t index);

/* One rule, as broken on one pin. Its strings last as long as the drive. */
typedef struct {
    const char *rule, *pin;
    const char *unit;        /* "ns", or "" for a count */
    const char *text;        /* a sentence about the first breach */
    int64_t time_ns;         /* of the first */
    int64_t measured, limit; /* at the first */
    uint64_t count;          /* so far */
    int64_t last_time_ns, worst;
} CcdtgBreach;

/* What the pins did in one period of VD. */
typedef struct {
    uint64_t number;
    int64_t time_ns, duration_ns;
    int32_t lines, transfers, readouts, shutter_pulses;
    /* Of the last readout, if there is one. The exposure is -1 if it began before the first edge.
     */
    int64_t readout_time_ns, exposure_ns;
} CcdtgFieldSummary;

/* Any function may be NULL. */
typedef struct {
    void *user;
    void (*breach)(void *user, const CcdtgBreach *breach); /* for a rule's first on a pin */
    void (*field)(void *user, const CcdtgFieldSummary *summary);
    CcdtgWarningFunction warning;
    void *reserved[4];
} CcdtgDriveListener;

/* `pins` names those that you will drive, up to a NULL. The settings' mode says how the lines make
 * a picture, and their shutter is not used. `sample_period_ns` is how far off an edge's time may
 * be: a logic analyser's sample period, or 1 for a simulation. `listener` may be NULL. */
CCDTG_API CcdtgDrive *ccdtg_drive_new(const CcdtgSettings *settings, const char *const *pins,
                                      double sample_period_ns, const CcdtgDriveListener *listener,
                                      GError **error);
CCDTG_API void ccdtg_drive_free(CcdtgDrive *drive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CcdtgDrive, ccdtg_drive_free)

/* Gives a pin, by its index in `pins`, a level from that time on. An earlier time than the last is
 * taken as the last. Returns whether a frame waits, which takes memory until it is fetched. */
CCDTG_API bool ccdtg_drive_set_pin(CcdtgDrive *drive, size_t pin, bool high, int64_t time_ns);
/* After the last edge. Frames may then wait, and the breaches are complete. */
CCDTG_API void ccdtg_drive_end(CcdtgDrive *drive, int64_t time_ns);

/* Makes the next frame that waits the camera's current one. NULL if none does. */
CCDTG_API const CcdtgFrame *ccdtg_drive_next_frame(CcdtgDrive *drive);
/* It stays the drive's. Read it, show it pictures and flash it, but do not configure, seek, advance
 * or probe it. */
CCDTG_API CcdtgCamera *ccdtg_drive_camera(CcdtgDrive *drive);

/* In the order in which they were first found. NULL after the last. */
CCDTG_API const CcdtgBreach *ccdtg_drive_breach_at(const CcdtgDrive *drive, size_t index);

/* ---- The control queue ----
 *
 * It owns a camera, takes settings, words and pins for a given frame or time, and reports what
 * became of each. The same writes give the same frames on every run. */

typedef struct CcdtgControls CcdtgControls;

typedef enum {
    CCDTG_CONTROL_APPLIED,
    CCDTG_CONTROL_CLAMPED,   /* the speed lies beyond the chip's range */
    CCDTG_CONTROL_HELD_BACK, /* the setting cannot hold with the others, and applies once it can */
    CCDTG_CONTROL_REFUSED,   /* the chips have no such pin, or the word is too long */
} CcdtgControlOutcome;

/* Its strings last until the listener returns. */
typedef struct {
    CcdtgControlOutcome outcome;
    const char *name;   /* of a setting that changes or a pin, or "word" */
    uint64_t sequence;  /* the frame before which the camera got it, and in which it is written */
    int64_t time_ns;    /* when that frame starts, or the later time of a word or a pin */
    const char *reason; /* NULL if it applied */
} CcdtgControlReport;

/* Its functions are called on the camera's thread, and may write to the queue. Any may be NULL. */
typedef struct {
    void *user;
    void (*report)(void *user, const CcdtgControlReport *report);
    /* Whether frames of a new format, output, area or depth can be taken, or must wait. */
    bool (*accepts)(void *user, const CcdtgSettings *settings, const CcdtgFormat *format,
                    GError **error);
    /* The last moment to write for a frame. `scheduled` names the settings that waited for it,
     * and those that changed with them, as a preset's do. */
    void (*frame_starts)(void *user, int64_t time_ns, const char *const *scheduled);
    /* Every 10 ms of a slow redraw, for a caller that polls for its changes. */
    void (*redraw_is_slow)(void *user);
    void *reserved[4];
} CcdtgControlListener;

/* Either may be NULL. */
CCDTG_API CcdtgControls *ccdtg_controls_new(const CcdtgSettings *settings,
                                            const CcdtgControlListener *listener);
CCDTG_API void ccdtg_controls_free(CcdtgControls *controls);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CcdtgControls, ccdtg_controls_free)

/* Any thread may call the functions from here to ccdtg_controls_plan. */

#define CCDTG_NEXT_FRAME UINT64_MAX

/* Writes settings together during that frame. `pairs` has a name, its value, and so on up to a NULL
 * name; one bad pair drops them all. If the frame has begun, they are written during the next, and
 * the error is CCDTG_ERROR_LATE. A preset or a spectrum is read during this call. */
CCDTG_API bool ccdtg_controls_set(CcdtgControls *controls, uint64_t sequence,
                                  const char *const *pairs, GError **error);
/* Replaces all the settings, during the next frame. */
CCDTG_API void ccdtg_controls_configure(CcdtgControls *controls, const CcdtgSettings *settings);
/* As the camera's own functions, in order with the settings. A failure comes as a report. */
CCDTG_API void ccdtg_controls_write_word(CcdtgControls *controls, uint64_t word, int64_t time_ns);
CCDTG_API void ccdtg_controls_set_pin(CcdtgControls *controls, const char *name, bool high,
                                      int64_t time_ns);
/* As ccdtg_camera_fire. */
CCDTG_API bool ccdtg_controls_fire(CcdtgControls *controls, const char *fault, GError **error);

/* In lockstep, each frame after the first waits for a ccdtg_controls_set with its sequence. */
CCDTG_API void ccdtg_controls_set_lockstep(CcdtgControls *controls, bool lockstep);
/* While it is true, every wait of the queue ends at once, and so does a slow redraw of the scene.
 * Another thread's write that outdates the redraw of a wide blur ends it too, except in lockstep.
 * The camera's read then fails with CCDTG_ERROR_CANCELLED: skip that frame. */
CCDTG_API void ccdtg_controls_interrupt(CcdtgControls *controls, bool interrupted);

/* A copy of the settings as last asked for, whether or not they can apply. */
CCDTG_API CcdtgSettings *ccdtg_controls_get_requested(CcdtgControls *controls);
/* What the last write comes to, be it a setting, a word or a pin. False, with a zeroed plan, if the
 * queue is stopped and its settings cannot hold. */
CCDTG_API bool ccdtg_controls_plan(CcdtgControls *controls, CcdtgPlan *plan);

/* The rest are for the camera's thread, and all but the first two need a started queue. */

/* Builds the camera, which stays the queue's: read it, but do not configure, seek or advance it.
 * `family` is NULL, or as for ccdtg_settings_keep_family. */
CCDTG_API CcdtgCamera *ccdtg_controls_start(CcdtgControls *controls, const char *family,
                                            GError **error);
/* Frees the camera, and forgets all that waits. The settings stay. */
CCDTG_API void ccdtg_controls_stop(CcdtgControls *controls);

/* Applies the writes that are due, and runs the chips for one frame. NULL if interrupted. */
CCDTG_API const CcdtgFrame *ccdtg_controls_advance(CcdtgControls *controls);
/* Makes the frame that is running at that time the next, as ccdtg_camera_seek does. */
CCDTG_API bool ccdtg_controls_seek(CcdtgControls *controls, int64_t time_ns);
/* Applies now all that does not wait for a given frame, and tries again what is held back. A
 * probe's `feed` calls it after its writes. */
CCDTG_API void ccdtg_controls_flush(CcdtgControls *controls);
/* What the camera has been given. It holds until the next advance, seek or flush. */
CCDTG_API const CcdtgSettings *ccdtg_controls_get_applied(const CcdtgControls *controls);

/* Whether a live stream drops the current frame: at `now_ns`, in the camera's time, the next one is
 * complete too. In lockstep none is dropped. */
CCDTG_API bool ccdtg_controls_is_overrun(CcdtgControls *controls, int64_t now_ns);
/* Waits until that time of g_get_monotonic_time, unless a write is still to come or lockstep sets
 * the pace. It keeps a halted camera from racing ahead of its application. False if interrupted. */
CCDTG_API bool ccdtg_controls_idle(CcdtgControls *controls, int64_t monotonic_us);

/* ---- The reference ISP ---- */

typedef struct CcdtgIsp CcdtgIsp;

typedef enum {
    CCDTG_ISP_OB_CLAMP = 1 << 0,
    CCDTG_ISP_SMEAR_REMOVAL = 1 << 1,
    CCDTG_ISP_DEFECT_REPAIR = 1 << 2,
    CCDTG_ISP_WHITE_BALANCE = 1 << 3,
    CCDTG_ISP_MATRIX = 1 << 4,
    CCDTG_ISP_GAMMA = 1 << 5,
    /* What output=processed runs. It leaves smear and defects to be seen. */
    CCDTG_ISP_DEFAULT =
        CCDTG_ISP_OB_CLAMP | CCDTG_ISP_WHITE_BALANCE | CCDTG_ISP_MATRIX | CCDTG_ISP_GAMMA,
} CcdtgIspStages;

CCDTG_API CcdtgIsp *ccdtg_isp_new(void);
CCDTG_API void ccdtg_isp_free(CcdtgIsp *isp);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CcdtgIsp, ccdtg_isp_free)

/* 0 is automatic. */
CCDTG_API void ccdtg_isp_set_threads(CcdtgIsp *isp, uint32_t threads);

/* Takes a raw frame into the ISP's memory, which keeps the last valid image of each field. */
CCDTG_API bool ccdtg_isp_store(CcdtgIsp *isp, const CcdtgImage *raw, const CcdtgFacts *facts,
                               GError **error);
CCDTG_API void ccdtg_isp_forget(CcdtgIsp *isp);

/* Call it after each store, to develop by these settings: "wb-mode", "wb-temperature", "wb-gains",
 * "color-matrix" and "flat-field-location". The calibration is that of the stored frame's sensor
 * and mode, with the settings' "crosstalk", and with spectra if their "illuminant" has them. */
CCDTG_API bool ccdtg_isp_tune(CcdtgIsp *isp, const CcdtgSettings *settings, GError **error);

/* Of what is in the memory, as a camera's "statistics" gives them. The caller frees them. */
CCDTG_API CcdtgExtraFacts *ccdtg_isp_statistics(CcdtgIsp *isp, GError **error);

/* Makes a colour picture of what is in the memory. `facts`, unless NULL, gets the picture's. */
CCDTG_API bool ccdtg_isp_develop(CcdtgIsp *isp, uint32_t stages, CcdtgArea area,
                                 const CcdtgImage *picture, CcdtgFacts *facts, GError **error);

G_END_DECLS
