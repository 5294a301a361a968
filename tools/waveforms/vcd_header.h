/* A VCD file's declarations: its timescale, and its variables in their scopes. */
#pragma once

#include "tools/waveforms/vcd_channels.h"
#include "tools/waveforms/vcd_tokens.h"

/* Reads up to the changes. `timescale` replaces the file's own, unless it is NULL. */
bool vcd_header_read(VcdTokens *tokens, const char *timescale, VcdChannels *channels,
                     GError **error);
