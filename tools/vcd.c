/* A VCD file's changes, read as they are needed. */
#include "tools/vcd.h"

#include <math.h>
#include <string.h>

/* Longer than any name. Of a longer vector the right end is kept, which has the low bits. */
enum { LONGEST_TOKEN = 1 << 16, MOST_WORDS = 64 };

bool vcd_token(Vcd *vcd)
{
    FILE *file = vcd->base.file;
    int c = getc_unlocked(file);
    for (; c != EOF && g_ascii_isspace(c); c = getc_unlocked(file))
        vcd->next_line += c == '\n';
    g_string_truncate(vcd->token, 0);
    if (c != EOF)
        vcd->base.line = vcd->next_line;
    for (; c != EOF && !g_ascii_isspace(c); c = getc_unlocked(file)) {
        if (vcd->token->len == 2 * LONGEST_TOKEN)
            g_string_erase(vcd->token, 1, LONGEST_TOKEN);
        g_string_append_c(vcd->token, c == '\0' ? '?' : (char)c);
    }
    vcd->next_line += c == '\n';
    return vcd->token->len > 0;
}

bool vcd_read_to_end(Vcd *vcd, GPtrArray *words, GError **error)
{
    const gint64 opened = vcd->base.line;
    while (vcd_token(vcd) && (!words || words->len < MOST_WORDS)) {
        if (strcmp(vcd->token->str, "$end") == 0)
            return true;
        if (words)
            g_ptr_array_add(words, g_strdup(vcd->token->str));
    }
    vcd->base.line = opened;
    return stimulus_fail(&vcd->base, error, "what starts here has no $end");
}

void vcd_queue_level(Vcd *vcd, const char *pin, bool high)
{
    g_queue_push_tail(
        &vcd->ready, g_memdup2(&(Event){EVENT_LEVEL, vcd->base.time_ns, pin, high}, sizeof(Event)));
}

/* An unknown value leaves the pin as it was. A floating one follows the pin's resistor, if any. */
static void take_value(Vcd *vcd, const char *code, const char *bits, size_t count)
{
    for (guint i = 0; i < vcd->bindings->len && count > 0; i++) {
        const Binding *binding = &g_array_index(vcd->bindings, Binding, i);
        if (!binding->code || strcmp(binding->code, code) != 0)
            continue;
        /* A short vector goes on to the left with 0, or with its x or z. */
        const char leftmost = bits[0] == '1' ? '0' : bits[0];
        const char value = g_ascii_tolower(
            (size_t)binding->bit < count ? bits[count - 1 - (size_t)binding->bit] : leftmost);
        if (strchr("1h", value) || (value == 'z' && binding->wire.pulled_up))
            vcd_queue_level(vcd, binding->wire.name, true);
        else if (strchr("0l", value) || (value == 'z' && binding->wire.pulled_down))
            vcd_queue_level(vcd, binding->wire.name, false);
    }
}

static bool take_time(Vcd *vcd, GError **error)
{
    const char *text = vcd->token->str + 1;
    char *rest = NULL;
    const double time_ns = round(g_ascii_strtod(text, &rest) * vcd->ns_per_unit);
    if (!g_ascii_isdigit(*text) || *rest)
        return stimulus_fail(&vcd->base, error, "\"#%.40s\" is not a time", text);
    if (time_ns > LATEST_EVENT_NS)
        return stimulus_fail(&vcd->base, error,
                             "the time is over an hour; is the timescale right?");
    if (time_ns < (double)vcd->base.time_ns)
        return stimulus_fail(&vcd->base, error, "the time goes backwards");
    vcd->base.time_ns = (int64_t)time_ns;
    return true;
}

static bool take_token(Vcd *vcd, GError **error)
{
    const char *token = vcd->token->str;
    const char kind = g_ascii_tolower(token[0]);
    if (kind == '#')
        return take_time(vcd, error);
    /* The changes inside $dumpvars and its kin are ordinary ones. */
    if (kind == '$')
        return g_str_has_prefix(token, "$dump") || strcmp(token, "$end") == 0 ||
               vcd_read_to_end(vcd, NULL, error);
    if (strchr("01xzhluw-", kind) && token[1]) {
        take_value(vcd, token + 1, token, 1);
        return true;
    }
    g_autofree char *value = g_strdup(token);
    if (!strchr("brs", kind) || !vcd_token(vcd))
        return stimulus_fail(&vcd->base, error, "\"%.40s\" is not a change of value, or is cut off",
                             value);
    if (kind == 'b')
        take_value(vcd, vcd->token->str, value + 1, strlen(value + 1));
    return true;
}

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    Vcd *vcd = (Vcd *)stimulus;
    while (!vcd->ready.head && vcd_token(vcd)) {
        if (!take_token(vcd, error))
            return false;
    }
    g_autofree Event *ready = g_queue_pop_head(&vcd->ready);
    *event = ready ? *ready : (Event){.time_ns = stimulus->time_ns};
    return true;
}

static void free_vcd(Stimulus *stimulus)
{
    Vcd *vcd = (Vcd *)stimulus;
    for (guint i = 0; i < vcd->bindings->len; i++) {
        const Binding *binding = &g_array_index(vcd->bindings, Binding, i);
        g_free(binding->channel);
        g_free(binding->code);
        g_free(binding->path);
        g_free(binding->rival);
    }
    g_array_unref(vcd->bindings);
    g_queue_clear_full(&vcd->ready, g_free);
    g_string_free(vcd->token, TRUE);
    g_free(vcd);
}

Stimulus *vcd_open(FILE *file, gint64 line, const char *sensor, char *const *maps, GError **error)
{
    Vcd *vcd = g_new(Vcd, 1);
    *vcd = (Vcd){
        .base = {.file = file, .sensor = sensor, .line = line, .next = next, .free = free_vcd},
        .token = g_string_new(NULL),
        .next_line = line,
        .bindings = g_array_new(FALSE, TRUE, sizeof(Binding))};
    if (vcd_read_header(vcd, maps, error))
        return &vcd->base;
    free_vcd(&vcd->base);
    return NULL;
}
