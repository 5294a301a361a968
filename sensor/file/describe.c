#include "sensor/file/describe.h"

#include <string.h>

#include "sensor/figures.h"
#include "sensor/file/timing.h"

static void add_text(GString *text, const char *key, const char *value, char grade,
                     const char *unit)
{
    g_autofree char *entry = g_strconcat(key, "=", value, NULL);
    g_string_append_printf(text, "%-32s # %c%s%s\n", entry, grade, *unit ? "; " : "", unit);
}

static void add_number(GString *text, const char *key, double value, char grade, const char *unit)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    add_text(text, key, g_ascii_formatd(digits, sizeof digits, "%.12g", value), grade, unit);
}

static void add_array(GString *text, const SensorPart *part)
{
    const SensorArray *array = part->array;
    const Rectangle lit = array->effective;
    const char grade = part->cell_grade == 'D' ? 'D' : 'P';
    add_number(text, "width", array->picture_width, grade, "");
    add_number(text, "height", array->picture_height, 'A', "");
    add_number(text, "effective-width", lit.width, grade, "");
    add_number(text, "effective-height", lit.height, grade, "");
    add_number(text, "black-left", lit.x, grade, "");
    add_number(text, "black-right", array->width - lit.x - lit.width, grade, "");
    add_number(text, "black-top", lit.y, grade, "");
    add_number(text, "black-bottom", array->height - lit.y - lit.height, grade, "");
    add_number(text, "cell-width", part->cell_width_um, part->cell_grade, "um");
    add_number(text, "cell-height", part->cell_height_um, part->cell_grade, "um");

    char cfa[CCDTG_CFA_BYTES];
    mosaic_print(&part->filters->mosaic, cfa, NULL);
    add_text(text, "mosaic", part->filters->mosaic.channel_count == 1 ? "none" : cfa,
             grade == 'D' ? 'C' : 'P', "");
}

static char grade_of(const SensorPart *part, const SensorFigure *figure)
{
    const SensorLevels *levels = part->levels;
    const bool is_quoted_cell =
        part->cell_width_um * part->cell_height_um == levels->quoted_cell_um2;
    if (strcmp(figure->name, "sensitivity") == 0)
        return is_quoted_cell ? levels->sensitivity_grade : 'A';
    if (strcmp(figure->name, "saturation") == 0)
        return levels->saturation_grade;
    return strcmp(figure->name, "smear") == 0 ? levels->smear_grade : 'A';
}

char *sensor_describe(const SensorPart *part)
{
    g_autofree char *timing = timing_name(part);
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    "# %s\n"
                    "# Grades: D printed in the data sheet, C calculated from it, P from public "
                    "listings, A assumed.\n"
                    "[sensor]\nformat-version=%d\nname=%s\nbased-on=%s\ntiming=%s\n\n",
                    part->help, SENSOR_FILE_VERSION, part->name, part->name, timing);
    add_array(text, part);
    g_string_append_c(text, '\n');
    SensorParameters typical = catalogue_typical_parameters(part);
    const SensorFigure *figure = NULL;
    for (size_t i = 0; (figure = sensor_figure_at(i)); i++)
        add_number(text, figure->name,
                   *sensor_figure_in(&typical, figure) / sensor_figure_scale(part, figure),
                   grade_of(part, figure), figure->unit);
    add_number(text, "standard-output", part->levels->standard_output_mv,
               part->levels->sensitivity_grade, "mV");
    add_number(text, "millivolts-per-code", part->levels->mv_per_code, 'A', "at 12 bits");
    return g_string_free(text, FALSE);
}
