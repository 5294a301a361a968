#include "tools/waveforms/tracer.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "tools/output/output_file.h"
#include "tools/waveforms/timing_diagram.h"

/* A diagram is drawn at the end from edges kept in memory, so their number is limited. */
enum { MOST_DIAGRAM_EDGES = 4000000, FIRST_VCD_CODE = '%' };

typedef struct {
    LevelPoint point;
    size_t lane;
} Change;

void tracer_options_clear(TracerOptions *options)
{
    g_free(options->path);
    g_free(options->signals);
    g_free(options->lines);
    g_free(options->zoom);
}

static void want(Tracer *tracer, guint wire)
{
    if (!tracer->wanted[wire])
        g_ptr_array_add(tracer->waveform.lanes, &tracer->lanes[wire]);
    tracer->wanted[wire] = true;
    if (wire >= tracer->wires)
        tracer->signals |= 1U << (wire - tracer->wires);
}

static bool want_named(Tracer *tracer, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    g_autofree char *second_wire = g_strconcat(name, "_VH", NULL);
    bool found = false;
    for (guint i = 0; i < tracer->lane_count; i++) {
        const char *own = tracer->lanes[i].wire.name;
        g_string_append_printf(names, " %s", own);
        if (g_ascii_strcasecmp(own, name) == 0 || g_ascii_strcasecmp(own, second_wire) == 0) {
            want(tracer, i);
            found = true;
        }
    }
    if (!found && g_ascii_strcasecmp(name, "CVBS") == 0)
        return error_value(
            error, "this sensor has no composite output, and so no CVBS; use a video sensor");
    return found ||
           error_value(error, "there is no signal \"%s\"; these chips have%s", name, names->str);
}

static bool choose_wires(Tracer *tracer, const TracerOptions *options, GError **error)
{
    g_auto(GStrv) names = g_strsplit_set(options->signals ? options->signals : "", ", ", -1);
    for (char **name = names; *name; name++) {
        if (**name && !want_named(tracer, *name, error))
            return false;
    }
    const bool named = tracer->waveform.lanes->len > 0;
    for (guint i = 0; i < tracer->wires; i++) {
        if (tracer->lanes[i].wire.pixel_rate ? options->clocks : !named)
            want(tracer, i);
    }
    return true;
}

static bool choose_lines(Tracer *tracer, const char *text, GError **error)
{
    tracer->last_line = G_MAXINT64;
    if (!text)
        return true;
    g_auto(GStrv) ends = g_strsplit_set(text, "-:", 2);
    const bool good =
        ends[0] &&
        g_ascii_string_to_signed(ends[0], 10, 0, G_MAXINT32, &tracer->waveform.first_line, NULL) &&
        g_ascii_string_to_signed(ends[ends[1] != NULL], 10, tracer->waveform.first_line, G_MAXINT32,
                                 &tracer->last_line, NULL);
    return good ||
           error_value(error,
                       "--lines takes a line or a rising range, such as 16 or 10-20, not \"%s\"",
                       text);
}

static bool choose_zoom(Tracer *tracer, const char *text, GError **error)
{
    tracer->zoom_until_ns = INT64_MAX / 2;
    if (!text)
        return true;
    char *rest = NULL;
    const double from_us = g_ascii_strtod(text, &rest);
    const double until_us = rest != text && *rest == '-' ? g_ascii_strtod(rest + 1, &rest) : NAN;
    if (*rest || !(from_us >= 0 && until_us >= from_us + 0.002 && until_us < 1e12))
        return error_value(
            error, "--zoom takes a rising range of microseconds, such as 20-20.5, not \"%s\"",
            text);
    tracer->zoom_from_ns = llround(from_us * 1000);
    tracer->zoom_until_ns = llround(until_us * 1000);
    return true;
}

static void add_lane(Tracer *tracer, CcdtgWire wire, bool is_analogue)
{
    tracer->lanes = g_renew(Lane, tracer->lanes, tracer->lane_count + 1);
    tracer->lanes[tracer->lane_count] =
        (Lane){.wire = wire,
               .is_analogue = is_analogue,
               .points = g_array_new(FALSE, FALSE, sizeof(LevelPoint)),
               .code = (char)(FIRST_VCD_CODE + tracer->lane_count)};
    tracer->lane_count++;
}

/* Whether the path is standard output, a pipe or a device, whose name need not end in .vcd. */
static bool is_stream_name(const char *path)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    return strcmp(path, "-") == 0 || g_str_has_prefix(path, "/dev/fd/") ||
           strcmp(path, "/dev/stdout") == 0 || (exists && !S_ISREG(status.st_mode));
}

bool tracer_init(Tracer *tracer, const TracerOptions *options, const CcdtgFormat *format,
                 GError **error)
{
    g_autofree char *lower = g_ascii_strdown(options->path, -1);
    *tracer = (Tracer){
        .as_diagram = g_str_has_suffix(lower, ".svg"),
        .waveform.title =
            g_strdup_printf("%s, %s, %s", format->sensor, format->mode, format->standard),
        .path = options->path,
        .error = error,
        .waveform.lanes = g_ptr_array_new(),
        .waveform.line_starts_ns = g_array_new(FALSE, FALSE, sizeof(int64_t)),
        .end_ns = INT64_MAX,
        .waveform.first_ns = INT64_MAX,
        .until_ns = INT64_MAX,
        .waiting = g_array_new(FALSE, FALSE, sizeof(Change)),
        .text = {.waveform = &tracer->waveform,
                 .declared = g_ptr_array_new(),
                 .is_csv = g_str_has_suffix(lower, ".csv")},
    };
    for (CcdtgWire wire; ccdtg_wire_at(format->sensor, tracer->wires, &wire); tracer->wires++)
        add_lane(tracer, wire, false);
    for (size_t i = 0; ccdtg_signal_at(format->sensor, i); i++)
        add_lane(tracer,
                 (CcdtgWire){.name = ccdtg_signal_at(format->sensor, i), .chip = "analogue"}, true);
    tracer->wanted = g_new0(bool, tracer->lane_count);
    if (!tracer->as_diagram && !tracer->text.is_csv && !g_str_has_suffix(lower, ".vcd") &&
        !is_stream_name(options->path))
        return error_value(error, "the trace's name must end in .vcd, .csv or .svg");
    return choose_wires(tracer, options, error) && choose_lines(tracer, options->lines, error) &&
           choose_zoom(tracer, options->zoom, error);
}

void tracer_clear(Tracer *tracer)
{
    for (guint i = 0; i < tracer->lane_count; i++)
        g_array_unref(tracer->lanes[i].points);
    g_clear_pointer(&tracer->waiting, g_array_unref);
    g_clear_pointer(&tracer->text.declared, g_ptr_array_unref);
    g_free(tracer->lanes);
    g_clear_pointer(&tracer->waveform.lanes, g_ptr_array_unref);
    g_clear_pointer(&tracer->waveform.line_starts_ns, g_array_unref);
    g_free(tracer->wanted);
    g_free(tracer->waveform.title);
}

/* The share of the trace that lies before the line that starts now. */
static double share_done(const Tracer *tracer, int64_t start_ns)
{
    return MAX((double)(start_ns - tracer->waveform.first_ns) /
                   (double)(tracer->end_ns - tracer->waveform.first_ns),
               (double)(tracer->line - tracer->waveform.first_line) /
                   ((double)(tracer->last_line - tracer->waveform.first_line) + 1));
}

/* Lines and clocks come at a steady rate, so a diagram that would have far too many edges can be
 * refused early. */
static bool diagram_fits(const Tracer *tracer, int64_t start_ns)
{
    return tracer->kept_edges <= MOST_DIAGRAM_EDGES &&
           (!tracer->free_running || tracer->steady_edges == 0 ||
            (double)tracer->steady_edges <=
                2.0 * MOST_DIAGRAM_EDGES * share_done(tracer, start_ns));
}

static bool check_can_go_on(const Tracer *tracer, int64_t time_ns)
{
    if (*tracer->error || !interrupt_check(tracer->error))
        return false;
    if (ferror(tracer->text.file))
        return error_value(tracer->error, "cannot write \"%s\": %s", tracer->path,
                           g_strerror(errno));
    return diagram_fits(tracer, time_ns) ||
           error_value(tracer->error,
                       "a chart holds at most %d edges; narrow it with --lines or --signals",
                       MOST_DIAGRAM_EDGES);
}

bool tracer_line(Tracer *tracer, int64_t start_ns, int64_t end_ns)
{
    if (start_ns >= tracer->end_ns || tracer->line > tracer->last_line ||
        start_ns >= tracer->until_ns || !check_can_go_on(tracer, start_ns))
        return false;
    if (tracer->line == tracer->waveform.first_line) {
        tracer->waveform.first_ns = start_ns + tracer->zoom_from_ns;
        tracer->until_ns = start_ns + tracer->zoom_until_ns;
    }
    /* The result asks the probe for this line's edges. Lines before the first are needed too if the
     * chips may halt, because a halted chip's wires keep their earlier levels. */
    if (tracer->line++ < tracer->waveform.first_line)
        return !tracer->free_running;
    tracer->waveform.last_ns = MIN(end_ns, tracer->until_ns);
    if (tracer->as_diagram) {
        g_array_append_val(tracer->waveform.line_starts_ns, start_ns);
        tracer->kept_edges++;
        tracer->steady_edges++;
    }
    return true;
}

static void begin(Tracer *tracer)
{
    tracer->begun = true;
    for (guint i = 0; i < tracer->lane_count; i++) {
        tracer->lanes[i].first_level = tracer->lanes[i].level;
        if (tracer->wanted[i])
            g_ptr_array_add(tracer->text.declared, &tracer->lanes[i]);
    }
    if (!tracer->as_diagram)
        trace_text_begin(&tracer->text);
}

static void take_change(Tracer *tracer, Change change)
{
    Lane *lane = &tracer->lanes[change.lane];
    if (change.point.time_ns >= tracer->until_ns)
        return;
    if (change.point.time_ns > tracer->waveform.first_ns) {
        if (!tracer->begun)
            begin(tracer);
        if (tracer->as_diagram) {
            g_array_append_val(lane->points, change.point);
            tracer->kept_edges++;
            tracer->steady_edges += lane->wire.pixel_rate || lane->is_analogue;
        } else {
            trace_text_change(&tracer->text, change.point.time_ns, lane, change.point.level);
        }
    }
    lane->level = change.point.level;
}

void tracer_edge(Tracer *tracer, int64_t time_ns, size_t wire, bool high)
{
    const Change change = {{time_ns, high}, wire};
    if (tracer->signals)
        g_array_append_val(tracer->waiting, change);
    else
        take_change(tracer, change);
}

void tracer_level(Tracer *tracer, int64_t time_ns, size_t signal, double volts)
{
    const Change change = {{time_ns, volts}, tracer->wires + signal};
    Lane *lane = &tracer->lanes[change.lane];
    /* A signal's first point may come just after the trace's start. */
    if (!lane->has_level)
        lane->level = volts;
    lane->has_level = true;
    g_array_append_val(tracer->waiting, change);
}

static gint compare_times(gconstpointer first, gconstpointer second)
{
    const Change *a = first;
    const Change *b = second;
    return (a->point.time_ns > b->point.time_ns) - (a->point.time_ns < b->point.time_ns);
}

void tracer_finish_frame(Tracer *tracer, CcdtgCamera *camera)
{
    ccdtg_camera_report_levels(camera);
    g_array_sort(tracer->waiting, compare_times);
    for (guint i = 0; i < tracer->waiting->len; i++)
        take_change(tracer, g_array_index(tracer->waiting, Change, i));
    g_array_set_size(tracer->waiting, 0);
}

static bool write_trace(FILE *file, const void *content)
{
    Tracer *tracer = *(Tracer *const *)content;
    tracer->text.file = file;
    if (!tracer->run_chips(tracer->user) || !check_can_go_on(tracer, tracer->waveform.last_ns))
        return false;
    if (tracer->line <= tracer->waveform.first_line)
        return error_value(tracer->error,
                           "--lines starts at %" G_GINT64_FORMAT
                           ", but there are only %" G_GINT64_FORMAT " lines",
                           tracer->waveform.first_line, tracer->line);
    if (tracer->waveform.first_ns >= tracer->waveform.last_ns)
        return error_value(tracer->error, "--zoom starts after the last line ends");
    if (!tracer->begun)
        begin(tracer);
    if (tracer->as_diagram)
        timing_diagram_write(&tracer->waveform, file);
    else
        trace_text_end(&tracer->text);
    return !ferror(file);
}

bool tracer_save(Tracer *tracer, bool (*run_chips)(void *user), void *user)
{
    tracer->run_chips = run_chips;
    tracer->user = user;
    return output_file_save(tracer->path, write_trace, &tracer, tracer->error);
}
