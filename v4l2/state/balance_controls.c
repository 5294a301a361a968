#include "v4l2/state/balance_controls.h"

#include "support/colour.h"

static bool has_mode(const CcdtgSettings *settings, const char *mode)
{
    g_autofree char *own = ccdtg_settings_get(settings, "wb-mode");
    return g_str_equal(own, mode);
}

static CcdtgFacts facts_of(const CcdtgSettings *settings)
{
    CcdtgFacts facts = {0};
    ccdtg_expected_facts(settings, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16, &facts,
                         NULL);
    return facts;
}

BalanceControls balance_controls_of(const CcdtgSettings *settings)
{
    return (BalanceControls){.is_automatic = has_mode(settings, "auto"),
                             .kelvin = has_mode(settings, "ideal")
                                           ? facts_of(settings).color_temperature
                                           : ccdtg_settings_get_number(settings, "wb-temperature"),
                             .red = 1,
                             .blue = 1};
}

/* A Bayer sensor's own red and blue are scaled. With four channels, the gains are those that make
 * grey of a colour with that much less red and blue. */
static void scale_gains(const BalanceControls *controls, CcdtgSettings *settings)
{
    const CcdtgFacts facts = facts_of(settings);
    const Vector3 to_grey = {{1 / controls->red, 1, 1 / controls->blue}};
    Vector3 columns[CCDTG_MOST_CHANNELS];
    int32_t channels = 0;
    for (; channels < CCDTG_MOST_CHANNELS && facts.white_balance[channels] > 0; channels++)
        columns[channels] =
            (Vector3){{facts.color_matrix[0][channels], facts.color_matrix[1][channels],
                       facts.color_matrix[2][channels]}};
    if (channels < 3)
        return;
    const Vector3 spread =
        channels == 3 ? to_grey : matrix_apply(matrix_inverse_gram(columns, channels), to_grey);
    g_autoptr(GString) gains = g_string_new(NULL);
    for (int32_t i = 0; i < channels; i++) {
        const double level = channels == 3 ? spread.v[i] : vector_dot(columns[i], spread);
        const double gain = facts.white_balance[i] / MAX(level, 0.1);
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        g_string_append_printf(gains, "%s ",
                               g_ascii_dtostr(text, sizeof text, CLAMP(gain, 0.02, 64)));
    }
    ccdtg_settings_set(settings, "wb-gains", gains->str, NULL);
    ccdtg_settings_set(settings, "wb-mode", "manual", NULL);
}

void balance_controls_apply(const BalanceControls *controls, CcdtgSettings *settings)
{
    if (controls->kelvin > 0)
        ccdtg_settings_set_number(settings, "wb-temperature", controls->kelvin, NULL);
    if (controls->is_automatic || controls->kelvin > 0 || has_mode(settings, "auto"))
        ccdtg_settings_set(settings, "wb-mode", controls->is_automatic ? "auto" : "temperature",
                           NULL);
    if (!controls->is_automatic && (controls->red != 1 || controls->blue != 1))
        scale_gains(controls, settings);
}
