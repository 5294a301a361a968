/* Which of a VCD file's variables drives which input pin. */
#pragma once

#include "tools/scripts/stimulus.h"

enum { VCD_MOST_BINDINGS = 32 };

/* One input pin, and where the file has it. */
typedef struct {
    CcdtgWire wire;
    char *channel; /* from --map; NULL to go by the pin's name */
    int32_t tied;  /* a fixed level, or -1 */
    bool inverted;
    size_t mapped_index;

    char *code; /* the variable's identifier; NULL if the file has none */
    size_t code_length;
    char *path;
    char *other_path; /* a second variable that fits equally well, which is an error */
    int32_t depth;
    int32_t bit;   /* its place in the variable's values, from the right */
    int32_t level; /* the last that it was given, or -1 */
} VcdBinding;

typedef struct {
    const char *code;
    const char *path; /* through its scopes, such as "tb.bus[3:0]" */
    int32_t depth;    /* how many scopes it lies in */
    int64_t width;    /* in bits; 0 for what has none, such as a real number */
} VcdVariable;

typedef struct {
    VcdBinding *bindings;     /* it ends with a zeroed one */
    GPtrArray *paths, *codes; /* of the variables; a long list is cut short */
    ChannelReport report;
    const char *sensor;
    bool drives_sensor;
    bool is_from_first_version, is_pal; /* as the header of one of our own traces says */
} VcdChannels;

/* Call vcd_channels_clear even if this fails. */
bool vcd_channels_init(VcdChannels *channels, const char *sensor, const CaptureOptions *options,
                       GError **error);
void vcd_channels_clear(VcdChannels *channels);

void vcd_channels_declare(VcdChannels *channels, const VcdVariable *variable);

/* After the last variable: checks the bindings, and writes the report. */
bool vcd_channels_finish(VcdChannels *channels, const Stimulus *stimulus, GError **error);
