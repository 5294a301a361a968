#include "camera/dataset/variation.h"

#include <math.h>
#include <string.h>

#include "camera/settings/setter.h"
#include "support/error.h"
#include "support/portable_math.h"

static bool is_number(CcdtgSettingType type)
{
    return type == CCDTG_SETTING_INT || type == CCDTG_SETTING_UINT ||
           type == CCDTG_SETTING_UINT64 || type == CCDTG_SETTING_DOUBLE ||
           type == CCDTG_SETTING_SPEED;
}

static const Assignment *value_at(const Variation *variation, guint index)
{
    return variation->values->pdata[index];
}

static bool add_values(Variation *variation, const char *name, char **words, GError **error)
{
    for (; *words; words++) {
        Assignment *value = setter_prepare(name, g_strstrip(*words), error);
        if (!value)
            return false;
        variation->setting = value->setting;
        g_ptr_array_add(variation->values, value);
    }
    return true;
}

bool variation_init(Variation *variation, const char *text, GError **error)
{
    *variation = (Variation){.values = assignment_list_new()};
    g_auto(GStrv) halves =
        g_strsplit(g_str_equal(text, "seed") ? "seed=0..4294967295" : text, "=", 2);
    if (g_strv_length(halves) < 2 || !*g_strstrip(halves[1]))
        return error_value(error,
                           "it takes a range or a list, such as gain=0..24 or illuminant=a,d65");
    const Setting *setting = setting_named(g_strstrip(halves[0]));
    variation->is_range = setting && is_number(setting->info.type) && strstr(halves[1], "..");
    const bool holds_commas =
        strchr(halves[1], ';') || (setting && setting->info.type == CCDTG_SETTING_NUMBERS);
    g_auto(GStrv) words = variation->is_range ? g_strsplit(halves[1], "..", 2)
                                              : g_strsplit(halves[1], holds_commas ? ";" : ",", -1);
    if (variation->is_range && (strstr(halves[1], "...") || strstr(words[1], "..")))
        return error_value(error, "a range has two ends, with two points between them");
    if (setting && is_number(setting->info.type) &&
        g_regex_match_simple("^[\\d./]+-[\\d./]+$", halves[1], G_REGEX_RAW, 0))
        return error_value(error, "write a range with two points, such as gain=0..24");
    if (!add_values(variation, halves[0], words, error))
        return false;
    return !variation->is_range || variation->setting->info.type != CCDTG_SETTING_SPEED ||
           (value_at(variation, 0)->number > 0 && value_at(variation, 1)->number > 0) ||
           error_value(error, "a range of speeds cannot end in off");
}

void variation_clear(Variation *variation)
{
    g_clear_pointer(&variation->values, g_ptr_array_unref);
}

void variation_apply_value(const Variation *variation, guint index, CcdtgSettings *settings)
{
    assignment_apply(value_at(variation, index), settings);
}

void variation_apply(const Variation *variation, double share, CcdtgSettings *settings)
{
    if (!variation->is_range) {
        variation_apply_value(variation, (guint)(share * variation->values->len), settings);
        return;
    }
    const double least = fmin(value_at(variation, 0)->number, value_at(variation, 1)->number);
    const double most = fmax(value_at(variation, 0)->number, value_at(variation, 1)->number);
    Assignment drawn = *value_at(variation, 0);
    if (variation->setting->info.type == CCDTG_SETTING_SPEED) {
        drawn.number = round(least * portable_pow(most / least, share));
    } else if (variation->setting->info.type == CCDTG_SETTING_DOUBLE) {
        /* Six digits are as good as any more, and can be typed again. */
        char digits[G_ASCII_DTOSTR_BUF_SIZE];
        drawn.number = g_ascii_strtod(
            g_ascii_formatd(digits, sizeof digits, "%.6g", least + share * (most - least)), NULL);
    } else {
        drawn.number = least + floor(share * (most - least + 1));
    }
    drawn.number = CLAMP(drawn.number, least, most);
    assignment_apply(&drawn, settings);
}
