#include "tools/waveforms/vcd.h"

#include <math.h>
#include <string.h>

#include "tools/waveforms/first_version_trace.h"
#include "tools/waveforms/vcd_header.h"

enum { MOST_READY = 512 };

typedef struct {
    Stimulus base;
    VcdTokens tokens;
    VcdChannels channels;
    uint32_t bindings_by_byte[256]; /* a bit for each whose code starts with that byte */
    Event ready[MOST_READY];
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

static inline void take_value(Vcd *vcd, const char *code, size_t length, const char *bits,
                              size_t count)
{
    for (uint32_t left = vcd->bindings_by_byte[(guchar)*code]; left && count > 0;
         left &= left - 1) {
        VcdBinding *binding = &vcd->channels.bindings[__builtin_ctz(left)];
        if (binding->code_length != length ||
            (length > 1 && memcmp(binding->code, code, length) != 0))
            continue;
        /* A vector with too few digits is padded on the left with 0, or with its leading x or z. */
        const char leftmost = bits[0] == '1' ? '0' : bits[0];
        take_bit(vcd, binding,
                 (size_t)binding->bit < count ? bits[count - 1 - (size_t)binding->bit] : leftmost);
    }
}

static bool take_time(Vcd *vcd, GError **error)
{
    const char *text = vcd->tokens.token + 1;
    char *rest = NULL;
    const double time_ns = round(g_ascii_strtod(text, &rest) * vcd->channels.report.time_unit_ns);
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
    const char kind = g_ascii_tolower(token[0]);
    if (kind == '#')
        return take_time(vcd, error);
    /* The changes inside $dumpvars and its kin are ordinary ones. */
    if (kind == '$')
        return g_str_has_prefix(token, "$dump") || strcmp(token, "$end") == 0 ||
               vcd_tokens_read_to_end(&vcd->tokens, NULL, true, error);
    if (strchr("01xzhluw-", kind) && token[1]) {
        take_value(vcd, token + 1, strlen(token + 1), token, 1);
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
        take_value(vcd, vcd->tokens.token, strlen(vcd->tokens.token), bits, strlen(bits));
    return true;
}

/* Each returns the end of what it has taken, or NULL if the text is of any other form. */
static const char *take_plain_time(Vcd *vcd, const char *text)
{
    enum { EXACT_DIGITS = 15 };
    const char *end = text;
    uint64_t units = 0;
    for (; (unsigned)(*end - '0') < 10; end++)
        units = 10 * units + (uint64_t)(*end - '0');
    const double time_ns = (double)(int64_t)units * vcd->channels.report.time_unit_ns;
    if (end == text || end - text > EXACT_DIGITS || (*end != '\n' && *end != ' ' && *end != '\r') ||
        time_ns >= LATEST_EVENT_NS || (int64_t)(time_ns + 0.5) < vcd->base.time_ns)
        return NULL;
    vcd->base.time_ns = (int64_t)(time_ns + 0.5);
    return end;
}

static const char *take_plain_change(Vcd *vcd, const char *text, bool may_go_on)
{
    if (*text != '0' && *text != '1')
        return NULL;
    const char *end = text + 1;
    while (*end > ' ')
        end++;
    if (end == text + 1 || (*end != '\n' && *end != '\r' && !(may_go_on && *end == ' ')))
        return NULL;
    take_value(vcd, text + 1, (size_t)(end - text - 1), text, 1);
    return end;
}

/* Nearly all of a capture is lines such as "#120", "1!" and "#120 1! 0%". They are taken straight
 * from the file's block, which is three times as fast as token by token. */
static void take_plain_lines(Vcd *vcd)
{
    const char *text = vcd_tokens_unread(&vcd->tokens);
    if (!text)
        return;
    gint64 lines = 0;
    bool in_line = false;
    while (vcd->ready_count <= MOST_READY - VCD_MOST_BINDINGS) {
        const char *end =
            *text == '#' ? take_plain_time(vcd, text + 1) : take_plain_change(vcd, text, in_line);
        if (!end)
            break;
        end += end[0] == '\r' && end[1] == '\n';
        in_line = *end == ' ';
        lines += *end == '\n';
        text = end + 1;
    }
    vcd_tokens_skip(&vcd->tokens, text, lines, in_line);
}

static bool fill(Vcd *vcd, GError **error)
{
    vcd->taken_count = vcd->ready_count = 0;
    for (take_plain_lines(vcd); vcd->ready_count == 0 && vcd_tokens_next(&vcd->tokens);
         take_plain_lines(vcd)) {
        if (!take_token(vcd, error))
            return false;
    }
    if (vcd->ready_count == 0)
        vcd->ready[vcd->ready_count++] = (Event){.time_ns = vcd->base.time_ns};
    return true;
}

static bool next(Stimulus *stimulus, Event *event, GError **error)
{
    Vcd *vcd = (Vcd *)stimulus;
    if (vcd->taken_count == vcd->ready_count && !fill(vcd, error))
        return false;
    *event = vcd->ready[vcd->taken_count++];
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
        binding->code_length = binding->code ? strlen(binding->code) : 0;
        if (binding->code)
            vcd->bindings_by_byte[(guchar)*binding->code] |= 1U
                                                             << (binding - vcd->channels.bindings);
    }
    CcdtgWire first;
    const bool migrates = vcd->channels.is_from_first_version && vcd->channels.is_pal &&
                          !options->drives_sensor && ccdtg_wire_at(sensor, 0, &first) &&
                          strcmp(first.chip, "CXD1257AR") == 0;
    return migrates ? first_version_trace_migrate(&vcd->base) : &vcd->base;
}
