#include "gst/elements.h"
#include "gst/output/meta.h"

#define PACKAGE "ccdtg"

static gboolean plugin_init(GstPlugin *plugin)
{
    meta_register();
    return GST_ELEMENT_REGISTER(ccdtgsrc, plugin) && GST_ELEMENT_REGISTER(ccdtgfilter, plugin) &&
           GST_ELEMENT_REGISTER(ccdtgisp, plugin) && GST_ELEMENT_REGISTER(ccdtgscore, plugin) &&
           GST_ELEMENT_REGISTER(ccdtgtv, plugin) &&
           GST_DEVICE_PROVIDER_REGISTER(ccdtgdeviceprovider, plugin);
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, ccdtg, "A virtual CCD camera", plugin_init,
                  CCDTG_VERSION, GST_LICENSE_UNKNOWN, PACKAGE, "ccdtg")
