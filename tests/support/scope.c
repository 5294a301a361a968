#include "tests/support/scope.h"

static size_t wire_named(const char *sensor, const char *signal)
{
    CcdtgWire wire;
    for (size_t i = 0; ccdtg_wire_at(sensor, i, &wire); i++) {
        if (strcmp(wire.name, signal) == 0)
            return i;
    }
    ck_abort_msg("there is no signal %s", signal);
    return 0;
}

static bool take_line(void *user, int64_t start_ns, int64_t end_ns)
{
    (void)start_ns;
    ((Scope *)user)->seen_ns = end_ns;
    return true;
}

static void take_edge(void *user, int64_t time_ns, size_t wire, bool high)
{
    GArray *edges = g_ptr_array_index(((const Scope *)user)->edges, wire);
    if (edges->len % 2 != high)
        g_array_append_val(edges, time_ns);
}

static void take_field(void *user, const CcdtgFieldReport *report)
{
    g_array_append_val(((const Scope *)user)->fields, *report);
}

static void take_fault(void *user, int64_t time_ns, const char *text)
{
    g_string_append_printf(((const Scope *)user)->faults, "%" G_GINT64_FORMAT ": %s\n", time_ns,
                           text);
}

static void take_warning(void *user, int64_t time_ns, const char *text)
{
    g_string_append_printf(((const Scope *)user)->warnings, "%" G_GINT64_FORMAT ": %s\n", time_ns,
                           text);
}

static void free_edges(gpointer edges)
{
    if (edges)
        g_array_unref(edges);
}

Scope *scope_on(const char *signals, const char *format, ...)
{
    g_autoptr(CcdtgSettings) settings = settings_of("%s", FORMATTED(format));
    CcdtgPlan plan;
    ck_assert(ccdtg_plan(settings, &plan, NULL));
    Scope *scope = g_new(Scope, 1);
    *scope = (Scope){.camera = ccdtg_camera_new(settings, NULL),
                     .sensor = plan.format.sensor,
                     .edges = g_ptr_array_new_with_free_func(free_edges),
                     .faults = g_string_new(NULL),
                     .warnings = g_string_new(NULL),
                     .fields = g_array_new(FALSE, FALSE, sizeof(CcdtgFieldReport))};

    bool wanted[128] = {false};
    g_ptr_array_set_size(scope->edges, G_N_ELEMENTS(wanted));
    g_auto(GStrv) names = g_strsplit(signals, " ", -1);
    for (char **name = names; *name; name++) {
        const size_t wire = wire_named(scope->sensor, *name);
        wanted[wire] = true;
        scope->edges->pdata[wire] = g_array_new(FALSE, FALSE, sizeof(int64_t));
    }
    ccdtg_camera_on_warning(scope->camera, take_warning);
    const CcdtgProbe probe = {.user = scope,
                              .line = take_line,
                              .edge = take_edge,
                              .wires = wanted,
                              .field = take_field,
                              .fault = take_fault};
    ccdtg_camera_start_probe(scope->camera, &probe);
    return scope;
}

void scope_free(Scope *scope)
{
    ccdtg_camera_free(scope->camera);
    g_ptr_array_unref(scope->edges);
    g_string_free(scope->faults, TRUE);
    g_string_free(scope->warnings, TRUE);
    g_array_unref(scope->fields);
    g_free(scope);
}

void scope_drive_pins(const Scope *scope, int64_t time_ns, const char *format, ...)
{
    g_auto(GStrv) words = g_strsplit_set(FORMATTED(format), " =", -1);
    for (char **word = words; *word; word += 2)
        ck_assert(
            ccdtg_camera_set_pin(scope->camera, word[0], strchr("1H", word[1][0]), time_ns, NULL));
}

void scope_pulse_low(const Scope *scope, const char *pin, int64_t time_ns, int64_t width_ns)
{
    ck_assert(ccdtg_camera_set_pin(scope->camera, pin, false, time_ns, NULL) &&
              ccdtg_camera_set_pin(scope->camera, pin, true, time_ns + width_ns, NULL));
}

void scope_send_word(const Scope *scope, int64_t time_ns, uint64_t word)
{
    ck_assert(ccdtg_camera_write_word(scope->camera, word, time_ns, NULL));
}

void scope_run_until(Scope *scope, int64_t time_ns)
{
    while (scope->seen_ns < time_ns)
        ccdtg_camera_advance(scope->camera);
}

static const GArray *edges_of(const Scope *scope, const char *signal)
{
    const GArray *edges = g_ptr_array_index(scope->edges, wire_named(scope->sensor, signal));
    if (!edges)
        ck_abort_msg("the scope is not on %s", signal);
    return edges;
}

/* How many edges come before a time. A wire starts low, so its rises have even indices. */
static guint edges_before(const GArray *edges, int64_t time_ns)
{
    guint low = 0;
    for (guint high = edges->len; low < high;) {
        const guint middle = (low + high) / 2;
        if (g_array_index(edges, int64_t, middle) < time_ns)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int64_t find_edge(const Scope *scope, const char *signal, int64_t time_ns, bool rise,
                         bool earlier)
{
    const GArray *edges = edges_of(scope, signal);
    const guint before = edges_before(edges, time_ns);
    const int64_t index = (int64_t)before + (before % 2 == rise) - (earlier ? 2 : 0);
    if (index < 0)
        return INT64_MIN;
    return index < edges->len ? g_array_index(edges, int64_t, index) : NO_EDGE;
}

bool scope_level_at(const Scope *scope, const char *signal, int64_t time_ns)
{
    return edges_before(edges_of(scope, signal), time_ns + 1) % 2;
}

int64_t scope_next_rise(const Scope *scope, const char *signal, int64_t time_ns)
{
    return find_edge(scope, signal, time_ns, true, false);
}

int64_t scope_next_fall(const Scope *scope, const char *signal, int64_t time_ns)
{
    return find_edge(scope, signal, time_ns, false, false);
}

int64_t scope_last_rise(const Scope *scope, const char *signal, int64_t time_ns)
{
    return find_edge(scope, signal, time_ns, true, true);
}

int64_t scope_last_fall(const Scope *scope, const char *signal, int64_t time_ns)
{
    return find_edge(scope, signal, time_ns, false, true);
}

int32_t scope_count_falls(const Scope *scope, const char *signal, int64_t from_ns, int64_t until_ns)
{
    const GArray *edges = edges_of(scope, signal);
    return (int32_t)(edges_before(edges, until_ns) / 2 - edges_before(edges, from_ns) / 2);
}

int64_t scope_low_width(const Scope *scope, const char *signal, int64_t time_ns)
{
    const int64_t fall_ns = scope_next_fall(scope, signal, time_ns);
    return scope_next_rise(scope, signal, fall_ns) - fall_ns;
}

char scope_state_of(const Scope *scope, const char *signal, int64_t from_ns, int64_t until_ns)
{
    const GArray *edges = edges_of(scope, signal);
    if (edges_before(edges, from_ns) != edges_before(edges, until_ns))
        return 'A';
    return scope_level_at(scope, signal, from_ns) ? 'H' : 'L';
}

const char *scope_states_of(const Scope *scope, const char *signals, int64_t from_ns,
                            int64_t until_ns)
{
    g_auto(GStrv) names = g_strsplit(signals, " ", -1);
    char *states = keep(g_malloc0(g_strv_length(names) + 1));
    for (size_t i = 0; names[i]; i++)
        states[i] = scope_state_of(scope, names[i], from_ns, until_ns);
    return states;
}

int64_t scope_video_exposure_ns(const Scope *scope, const char *gate, int64_t time_ns)
{
    const int64_t end_ns = scope_next_rise(scope, gate, time_ns);
    ck_assert_int_ne(end_ns, NO_EDGE);
    return end_ns -
           MAX(scope_last_rise(scope, "XSUB", end_ns), scope_last_rise(scope, gate, end_ns));
}
