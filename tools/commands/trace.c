#include "tools/output/output_file.h"
#include "tools/waveforms/tracer.h"

/* The words are sent well after VD falls, and are complete before the earliest readout line. */
static const int64_t WORDS_AT_NS = 20000;

typedef struct {
    CcdtgControls *controls;
    CcdtgCamera *camera;
    Tracer *tracer;
} Session;

static void send_words(void *session, int64_t until_ns)
{
    if (until_ns > WORDS_AT_NS)
        ccdtg_controls_flush(((const Session *)session)->controls);
}

static bool take_line(void *session, int64_t start_ns, int64_t end_ns)
{
    return tracer_line(((const Session *)session)->tracer, start_ns, end_ns);
}

static void take_edge(void *session, int64_t time_ns, size_t wire, bool high)
{
    tracer_edge(((const Session *)session)->tracer, time_ns, wire, high);
}

static void take_level(void *session, int64_t time_ns, size_t signal, double volts)
{
    tracer_level(((const Session *)session)->tracer, time_ns, signal, volts);
}

static bool run_chips(void *user)
{
    const Session *session = user;
    Tracer *tracer = session->tracer;
    const CcdtgProbe probe = {.user = user,
                              .feed = send_words,
                              .line = take_line,
                              .edge = take_edge,
                              .wires = tracer->wanted};
    ccdtg_camera_on_level(session->camera, take_level, tracer->signals);
    ccdtg_camera_start_probe(session->camera, &probe);
    tracer_finish_frame(tracer, session->camera);
    /* The chips stop at a frame's last image line, so the lines after that need the next frame. */
    for (int64_t start_ns = -1; start_ns < MIN(tracer->end_ns, tracer->until_ns) &&
                                tracer->line <= tracer->last_line && !*tracer->error;) {
        start_ns = ccdtg_controls_advance(session->controls)->time_ns;
        tracer_finish_frame(tracer, session->camera);
    }
    return true;
}

static bool trace(const CcdtgSettings *settings, const TracerOptions *options, gint fields,
                  GError **error)
{
    CcdtgPlan plan;
    CcdtgRegisters registers;
    g_auto(Tracer) tracer = {0};
    if (!options->path)
        return error_value(error, "give a .vcd, .csv or .svg file with -o");
    if (fields < 0)
        return error_value(error, "--fields must be 1 or more");
    if (!command_plan(settings, &plan, &registers, error) ||
        !tracer_init(&tracer, options, &plan.format, error))
        return false;
    g_autoptr(CcdtgControls) controls = ccdtg_controls_new(settings, NULL);
    CcdtgCamera *camera = ccdtg_controls_start(controls, NULL, error);
    if (!camera)
        return false;
    for (int32_t i = 0; i < registers.word_count; i++)
        ccdtg_controls_write_word(controls, registers.words[i], WORDS_AT_NS);

    tracer.free_running = true;
    const CcdtgFraction rate = plan.format.frame_rate;
    if (fields > 0 || !options->lines)
        tracer.end_ns = (int64_t)(1e9 * (fields ? fields : 2) / plan.format.fields *
                                  rate.denominator / rate.numerator) -
                        1;
    return tracer_save(&tracer, run_chips, &(Session){controls, camera, &tracer});
}

static Status run(const Command *command, char ***words, GError **error)
{
    g_auto(TracerOptions) options = {0};
    gint fields = 0;
    const GOptionEntry entries[] = {
        {"file", 'o', 0, G_OPTION_ARG_FILENAME, &options.path,
         "Where to write: a .vcd or .csv trace, an .svg chart, or - for VCD on standard output",
         "FILE"},
        {"fields", 'n', 0, G_OPTION_ARG_INT, &fields, "How many fields [2, or as far as --lines]",
         "N"},
        TRACER_OPTION_ENTRIES(options),
        {0},
    };
    g_autoptr(CcdtgSettings) settings = ccdtg_settings_new();
    return command_parse(command, words, entries, settings, 0, error) &&
                   output_file_setup(settings, NULL, error) &&
                   trace(settings, &options, fields, error)
               ? STATUS_OK
               : STATUS_ERROR;
}

const Command TRACE_COMMAND = {
    .name = "trace",
    .arguments = "-o FILE",
    .summary = "Write the chips' pins and the analogue signals as VCD, CSV or an SVG chart",
    .details = "It starts with the line in which VD falls. The words that ccdtg timing "
               "shows are sent in its first line.\n"
               "The analogue signals are VOUT, CDS and CVBS; name them in --signals.\n",
    .run = run};
