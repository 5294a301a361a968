#include "support/error.h"

GQuark ccdtg_error_quark(void)
{
    return g_quark_from_string("ccdtg-error");
}

bool error_set(GError **error, CcdtgError code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    g_set_error_literal(error, CCDTG_ERROR, code, valid);
    return false;
}
