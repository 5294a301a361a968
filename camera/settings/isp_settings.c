#include "camera/settings/isp_settings.h"

#include "camera/settings/number_list.h"
#include "support/colour.h"
#include "support/error.h"

static const double LEAST_GAIN = 1.0 / 64;

/* How many of the list's numbers make a row, or 0 if it has the wrong count. */
static int32_t count_columns(const NumberList *list, int32_t rows, int32_t channels)
{
    if (list->count == rows * channels)
        return channels;
    bool padded = list->count == rows * CCDTG_MOST_CHANNELS;
    for (int32_t i = 0; i < list->count; i++)
        padded &= i % CCDTG_MOST_CHANNELS < channels || list->values[i] == 0;
    return padded ? CCDTG_MOST_CHANNELS : 0;
}

static bool refuse_count(const char *name, const NumberList *list, int32_t rows,
                         const Mosaic *mosaic, GError **error)
{
    char cfa[CCDTG_CFA_BYTES];
    char channels[CCDTG_CFA_BYTES];
    mosaic_print(mosaic, cfa, channels);
    return error_combination(
        error, "%s has %d numbers, and this sensor and mode need %d: %sone for each of %s", name,
        list->count, rows * mosaic->channel_count, rows > 1 ? "three rows, with " : "", channels);
}

bool isp_settings_gains(const CcdtgSettings *settings, const Mosaic *mosaic,
                        ColourCorrection *correction, GError **error)
{
    const NumberList list = number_list_of(settings->wb_gains);
    if (list.count && !count_columns(&list, 1, mosaic->channel_count))
        return refuse_count("wb-gains", &list, 1, mosaic, error);
    for (int32_t i = 0; list.count && i < mosaic->channel_count; i++) {
        if (list.values[i] < LEAST_GAIN)
            return error_combination(error, "wb-gains has a gain of %g for %s: the least is %g",
                                     list.values[i], mosaic->channels[i], LEAST_GAIN);
        correction->gains[i] = list.values[i];
    }
    return true;
}

bool isp_settings_matrix(const CcdtgSettings *settings, const Mosaic *mosaic,
                         ColourCorrection *correction, GError **error)
{
    const NumberList list = number_list_of(settings->color_matrix);
    if (!list.count)
        return true;
    const int32_t columns = count_columns(&list, 3, mosaic->channel_count);
    if (!columns)
        return refuse_count("color-matrix", &list, 3, mosaic, error);
    Matrix3 gram = {0};
    for (int32_t i = 0; i < mosaic->channel_count; i++) {
        const Vector3 column = {
            {list.values[i], list.values[columns + i], list.values[2 * columns + i]}};
        for (int32_t row = 0; row < 3; row++) {
            correction->matrix[row][i] = column.v[row];
            gram.rows[row] = vector_add(gram.rows[row], vector_scale(column, column.v[row]));
        }
    }
    return mosaic->channel_count <= 3 || matrix_determinant(gram) > 1e-9 ||
           error_combination(error,
                             "with four channels, no row of color-matrix may be a mix of the "
                             "other two, since the demosaic has to invert it");
}
