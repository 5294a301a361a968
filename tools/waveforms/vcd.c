#include "tools/waveforms/vcd.h"

#include <math.h>
#include <string.h>

#include "tools/waveforms/vcd_header.h"

typedef struct {
    Stimulus base;
    VcdTokens tokens;
    VcdChannels channels;
    uint32_t bindings_by_byte[256]; /* a bit for each whose code starts with that byte */
    Event ready[VCD_MOST_BINDINGS]; /* what the last token gave */
    size_t ready_count, taken_count;
} Vcd;

/* Queues only real changes. A file repeats a level in $dumpall, and when another bit of the same
 * vector changes, and a chip would take a repeated low on HD or VD for a second falling edge. */
static void queue_level(Vcd *vcd, VcdBinding *binding, bool high)
{
    if (binding->level != high)
        vcd->ready[vcd->ready_count++] = (Event){EVENT_LEVEL, vcd->base.time_ns, binding->wire.name,
                                                 high, binding->mapped_index};
    binding->level = high;
}

/* An unknown value leaves the pin as it was. A floating one follows the pin's resistor, if any. */
static void take_bit(Vcd *vcd, VcdBinding *binding, char value)
{
    if (value == '1' || value == 'h' || value == 'H')
        queue_level(vcd, binding, !binding->inverted);
    else if (value == '0' || value == 'l' || value == 'L')
        queue_level(vcd, binding, binding->inverted);
    else if ((value == 'z' || value == 'Z') &&
             (binding->wire.pulled_up || binding->wire.pulled_down))
        queue_level(vcd, binding, binding->wire.pulled_up);
}

static void take_value(Vcd *vcd, const char *code, const char *bits, size_t count)
{
    for (uint32_t left = vcd->bindings_by_byte[(guchar)*code]; left && count > 0;
         left &= left - 1) {
        VcdBinding *binding = &vcd->channels.bindings[__builtin_ctz(left)];
        if ((code[1] || binding->code[1]) && strcmp(binding->code, code) != 0)
            continue;
        /* A vector with too few digits is padded on the left with 0, or with its leading x or z. */
        const char leftmost = bits[0] == '1' ? '0' : bits[0];
        take_bit(vcd, binding,
                 (size_t)binding->bit < count ? bits[count - 1 - (size_t)binding->bit] : leftmost);
    }
}

/* A capture is mostly times, and g_ascii_strtod would take half of a replay's. */
static double parse_time(const char *text, char **rest)
{
    enum { EXACT_DIGITS = 15 };
    int64_t units = 0;
    size_t length = 0;
    for (; length < EXACT_DIGITS && g_ascii_isdigit(text[length]); length++)
        units = 10 * units + (text[length] - '0');
    *rest = (char *)text + length;
    return **rest ? g_ascii_strtod(text, rest) : (double)units;
}

static bool take_time(Vcd *vcd, GError **error)
{
    const char *text = vcd->tokens.token + 1;
    char *rest = NULL;
    const double time_ns = round(parse_time(text, &rest) * vcd->channels.report.time_unit_ns);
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
    const char *token = vcd->tokens.token;
    if (token[0] == '#')
        return take_time(vcd, error);
    const bool is_binary = token[0] == '0' || token[0] == '1';
    const char kind = is_binary ? token[0] : g_ascii_tolower(token[0]);
    /* The changes inside $dumpvars and its kin are ordinary ones. */
    if (kind == '$')
        return g_str_has_prefix(token, "$dump") || strcmp(token, "$end") == 0 ||
               vcd_tokens_read_to_end(&vcd->tokens, NULL, true, error);
    if ((is_binary || strchr("xzhluw-", kind)) && token[1]) {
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
        take_value(vcd, vcd->tokens.token, bits, strlen(bits));
    return true;
}

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    Vcd *vcd = (Vcd *)stimulus;
    if (vcd->taken_count == vcd->ready_count)
        vcd->taken_count = vcd->ready_count = 0;
    while (vcd->ready_count == 0 && vcd_tokens_next(&vcd->tokens)) {
        if (!take_token(vcd, error))
            return false;
    }
    *event = vcd->ready_count > 0 ? vcd->ready[vcd->taken_count++]
                                  : (Event){.time_ns = stimulus->time_ns};
    return true;
}

static void free_vcd(void *stimulus)
{
    Vcd *vcd = stimulus;
    vcd_tokens_clear(&vcd->tokens);
    vcd_channels_clear(&vcd->channels);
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
    if (!vcd_channels_init(&vcd->channels, sensor, options, error) ||
        !vcd_header_read(&vcd->tokens, options->timescale, &vcd->channels, error)) {
        free_vcd(&vcd->base);
        return NULL;
    }
    for (VcdBinding *binding = vcd->channels.bindings; binding->wire.name; binding++) {
        if (binding->tied >= 0)
            queue_level(vcd, binding, binding->tied);
        if (binding->code)
            vcd->bindings_by_byte[(guchar)*binding->code] |= 1U
                                                             << (binding - vcd->channels.bindings);
    }
    return &vcd->base;
}
