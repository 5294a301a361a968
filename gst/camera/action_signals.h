/* set-controls, write-word and set-pin, which pass writes on to the element's control queue. */
#pragma once

#include <gst/gst.h>

void action_signals_install(GObjectClass *klass);
