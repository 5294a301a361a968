#include "scene/spectral/spectrum_file.h"

#include <math.h>
#include <string.h>

#include "support/csv.h"
#include "support/error.h"
#include "support/text_file.h"

enum { LAST_NM = SPECTRUM_FIRST_NM + (SPECTRUM_SAMPLES - 1) * SPECTRUM_STEP_NM };
/* No lamp's table starts outside these. Micrometres and pixel numbers start below, and angstroms
 * and wave numbers above. */
enum { LOWEST_START_NM = 100, HIGHEST_START_NM = 1500 };
/* Noise that is left after a dark frame's subtraction stays within this share of the peak. */
static const double MOST_NEGATIVE = 0.2;

static const char WAVELENGTH_HEADING[] = "wave|lambda|λ|^\\W*nm\\W*$";
static const char POWER_HEADING[] =
    "^((rel[a-z.]*|spectral)[ _])*(power|intensity|(ir)?radiance|spd)";

/* Where the numbers are. Lines and columns count from 0. */
typedef struct {
    char **lines;
    int32_t first, last;
    char separator;
    int32_t columns, numbers; /* how many cells the first line has, and how many are numbers */
    int32_t wavelength, power;
    const char *heading; /* of the column to read, or NULL for the only one */
} Table;

typedef struct {
    double nm, power;
    int32_t line; /* from 1 */
} Point;

static bool is_number(const char *cell)
{
    double number = 0;
    return csv_number(cell, "nm", &number);
}

static int32_t count_numbers(char **cells)
{
    int32_t count = 0;
    for (; *cells; cells++)
        count += is_number(*cells);
    return count;
}

static const char *cell_at(char **cells, int32_t column)
{
    return column < (int32_t)g_strv_length(cells) ? cells[column] : "";
}

/* Spreadsheets write an empty row as its separators. */
static bool is_empty_or_comment(const char *line)
{
    line += strspn(line, " \t,;\"");
    return !*line || *line == '#';
}

/* Metadata may hold numbers too, as in "Range,380,780", but it starts with a name. */
static bool is_data(const char *line)
{
    g_auto(GStrv) cells = csv_cells(line, csv_separator(line));
    char **start = cells;
    while (*start && !**start)
        start++;
    return *start && is_number(*start) && count_numbers(start) >= 2;
}

/* The nearest line in that direction that holds anything, or -1. */
static int32_t neighbour(const Table *table, int32_t line, int32_t step)
{
    do
        line += step;
    while (line >= 0 && table->lines[line] && is_empty_or_comment(table->lines[line]));
    return line >= 0 && table->lines[line] ? line : -1;
}

/* The one column of numbers, other than `taken`, whose heading matches. Otherwise -1. */
static int32_t find_heading(char **headings, char **cells, const char *pattern, int32_t taken)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    int32_t found = -1;
    int32_t count = 0;
    for (int32_t i = 0; headings[i] && cells[i]; i++) {
        if (i != taken && is_number(cells[i]) && g_regex_match(regex, headings[i], 0, NULL)) {
            found = i;
            count++;
        }
    }
    return count == 1 ? found : -1;
}

static int32_t first_number(char **cells, int32_t taken)
{
    int32_t column = 0;
    while (column == taken || !is_number(cells[column]))
        column++;
    return column;
}

static bool refuse_columns(int32_t line, int32_t numbers, GError **error)
{
    return error_value(error,
                       "line %d: it has %d numbers, so the columns are ambiguous; keep two, or "
                       "head them \"wavelength\" and \"power\"",
                       line + 1, numbers);
}

/* The headings are in the line `above`, or over it if that one has units. */
static bool choose_headed_column(Table *table, int32_t above, char **cells, GError **error)
{
    g_autofree char *name = g_regex_escape_string(table->heading, -1);
    g_autofree char *pattern = g_strdup_printf("^%s($|[ (\\[])", name);
    if (table->wavelength < 0)
        table->wavelength = first_number(cells, -1);
    table->power = -1;
    for (int32_t i = 0; i < 2 && above >= 0 && table->power < 0; i++) {
        g_auto(GStrv) headings = csv_cells(table->lines[above], table->separator);
        table->power = find_heading(headings, cells, pattern, table->wavelength);
        above = neighbour(table, above, -1);
    }
    return table->power >= 0 ||
           error_value(error,
                       "line %d: one column of the numbers that start here must be headed \"%s\"",
                       table->first + 1, table->heading);
}

static bool choose_columns(Table *table, GError **error)
{
    table->separator = csv_separator(table->lines[table->first]);
    g_auto(GStrv) cells = csv_cells(table->lines[table->first], table->separator);
    table->columns = (int32_t)g_strv_length(cells);
    table->numbers = count_numbers(cells);

    const int32_t above = neighbour(table, table->first, -1);
    g_auto(GStrv) headings = csv_cells(above < 0 ? "" : table->lines[above], table->separator);
    /* Where spaces part the columns, a heading of two words shifts those after it. */
    const bool aligned = table->separator != ' ' || g_strv_length(headings) == g_strv_length(cells);
    table->wavelength = aligned ? find_heading(headings, cells, WAVELENGTH_HEADING, -1) : -1;
    if (table->heading)
        return choose_headed_column(table, above, cells, error);
    if (table->numbers > 2) {
        table->power = find_heading(headings, cells, POWER_HEADING, table->wavelength);
        return (table->wavelength >= 0 && table->power >= 0) ||
               refuse_columns(table->first, table->numbers, error);
    }
    if (table->wavelength < 0)
        table->wavelength = first_number(cells, -1);
    table->power = first_number(cells, table->wavelength);
    return true;
}

/* A first or last row with a bad number must not pass for a header or a footer. */
static bool is_spoilt_data(const Table *table, int32_t line)
{
    if (line < 0)
        return false;
    g_auto(GStrv) cells = csv_cells(table->lines[line], table->separator);
    const char *wavelength = cell_at(cells, table->wavelength);
    const int32_t columns = (int32_t)g_strv_length(cells);
    return columns == table->columns &&
           (is_number(wavelength) ||
            (g_ascii_isdigit(*wavelength) && is_number(cell_at(cells, table->power))));
}

static bool find_table(Table *table, GError **error)
{
    table->last = (int32_t)g_strv_length(table->lines) - 1;
    while (table->first <= table->last && !is_data(table->lines[table->first]))
        table->first++;
    if (table->first > table->last)
        return error_value(error, "no line has a wavelength and a power, such as \"550,0.8\"");
    while (!is_data(table->lines[table->last]))
        table->last--;
    if (!choose_columns(table, error))
        return false;
    while (is_spoilt_data(table, neighbour(table, table->first, -1)))
        table->first = neighbour(table, table->first, -1);
    if (is_spoilt_data(table, neighbour(table, table->last, 1)))
        table->last = neighbour(table, table->last, 1);
    return true;
}

static bool read_cell(const char *cell, const char *what, const char *unit, int32_t line,
                      double *number, GError **error)
{
    if (!*cell)
        return error_value(error, "line %d: the %s is missing", line + 1, what);
    return csv_number(cell, unit, number) ||
           error_value(error, "line %d: the %s \"%.40s\" is not a number", line + 1, what, cell);
}

/* Tells whether the powers' marks are decimal, or may group thousands as in 987 and 1,234. */
typedef struct {
    int32_t point_line, comma_line; /* the first with such a mark, from 1 */
    bool surely_decimal, some_unmarked;
} Marks;

static void note_marks(Marks *marks, const char *cell, const Point *point)
{
    const char *mark = csv_decimal_mark(cell);
    if (!mark) {
        marks->some_unmarked |= point->power != 0;
        return;
    }
    int32_t *line = *mark == '.' ? &marks->point_line : &marks->comma_line;
    *line = *line ? *line : point->line;
    marks->surely_decimal |= strlen(mark + 1) != 3 || strspn(mark + 1, "0123456789") != 3 ||
                             fabs(point->power) < 1 || fabs(point->power) >= 1000;
}

static bool check_marks(const Marks *marks, char separator, GError **error)
{
    /* Where points group thousands, spreadsheets part the columns with semicolons. */
    const bool may_group = marks->comma_line || (marks->point_line && separator == ';');
    const bool ambiguous = (marks->point_line && marks->comma_line) ||
                           (may_group && marks->some_unmarked && !marks->surely_decimal);
    return !ambiguous ||
           error_value(error,
                       "line %d: the power's mark may be decimal or may group thousands; save the "
                       "numbers with one decimal mark and no grouping",
                       MAX(marks->point_line, marks->comma_line));
}

static bool check_order(const GArray *points, const Point *point, GError **error)
{
    if (points->len == 0)
        return true;
    const Point *first = &g_array_index(points, Point, 0);
    const Point *last = first + points->len - 1;
    if (point->nm == last->nm)
        return error_value(error, "line %d: the wavelength %g is repeated from line %d",
                           point->line, point->nm, last->line);
    return first == last || (point->nm > last->nm) == (last->nm > first->nm) ||
           error_value(error,
                       "line %d: the wavelength %g after %g is repeated or out of order; they "
                       "must all rise or all fall",
                       point->line, point->nm, last->nm);
}

static bool read_points(const Table *table, GArray *points, GError **error)
{
    Marks marks = {0};
    for (int32_t i = table->first; i >= 0 && i <= table->last; i = neighbour(table, i, 1)) {
        g_auto(GStrv) cells = csv_cells(table->lines[i], table->separator);
        const char *power = cell_at(cells, table->power);
        Point point = {.line = i + 1};
        if (!read_cell(cell_at(cells, table->wavelength), "wavelength", "nm", i, &point.nm,
                       error) ||
            !read_cell(power, "power", "", i, &point.power, error) ||
            !check_order(points, &point, error))
            return false;
        if (table->numbers == 2 && count_numbers(cells) > 2)
            return refuse_columns(i, count_numbers(cells), error);
        note_marks(&marks, power, &point);
        g_array_append_val(points, point);
    }
    if (points->len < 2)
        return error_value(error, "line %d: a spectrum needs at least two rows", table->first + 1);
    return check_marks(&marks, table->separator, error);
}

static gint compare_wavelengths(gconstpointer first, gconstpointer second)
{
    const Point *a = first;
    const Point *b = second;
    return (a->nm > b->nm) - (a->nm < b->nm);
}

static double between(const Point *left, double nm)
{
    const Point *right = left + 1;
    const double share = (nm - left->nm) / (right->nm - left->nm);
    return left->power * (1 - share) + right->power * share;
}

/* The points are joined by straight lines. Where they are closer than our own, the band takes
 * their mean, so that a narrow line keeps its power. Elsewhere that would only blur them. */
static double power_of_band(const Point *points, guint count, double centre)
{
    double area = 0;
    double width = 0;
    double at_centre = 0;
    bool fine = false;
    for (const Point *left = points; left < points + count - 1; left++) {
        const double from = MAX(left->nm, centre - SPECTRUM_STEP_NM / 2.0);
        const double to = MIN(left[1].nm, centre + SPECTRUM_STEP_NM / 2.0);
        if (from >= to)
            continue;
        area += (to - from) * between(left, (from + to) / 2);
        width += to - from;
        fine |= left[1].nm - left->nm < 0.99 * SPECTRUM_STEP_NM;
        if (from <= centre && centre <= to)
            at_centre = between(left, centre);
    }
    const bool in_range = points[0].nm <= centre && centre <= points[count - 1].nm;
    return fine ? area / (in_range ? width : SPECTRUM_STEP_NM) : at_centre;
}

static bool check_sign(const Point *points, guint count, GError **error)
{
    const Point *lowest = NULL;
    double peak = 0;
    for (const Point *point = points; point < points + count; point++) {
        if (point->nm < SPECTRUM_FIRST_NM || point->nm > LAST_NM)
            continue;
        peak = MAX(peak, point->power);
        lowest = !lowest || point->power < lowest->power ? point : lowest;
    }
    return !lowest || lowest->power >= -MOST_NEGATIVE * peak ||
           error_value(error,
                       "line %d: the power %g is too far below zero to be noise; give linear "
                       "power, not decibels",
                       lowest->line, lowest->power);
}

/* `points` rise in wavelength. */
static bool resample(Point *points, guint count, Spectrum *spectrum, double *scale, GError **error)
{
    /* This keeps the sums finite, whatever the file's scale. */
    double largest = G_MINDOUBLE;
    for (guint i = 0; i < count; i++)
        largest = MAX(largest, fabs(points[i].power));
    for (guint i = 0; i < count; i++)
        points[i].power /= largest;

    Spectrum bands;
    double peak = 0;
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++) {
        const double power = power_of_band(points, count, spectrum_wavelength_nm(i));
        bands.v[i] = power > 0 ? power : 0;
        peak = MAX(peak, bands.v[i]);
    }
    const int32_t ends[] = {points[0].line, points[count - 1].line};
    if (peak == 0)
        return error_value(
            error, "lines %d to %d: there is no power in the visible, from %d to %d nm",
            MIN(ends[0], ends[1]), MAX(ends[0], ends[1]), SPECTRUM_FIRST_NM, LAST_NM);
    for (int32_t i = 0; i < SPECTRUM_SAMPLES; i++)
        spectrum->v[i] = bands.v[i] / peak;
    *scale = peak * largest;
    return true;
}

bool spectrum_file_parse_column(const char *text, const char *heading, Spectrum *spectrum,
                                double *peak, GError **error)
{
    g_auto(GStrv) lines = text_file_lines(text, error);
    Table table = {.lines = lines, .heading = heading};
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Point));
    if (!lines || !find_table(&table, error) || !read_points(&table, found, error))
        return false;
    g_array_sort(found, compare_wavelengths);
    Point *points = &g_array_index(found, Point, 0);
    if (points->nm < LOWEST_START_NM || points->nm > HIGHEST_START_NM)
        return error_value(error,
                           "line %d: the wavelength %g is not in nm, in which light runs from %d "
                           "to %d",
                           points->line, points->nm, SPECTRUM_FIRST_NM, LAST_NM);
    return check_sign(points, found->len, error) &&
           resample(points, found->len, spectrum, peak, error);
}

bool spectrum_file_parse(const char *text, Spectrum *spectrum, GError **error)
{
    double peak = 0;
    return spectrum_file_parse_column(text, NULL, spectrum, &peak, error);
}

bool spectrum_file_read(const char *path, Spectrum *spectrum, GError **error)
{
    g_autofree char *text = text_file_read(path, SPECTRUM_FILE_MOST_BYTES, error);
    if (text && spectrum_file_parse(text, spectrum, error))
        return true;
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "cannot read the spectrum \"%s\": ", name);
    return false;
}
