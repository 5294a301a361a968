#include "tools/waveforms/tracer.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "tools/output/output_file.h"

/* A diagram is drawn at the end from edges kept in memory, so their number is limited. */
enum { MOST_DIAGRAM_EDGES = 4000000, FIRST_VCD_CODE = '%' };

void tracer_options_clear(TracerOptions *options)
{
    g_free(options->path);
    g_free(options->signals);
    g_free(options->lines);
}

static void want(Tracer *tracer, guint wire)
{
    if (!tracer->wanted[wire])
        g_ptr_array_add(tracer->waveform.lanes, &tracer->lanes[wire]);
    tracer->wanted[wire] = true;
}

static bool want_named(Tracer *tracer, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    g_autofree char *second_wire = g_strconcat(name, "_VH", NULL);
    bool found = false;
    for (guint i = 0; i < tracer->wires; i++) {
        const char *own = tracer->lanes[i].wire.name;
        g_string_append_printf(names, " %s", own);
        if (g_ascii_strcasecmp(own, name) == 0 || g_ascii_strcasecmp(own, second_wire) == 0) {
            want(tracer, i);
            found = true;
        }
    }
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
        .written_ns = -1,
    };
    for (CcdtgWire wire; ccdtg_wire_at(format->sensor, tracer->wires, &wire); tracer->wires++) {
        tracer->lanes = g_renew(Lane, tracer->lanes, tracer->wires + 1);
        tracer->lanes[tracer->wires] =
            (Lane){wire, .edges_ns = g_array_new(FALSE, FALSE, sizeof(int64_t))};
    }
    tracer->wanted = g_new0(bool, tracer->wires);
    if (!tracer->as_diagram && !g_str_has_suffix(lower, ".vcd") && !is_stream_name(options->path))
        return error_value(error, "the trace's name must end in .vcd or .svg");
    return choose_wires(tracer, options, error) && choose_lines(tracer, options->lines, error);
}

void tracer_clear(Tracer *tracer)
{
    for (guint i = 0; i < tracer->wires; i++)
        g_array_unref(tracer->lanes[i].edges_ns);
    g_free(tracer->lanes);
    g_clear_pointer(&tracer->waveform.lanes, g_ptr_array_unref);
    g_clear_pointer(&tracer->waveform.line_starts_ns, g_array_unref);
    g_free(tracer->wanted);
    g_free(tracer->waveform.title);
}

static void write_vcd_header(const Tracer *tracer, FILE *file)
{
    fprintf(file, "$version ccdtg %s $end\n$comment %s $end\n$timescale 1 ns $end\n",
            ccdtg_version(), tracer->waveform.title);
    const char *chip = NULL;
    for (guint i = 0; i < tracer->wires; i++) {
        const CcdtgWire *wire = &tracer->lanes[i].wire;
        if (!tracer->wanted[i])
            continue;
        if (g_strcmp0(chip, wire->chip) != 0)
            fprintf(file, "%s$scope module %s $end\n", chip ? "$upscope $end\n" : "", wire->chip);
        chip = wire->chip;
        fprintf(file, "$var wire 1 %c %s $end\n", FIRST_VCD_CODE + i, wire->name);
    }
    fprintf(file, "$upscope $end\n$enddefinitions $end\n");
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
    if (ferror(tracer->file))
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
        !check_can_go_on(tracer, start_ns))
        return false;
    if (tracer->line == tracer->waveform.first_line)
        tracer->waveform.first_ns = start_ns;
    /* The result asks the probe for this line's edges. Lines before the first are needed too if the
     * chips may halt, because a halted chip's wires keep their earlier levels. */
    if (tracer->line++ < tracer->waveform.first_line)
        return !tracer->free_running;
    tracer->waveform.last_ns = end_ns;
    if (tracer->as_diagram) {
        g_array_append_val(tracer->waveform.line_starts_ns, start_ns);
        tracer->kept_edges++;
        tracer->steady_edges++;
    }
    return true;
}

static void write_change(Tracer *tracer, int64_t time_ns, size_t wire, bool high)
{
    if (time_ns > tracer->written_ns)
        fprintf(tracer->file, "#%" G_GINT64_FORMAT "\n", time_ns);
    tracer->written_ns = time_ns;
    fprintf(tracer->file, "%d%c\n", high, (int)(FIRST_VCD_CODE + wire));
}

static void write_first_levels(Tracer *tracer)
{
    tracer->begun = true;
    for (guint i = 0; i < tracer->wires; i++) {
        Lane *lane = &tracer->lanes[i];
        lane->first_high = lane->high;
        if (!tracer->as_diagram && tracer->wanted[i])
            write_change(tracer, tracer->waveform.first_ns, i, lane->high);
    }
}

void tracer_edge(Tracer *tracer, int64_t time_ns, size_t wire, bool high)
{
    Lane *lane = &tracer->lanes[wire];
    if (tracer->line > tracer->waveform.first_line && time_ns > tracer->waveform.first_ns) {
        if (!tracer->begun)
            write_first_levels(tracer);
        if (tracer->as_diagram) {
            g_array_append_val(lane->edges_ns, time_ns);
            tracer->kept_edges++;
            tracer->steady_edges += lane->wire.pixel_rate;
        } else {
            write_change(tracer, time_ns, wire, high);
        }
    }
    lane->high = high;
}

static bool write_trace(FILE *file, const void *content)
{
    Tracer *tracer = *(Tracer *const *)content;
    tracer->file = file;
    if (!tracer->as_diagram)
        write_vcd_header(tracer, file);
    if (!tracer->run_chips(tracer->user) || !check_can_go_on(tracer, tracer->waveform.last_ns))
        return false;
    if (tracer->line <= tracer->waveform.first_line)
        return error_value(tracer->error,
                           "--lines starts at %" G_GINT64_FORMAT
                           ", but there are only %" G_GINT64_FORMAT " lines",
                           tracer->waveform.first_line, tracer->line);
    if (!tracer->begun)
        write_first_levels(tracer);
    if (tracer->as_diagram)
        timing_diagram_write(&tracer->waveform, file);
    else
        fprintf(tracer->file, "#%" G_GINT64_FORMAT "\n", tracer->waveform.last_ns);
    return !ferror(file);
}

bool tracer_save(Tracer *tracer, bool (*run_chips)(void *user), void *user)
{
    tracer->run_chips = run_chips;
    tracer->user = user;
    return output_file_save(tracer->path, write_trace, &tracer, tracer->error);
}
