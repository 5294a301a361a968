#pragma once

#include <gst/gst.h>

#define ELEMENT_AUTHOR "The ccdtg project"

GST_ELEMENT_REGISTER_DECLARE(ccdtgsrc);
