/* The VCD reader's state, shared by the files for its header and for its changes. */
#pragma once

#include "tools/stimulus.h"

/* One input pin, and where the file has it. */
typedef struct {
    CcdtgWire wire;
    char *channel; /* from --map; NULL to go by the pin's name */
    int32_t tied;  /* a level from --map, or -1 */

    char *code; /* the variable's identifier; NULL if the file has none */
    char *path;
    char *rival; /* another variable that fits as well */
    int32_t depth;
    int32_t bit; /* from the right of its values */
} Binding;

typedef struct {
    Stimulus base;
    GString *token;
    gint64 next_line;
    double ns_per_unit;
    GArray *bindings;
    GQueue ready; /* of Event */
} Vcd;

/* False at the end of the file. */
bool vcd_token(Vcd *vcd);

/* Adds the tokens up to $end to `words`, which may be NULL. */
bool vcd_read_to_end(Vcd *vcd, GPtrArray *words, GError **error);

bool vcd_read_header(Vcd *vcd, char *const *maps, GError **error);
void vcd_queue_level(Vcd *vcd, const char *pin, bool high);
