#include "ccdtg.h"

GQuark ccdtg_error_quark(void)
{
    return g_quark_from_string("ccdtg-error");
}

const char *ccdtg_version(void)
{
    return CCDTG_VERSION;
}
