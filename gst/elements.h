#pragma once

#include <gst/gst.h>

#define ELEMENT_AUTHOR "The ccdtg project"

GST_ELEMENT_REGISTER_DECLARE(ccdtgsrc);
GST_ELEMENT_REGISTER_DECLARE(ccdtgfilter);
GST_ELEMENT_REGISTER_DECLARE(ccdtgisp);
GST_ELEMENT_REGISTER_DECLARE(ccdtgscore);
GST_ELEMENT_REGISTER_DECLARE(ccdtgtv);
GST_DEVICE_PROVIDER_REGISTER_DECLARE(ccdtgdeviceprovider);
