#include "camera/settings/setting_text.h"

#include <string.h>

#include "camera/settings/speed.h"
#include "support/error.h"

static const CcdtgChoice BOOLEANS[] = {
    {1, "true", NULL}, {0, "false", NULL}, {1, "yes", NULL},
    {0, "no", NULL},   {1, "on", NULL},    {0, "off", NULL},
    {1, "1", NULL},    {0, "0", NULL},     {0},
};

static const CcdtgChoice *choices_of(const CcdtgSettingInfo *info)
{
    return info->type == CCDTG_SETTING_BOOLEAN ? BOOLEANS : info->choices;
}

static bool add_choice(const CcdtgSettingInfo *info, char *word, uint32_t *value, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    g_autofree char *name = g_strdelimit(g_strdup(g_strstrip(word)), "_", '-');
    for (const CcdtgChoice *choice = choices_of(info); choice->name; choice++) {
        if (g_ascii_strcasecmp(choice->name, name) == 0) {
            *value |= choice->value;
            return true;
        }
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", choice->name);
    }
    const char *hint = "";
    if (strcmp(info->name, "sensor") == 0)
        hint = ". A sensor file, or the name of a built-in one such as icx205ak, goes in "
               "sensor-location";
    else if (strcmp(info->name, "scene") == 0)
        hint = ". A picture or a video goes in scene-location";
    return error_value(error, "%s has no value \"%s\"; it takes %s%s", info->name, word, names->str,
                       hint);
}

static bool parse_choices(const CcdtgSettingInfo *info, const char *text, double *number,
                          GError **error)
{
    g_auto(GStrv) words =
        g_strsplit_set(*text ? text : " ", "+,|", info->type == CCDTG_SETTING_FLAGS ? -1 : 1);
    uint32_t value = 0;
    for (char **word = words; *word; word++) {
        if (!add_choice(info, *word, &value, error))
            return false;
    }
    *number = value;
    return true;
}

/* #RRGGBB, or #RGB with each digit doubled, as in CSS. */
static bool parse_css_colour(const char *text, double *number)
{
    const size_t digits = *text == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 6 && digits != 3) || text[1 + digits])
        return false;
    *number = 0;
    for (size_t i = 0; i < 6; i++)
        *number = *number * 16 + g_ascii_xdigit_value(text[1 + i * digits / 6]);
    return true;
}

/* This trims no-break spaces too. They come with text pasted from a web page, and would be
 * invisible in an error message. */
static char *trim(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_auto(GStrv) words = g_strsplit(valid, "\u00A0", -1);
    return g_strstrip(g_strjoinv(" ", words));
}

bool setting_from_text(const CcdtgSettingInfo *info, const char *text, double *number,
                       GError **error)
{
    g_autofree char *trimmed = trim(text);
    if (info->type == CCDTG_SETTING_SPEED)
        return speed_from_text(trimmed, info->maximum, number, error);
    if (choices_of(info))
        return parse_choices(info, trimmed, number, error);

    const bool is_colour = strcmp(info->name, "flat-color") == 0;
    if (is_colour && parse_css_colour(trimmed, number))
        return true;

    char *rest = NULL;
    *number = g_ascii_strtod(trimmed, &rest);
    if (rest != trimmed && !*rest)
        return true;
    const char *advice = *rest == ',' ? "; write decimals with a point" : "";
    return error_value(error, "%s takes a number, not \"%s\"%s", info->name, trimmed,
                       is_colour ? "; write it as 0xRRGGBB or #RRGGBB" : advice);
}

static char *choices_to_text(const CcdtgChoice *choices, uint32_t value)
{
    GString *flags = g_string_new(NULL);
    for (const CcdtgChoice *choice = choices; choice->name; choice++) {
        if (choice->value == value) {
            g_string_assign(flags, choice->name);
            break;
        }
        if (choice->value && (choice->value & ~value) == 0)
            g_string_append_printf(flags, "%s%s", flags->len ? "+" : "", choice->name);
    }
    return g_string_free(flags, FALSE);
}

char *setting_to_text(const CcdtgSettingInfo *info, double number)
{
    if (info->type == CCDTG_SETTING_SPEED)
        return speed_to_text(number);
    if (choices_of(info))
        return choices_to_text(choices_of(info), (uint32_t)number);

    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.15g", number);
    if (g_ascii_strtod(text, NULL) != number)
        g_ascii_dtostr(text, sizeof text, number);
    return g_strdup(text);
}
