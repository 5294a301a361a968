#include "camera/settings/number_list.h"

#include "camera/settings/setting_text.h"
#include "support/error.h"

static const CcdtgSettingInfo ONE_NUMBER = {.type = CCDTG_SETTING_DOUBLE};

bool number_list_from_text(const CcdtgSettingInfo *info, const char *text, NumberList *list,
                           GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    if (g_regex_match_simple("(^|,)\\s*,", valid, 0, 0))
        return error_value(error, "%s lacks a number before a comma, in \"%s\"", info->name, valid);
    g_auto(GStrv) words = g_regex_split_simple("[\\s\\x{A0},;()<>\\[\\]]+", valid, 0, 0);
    list->count = 0;
    for (char **word = words; *word; word++) {
        char *rest = NULL;
        const double number = g_ascii_strtod(*word, &rest);
        if (!**word)
            continue;
        if (*rest || !(number >= info->minimum && number <= info->maximum))
            return error_value(error, "%s takes numbers from %g to %g, not \"%s\"", info->name,
                               info->minimum, info->maximum, *word);
        if (list->count == MOST_LISTED)
            return error_value(error, "%s has more than %d numbers; write decimals with a point",
                               info->name, MOST_LISTED);
        list->values[list->count++] = number;
    }
    return true;
}

char *number_list_to_text(const NumberList *list)
{
    GString *text = g_string_new(NULL);
    for (int32_t i = 0; i < list->count; i++) {
        g_autofree char *number = setting_to_text(&ONE_NUMBER, list->values[i]);
        g_string_append_printf(text, "%s%s", i ? "," : "", number);
    }
    return g_string_free(text, list->count == 0);
}

NumberList number_list_of(const char *text)
{
    NumberList list = {0};
    for (char *rest = NULL; text && *text; text = rest + (*rest == ','))
        list.values[list.count++] = g_ascii_strtod(text, &rest);
    return list;
}
