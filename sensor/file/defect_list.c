#include "sensor/file/defect_list.h"

#include <math.h>
#include <string.h>

#include "support/csv.h"
#include "support/error.h"
#include "support/text_file.h"

enum { MOST_BYTES = 16000000 };

static bool parse_place(const char *cell, int32_t *place)
{
    double number = -1;
    if (!csv_number(cell, "", &number) || !(number >= 0 && number <= INT32_MAX) ||
        number != floor(number))
        return false;
    /* In "1.000" the mark may as well group thousands. */
    *place = (int32_t)number;
    return !g_regex_match_simple("[.,]000$", cell, G_REGEX_RAW, 0);
}

static bool parse_defect(char **all_cells, bool rows_first, Rectangle area, CcdtgDefect *defect,
                         GError **error)
{
    const char *cells[] = {"", "", ""};
    for (size_t count = 0; *all_cells && count < G_N_ELEMENTS(cells); all_cells++) {
        if (**all_cells)
            cells[count++] = *all_cells;
    }
    int32_t x = 0;
    int32_t y = 0;
    if (!parse_place(cells[rows_first], &x) || !parse_place(cells[!rows_first], &y) ||
        (g_ascii_strcasecmp(cells[2], "hot") != 0 && g_ascii_strcasecmp(cells[2], "dead") != 0))
        return error_value(error,
                           "it takes a column, a row, and hot or dead, such as \"120 45 hot\"");
    *defect = (CcdtgDefect){x, y, g_ascii_strcasecmp(cells[2], "hot") == 0};
    return (x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height) ||
           error_value(error,
                       "pixel %d, %d is not in the effective area: columns %d to %d and rows %d to "
                       "%d of the whole array",
                       defect->x, defect->y, area.x, area.x + area.width - 1, area.y,
                       area.y + area.height - 1);
}

/* A spreadsheet's error, such as #DIV/0!, is none. */
static bool is_comment(const char *line)
{
    return *line == '#' && !g_regex_match_simple("^#[A-Z/0]+[!?]?\"?[,;\t]", line, G_REGEX_RAW, 0);
}

/* A kind beside a number makes it a defect, even if it is one that cannot be read. */
static bool is_heading(const char *line)
{
    return !g_ascii_isdigit(line[*line == '-']) &&
           !g_regex_match_simple("[0-9]\\W+(hot|dead)\\W*$|^(hot|dead)\\W+[0-9]", line,
                                 G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* Headings such as "row,column,kind" or "y (px);x (px)". NumPy writes them after a #. */
static bool puts_rows_first(const char *line)
{
    return g_regex_match_simple("^\\W*(y|row|line)(\\W+px)?\\W+(x|col|column)\\b", line,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static bool parse_lines(char **lines, const SensorArray *array, GArray *defects, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    bool rows_first = false;
    for (int32_t i = 0; lines[i]; i++) {
        const char *start = lines[i] + strspn(lines[i], " \t,;\"");
        rows_first |= defects->len == 0 && puts_rows_first(start);
        if (!*start || is_comment(start) || (defects->len == 0 && is_heading(start)))
            continue;
        g_auto(GStrv) cells = csv_cells(lines[i], csv_separator(lines[i]));
        CcdtgDefect defect = {0};
        if (!parse_defect(cells, rows_first, array->effective, &defect, error)) {
            g_prefix_error(error, "line %d: ", i + 1);
            return false;
        }
        if (g_hash_table_add(seen, GINT_TO_POINTER(defect.y * array->width + defect.x)))
            g_array_append_val(defects, defect);
    }
    return true;
}

GArray *defect_list_read(const char *path, const SensorArray *array, GError **error)
{
    g_autofree char *text = text_file_read(path, MOST_BYTES, error);
    g_auto(GStrv) lines = text ? text_file_lines(text, error) : NULL;
    g_autoptr(GArray) defects = g_array_new(FALSE, TRUE, sizeof(CcdtgDefect));
    if (lines && parse_lines(lines, array, defects, error))
        return g_steal_pointer(&defects);
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "cannot read the defects \"%s\": ", name);
    return NULL;
}
