#include "tests/support/recording.h"

enum { MOST_FRAMES = 64, MOST_WIRES = 128 };

typedef struct {
    Recording *recording;
    const char *names[MOST_WIRES];
} Recorder;

static void take_edge(void *user, int64_t time_ns, size_t wire, bool high)
{
    const Recorder *recorder = user;
    const Edge edge = {time_ns, recorder->names[wire], high};
    g_array_append_val(recorder->recording->edges, edge);
    recorder->recording->end_ns = time_ns;
}

static bool is_wanted(const char *sensor, const CcdtgWire *wire, const char *pins)
{
    g_auto(GStrv) named = g_strsplit(pins, " ", -1);
    for (size_t i = 0; ccdtg_drive_pin_at(sensor, i); i++) {
        if (strcmp(ccdtg_drive_pin_at(sensor, i), wire->name) == 0)
            return *pins ? g_strv_contains((const char *const *)named, wire->name)
                         : !wire->pixel_rate;
    }
    return false;
}

Recording *recording_new(int32_t frames, const char *pins, const char *format, ...)
{
    g_autoptr(CcdtgCamera) camera = camera_of("%s", FORMATTED(format));
    Recording *recording = g_new(Recording, 1);
    *recording = (Recording){g_array_new(FALSE, FALSE, sizeof(Edge)), g_ptr_array_new(), 0, 1};
    Recorder recorder = {.recording = recording};
    bool wanted[MOST_WIRES] = {0};
    const char *sensor = ccdtg_camera_advance(camera)->format.sensor;
    CcdtgWire wire;
    for (size_t i = 0; ccdtg_wire_at(sensor, i, &wire); i++) {
        recorder.names[i] = wire.name;
        wanted[i] = is_wanted(sensor, &wire, pins);
        if (wanted[i])
            g_ptr_array_add(recording->pins, (char *)wire.name);
    }
    g_ptr_array_add(recording->pins, NULL);
    ccdtg_camera_start_probe(camera,
                             &(CcdtgProbe){.user = &recorder, .edge = take_edge, .wires = wanted});
    for (int32_t i = 0; i < frames; i++)
        ccdtg_camera_advance(camera);
    return recording;
}

void recording_free(Recording *recording)
{
    g_array_unref(recording->edges);
    g_ptr_array_unref(recording->pins);
    g_free(recording);
}

void recording_shift(const Recording *recording, const char *pin, bool high, int64_t by_ns)
{
    for (guint i = 0; i < recording->edges->len; i++) {
        Edge *edge = &g_array_index(recording->edges, Edge, i);
        if (edge->time_ns > 0 && edge->high == high && strcmp(edge->pin, pin) == 0)
            edge->time_ns += by_ns;
    }
}

static gint compare_times(gconstpointer first, gconstpointer second)
{
    const Edge *a = first;
    const Edge *b = second;
    return (a->time_ns > b->time_ns) - (a->time_ns < b->time_ns);
}

static void take_frames(CcdtgDrive *drive, Played *played)
{
    for (const CcdtgFrame *frame = NULL; (frame = ccdtg_drive_next_frame(drive));) {
        if (frame->gap || played->frame_count == MOST_FRAMES)
            continue;
        Shot *shot = &played->frames[played->frame_count++];
        const CcdtgRectangle size = frame->format.total;
        shot->bytes =
            ccdtg_image_init(&shot->image, CCDTG_PIXELS_RAW_CODES, size.width, size.height,
                             keep(g_new(uint16_t, (size_t)size.width * (size_t)size.height)));
        ck_assert(ccdtg_camera_read(ccdtg_drive_camera(drive), CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL,
                                    &shot->image, &shot->facts, NULL));
    }
}

static void take_field(void *played, const CcdtgFieldSummary *summary)
{
    if (summary->number == 1)
        ((Played *)played)->second_field = *summary;
}

static void take_warning(void *user, G_GNUC_UNUSED int64_t time_ns, const char *text)
{
    Played *played = user;
    played->warnings = keep(g_strconcat(played->warnings, text, "\n", NULL));
}

Played recording_play(const Recording *recording, const char *format, ...)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s", FORMATTED(format));
    Played played = {.frames = keep(g_new0(Shot, MOST_FRAMES)), .breaches = "", .warnings = ""};
    const CcdtgDriveListener listener = {
        .user = &played, .field = take_field, .warning = take_warning};
    g_autoptr(CcdtgDrive) drive =
        ccdtg_drive_new(settings, (const char *const *)recording->pins->pdata,
                        recording->sample_period_ns, &listener, NULL);
    ck_assert_ptr_nonnull(drive);
    g_array_sort(recording->edges, compare_times);
    for (guint i = 0; i < recording->edges->len; i++) {
        const Edge *edge = &g_array_index(recording->edges, Edge, i);
        guint pin = 0;
        while (recording->pins->pdata[pin] != edge->pin)
            pin++;
        if (ccdtg_drive_set_pin(drive, pin, edge->high, edge->time_ns))
            take_frames(drive, &played);
    }
    ccdtg_drive_end(drive, recording->end_ns);
    take_frames(drive, &played);

    const CcdtgBreach *breach = NULL;
    for (size_t i = 0; (breach = ccdtg_drive_breach_at(drive, i)); i++) {
        played.first = i == 0 ? *breach : played.first;
        played.breaches =
            keep(g_strconcat(played.breaches, breach->pin, " ", breach->rule, ", ", NULL));
    }
    return played;
}
