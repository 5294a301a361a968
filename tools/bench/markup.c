#include "tools/bench/markup.h"

void markup_append(GString *page, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *escaped = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    /* GLib writes control characters as references, which XML 1.0 forbids as well. */
    g_auto(GStrv) parts = g_regex_split_simple("&#x[0-9a-f]+;|[\\x{FFFE}\\x{FFFF}]", escaped, 0, 0);
    g_autofree char *legal = g_strjoinv("\uFFFD", parts);
    g_string_append(page, legal);
}
