#include "tools/waveforms/vcd.h"

#include <math.h>
#include <string.h>

#include "tools/waveforms/vcd_header.h"

typedef struct {
    Stimulus base;
    VcdTokens tokens;
    VcdChannels channels;
    double ns_per_unit;
    GQueue ready; /* of Event */
} Vcd;

/* Queues only real changes. A file repeats a level in $dumpall, and when another bit of the same
 * vector changes, and a chip would take a repeated low on HD or VD for a second falling edge. */
static void queue_level(Vcd *vcd, VcdBinding *binding, bool high)
{
    const Event event = {EVENT_LEVEL, vcd->base.time_ns, binding->wire.name, high};
    if (binding->level != high)
        g_queue_push_tail(&vcd->ready, g_memdup2(&event, sizeof event));
    binding->level = high;
}

/* An unknown value leaves the pin as it was. A floating one follows the pin's resistor, if any. */
static void take_value(Vcd *vcd, const char *code, const char *bits, size_t count)
{
    for (VcdBinding *binding = vcd->channels.bindings; binding->wire.name && count > 0; binding++) {
        if (!binding->code || strcmp(binding->code, code) != 0)
            continue;
        /* A vector with too few digits is padded on the left with 0, or with its leading x or z. */
        const char leftmost = bits[0] == '1' ? '0' : bits[0];
        const char value = g_ascii_tolower(
            (size_t)binding->bit < count ? bits[count - 1 - (size_t)binding->bit] : leftmost);
        if (strchr("1h", value) || (value == 'z' && binding->wire.pulled_up))
            queue_level(vcd, binding, true);
        else if (strchr("0l", value) || (value == 'z' && binding->wire.pulled_down))
            queue_level(vcd, binding, false);
    }
}

static bool take_time(Vcd *vcd, GError **error)
{
    const char *text = vcd->tokens.token->str + 1;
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
    const char *token = vcd->tokens.token->str;
    const char kind = g_ascii_tolower(token[0]);
    if (kind == '#')
        return take_time(vcd, error);
    /* The changes inside $dumpvars and its kin are ordinary ones. */
    if (kind == '$')
        return g_str_has_prefix(token, "$dump") || strcmp(token, "$end") == 0 ||
               vcd_tokens_read_to_end(&vcd->tokens, NULL, error);
    if (strchr("01xzhluw-", kind) && token[1]) {
        take_value(vcd, token + 1, token, 1);
        return true;
    }

    /* A vector, a real number, a string, or a bit with a space after it: the code comes next. An
     * extended VCD's port has two strengths before that. */
    g_autofree char *value = g_strdup(token);
    bool whole = strchr("01xzbrsp", kind);
    for (int32_t more = kind == 'p' ? 3 : 1; whole && more > 0; more--)
        whole = vcd_tokens_next(&vcd->tokens);
    if (!whole)
        return stimulus_fail(&vcd->base, error, "\"%.40s\" is not a change of value, or is cut off",
                             value);
    const char *bits = value + (kind == 'b');
    if (!strchr("rsp", kind))
        take_value(vcd, vcd->tokens.token->str, bits, strlen(bits));
    return true;
}

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    Vcd *vcd = (Vcd *)stimulus;
    while (!vcd->ready.head && vcd_tokens_next(&vcd->tokens)) {
        if (!take_token(vcd, error))
            return false;
    }
    g_autofree Event *ready = g_queue_pop_head(&vcd->ready);
    *event = ready ? *ready : (Event){.time_ns = stimulus->time_ns};
    return true;
}

static void free_vcd(void *stimulus)
{
    Vcd *vcd = stimulus;
    vcd_tokens_clear(&vcd->tokens);
    vcd_channels_clear(&vcd->channels);
    g_queue_clear_full(&vcd->ready, g_free);
    g_free(vcd);
}

Stimulus *vcd_open(FILE *file, gint64 line, const char *sensor, const CaptureOptions *options,
                   GError **error)
{
    Vcd *vcd = g_new0(Vcd, 1);
    vcd->base = (Stimulus){.file = file,
                           .sensor = sensor,
                           .line = line,
                           .channels = &vcd->channels.report,
                           .next = next,
                           .free = free_vcd};
    vcd_tokens_init(&vcd->tokens, &vcd->base);
    if (!vcd_channels_init(&vcd->channels, sensor, options->maps, error) ||
        !vcd_header_read(&vcd->tokens, options->timescale, &vcd->channels, &vcd->ns_per_unit,
                         error)) {
        free_vcd(&vcd->base);
        return NULL;
    }
    for (VcdBinding *binding = vcd->channels.bindings; binding->wire.name; binding++) {
        if (binding->tied >= 0)
            queue_level(vcd, binding, binding->tied);
    }
    return &vcd->base;
}
