#include "tools/waveforms/vcd_channels.h"

#include <string.h>

#include "support/error.h"

enum { MOST_KEPT_VARIABLES = 1000 };

static VcdBinding *binding_of(const VcdChannels *channels, const char *pin)
{
    for (VcdBinding *binding = channels->bindings; binding->wire.name; binding++) {
        if (g_ascii_strcasecmp(binding->wire.name, pin) == 0)
            return binding;
    }
    return NULL;
}

static char *pin_names(const VcdChannels *channels)
{
    GString *names = g_string_new(NULL);
    for (const VcdBinding *binding = channels->bindings; binding->wire.name; binding++)
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", binding->wire.name);
    return g_string_free(names, FALSE);
}

static const char *pin_kind(const VcdChannels *channels)
{
    return channels->drives_sensor ? "a drive pin" : "an input";
}

/* Returns the text without its spaces and its "!", which flips `inverted`. */
static char *strip_inversion(char *text, bool *inverted)
{
    g_strstrip(text);
    *inverted ^= *text == '!';
    return g_strstrip(text + (*text == '!'));
}

static bool is_drive_pin(const char *sensor, const char *name)
{
    const char *pin = NULL;
    for (size_t i = 0; (pin = ccdtg_drive_pin_at(sensor, i)) && g_ascii_strcasecmp(pin, name) != 0;)
        i++;
    return pin != NULL;
}

static bool take_map(const VcdChannels *channels, const char *map, GError **error)
{
    g_auto(GStrv) sides = g_strsplit(map, "=", 2);
    bool inverted = false;
    const char *pin = sides[0] && sides[1] ? strip_inversion(sides[0], &inverted) : "";
    VcdBinding *binding = *pin ? binding_of(channels, pin) : NULL;
    if (!binding) {
        g_autofree char *pins = pin_names(channels);
        return error_value(
            error, "--map takes PIN=CHANNEL, and \"%s\" does not start with %s of sensor %s: %s%s",
            map, pin_kind(channels), channels->sensor, pins,
            is_drive_pin(channels->sensor, pin) ? ". That pin needs --drive-sensor" : "");
    }
    g_free(binding->channel);
    binding->channel = g_strdup(strip_inversion(sides[1], &inverted));
    binding->inverted = inverted;
    /* Logic analysers name their channels 0, 1 and so on, so only "high" and "low" mean a level. */
    binding->tied = strlen(binding->channel) > 1 ? script_level(binding->channel) : -1;
    if (binding->tied >= 0)
        binding->tied ^= inverted;
    return true;
}

static VcdBinding *new_bindings(const char *sensor, bool drives_sensor)
{
    GArray *bindings = g_array_new(TRUE, FALSE, sizeof(VcdBinding));
    VcdBinding binding = {.tied = -1, .level = -1};
    for (size_t i = 0; drives_sensor && (binding.wire.name = ccdtg_drive_pin_at(sensor, i)); i++)
        g_array_append_val(bindings, binding);
    for (size_t i = 0; !drives_sensor && ccdtg_wire_at(sensor, i, &binding.wire); i++) {
        if (binding.wire.settable)
            g_array_append_val(bindings, binding);
    }
    g_assert(bindings->len <= VCD_MOST_BINDINGS);
    return (VcdBinding *)g_array_free(bindings, FALSE);
}

bool vcd_channels_init(VcdChannels *channels, const char *sensor, const CaptureOptions *options,
                       GError **error)
{
    *channels = (VcdChannels){
        .bindings = new_bindings(sensor, options->drives_sensor),
        .paths = g_ptr_array_new_with_free_func(g_free),
        .codes = g_ptr_array_new_with_free_func(g_free),
        .report = {.mapped = g_array_new(FALSE, FALSE, sizeof(MappedPin)),
                   .skipped = g_ptr_array_new(),
                   .warnings = g_ptr_array_new_with_free_func(g_free)},
        .sensor = sensor,
        .drives_sensor = options->drives_sensor,
    };

    g_autofree char *all = options->maps ? g_strjoinv(",", options->maps) : g_strdup("");
    g_auto(GStrv) each = g_strsplit(all, ",", -1);
    for (char **map = each; *map; map++) {
        if (!take_map(channels, *map, error))
            return false;
    }
    return true;
}

void vcd_channels_clear(VcdChannels *channels)
{
    for (const VcdBinding *binding = channels->bindings; binding->wire.name; binding++) {
        g_free(binding->channel);
        g_free(binding->code);
        g_free(binding->path);
        g_free(binding->other_path);
    }
    g_free(channels->bindings);
    g_ptr_array_unref(channels->paths);
    g_ptr_array_unref(channels->codes);
    g_array_unref(channels->report.mapped);
    g_ptr_array_unref(channels->report.skipped);
    g_ptr_array_unref(channels->report.warnings);
}

/* A channel is a name, or the end of a path through scopes, such as "dut.sen". */
static bool fits(const char *path, const char *channel)
{
    const size_t length = strlen(path);
    const size_t tail = strlen(channel);
    return tail <= length && g_ascii_strcasecmp(path + length - tail, channel) == 0 &&
           (tail == length || path[length - tail - 1] == '.');
}

/* Takes `path`. Of several variables that fit, that in the outermost scope wins. */
static void bind(VcdBinding *binding, const VcdVariable *variable, char *path, int32_t bit)
{
    if (binding->code && variable->depth >= binding->depth) {
        if (variable->depth == binding->depth && strcmp(variable->code, binding->code) != 0 &&
            !binding->other_path)
            binding->other_path = g_steal_pointer(&path);
        g_free(path);
        return;
    }
    g_free(binding->code);
    g_free(binding->path);
    g_clear_pointer(&binding->other_path, g_free);
    binding->code = g_strdup(variable->code);
    binding->path = path;
    binding->depth = variable->depth;
    binding->bit = bit;
}

/* A channel such as "bus[3]" picks a bit of a vector. Returns its place from the right, or -1. */
static int32_t bit_of_vector(const char *path, const char *range, int64_t width,
                             const char *channel)
{
    const char *bracket = strrchr(channel, '[');
    g_autofree char *name = bracket ? g_strndup(channel, (gsize)(bracket - channel)) : NULL;
    if (!name || !fits(path, name))
        return -1;
    const char *colon = strchr(range, ':');
    const int64_t left = colon ? g_ascii_strtoll(range + 1, NULL, 10) : width - 1;
    const int64_t right = colon ? g_ascii_strtoll(colon + 1, NULL, 10) : 0;
    const int64_t index = g_ascii_strtoll(bracket + 1, NULL, 10);
    const double place =
        left >= right ? (double)index - (double)right : (double)right - (double)index;
    return place >= 0 && place < (double)MIN(width, INT32_MAX) ? (int32_t)place : -1;
}

/* Returns whether the variable is, or holds, that channel. */
static bool bind_if_named(VcdBinding *binding, const VcdVariable *variable, const char *channel)
{
    const char *path = variable->path;
    const char *range = strrchr(path, '[') ? strrchr(path, '[') : "";
    g_autofree char *bare = g_strndup(path, strlen(path) - strlen(range));
    if (variable->width == 1 && (fits(path, channel) || fits(bare, channel))) {
        bind(binding, variable, g_strdup(path), 0);
        return true;
    }
    const int32_t bit =
        variable->width > 1 ? bit_of_vector(bare, range, variable->width, channel) : -1;
    if (bit >= 0)
        bind(binding, variable, g_strconcat(bare, strrchr(channel, '['), NULL), bit);
    return bit >= 0;
}

void vcd_channels_declare(VcdChannels *channels, const VcdVariable *variable)
{
    if (channels->paths->len < MOST_KEPT_VARIABLES) {
        g_ptr_array_add(channels->paths, g_strdup(variable->path));
        g_ptr_array_add(channels->codes, g_strdup(variable->code));
    } else {
        channels->report.more_skipped = true;
    }

    /* A channel that --map gives to one pin does not also drive the pin that shares its name. */
    bool claimed = false;
    for (VcdBinding *binding = channels->bindings; binding->wire.name; binding++) {
        if (binding->channel && binding->tied < 0)
            claimed |= bind_if_named(binding, variable, binding->channel);
    }
    for (VcdBinding *binding = channels->bindings; binding->wire.name && !claimed; binding++) {
        if (!binding->channel)
            bind_if_named(binding, variable, binding->wire.name);
    }
    const char *name =
        strrchr(variable->path, '.') ? strrchr(variable->path, '.') + 1 : variable->path;
    channels->report.skips_drive_pins |=
        !claimed && !binding_of(channels, name) && is_drive_pin(channels->sensor, name);
}

static bool check_bindings(const VcdChannels *channels, const Stimulus *stimulus, GError **error)
{
    g_autofree char *variables = stimulus_channel_names(channels->paths, false);
    bool any = false;
    for (const VcdBinding *binding = channels->bindings; binding->wire.name; binding++) {
        if (binding->channel && binding->tied < 0 && !binding->code)
            return stimulus_fail(stimulus, error,
                                 "there is no one-bit channel \"%s\" for %s; the file has %s",
                                 binding->channel, binding->wire.name, variables);
        if (binding->other_path)
            return stimulus_fail(stimulus, error, "%s could be %s or %s; choose with --map",
                                 binding->wire.name, binding->path, binding->other_path);
        any |= binding->code != NULL;
    }
    g_autofree char *pins = pin_names(channels);
    return any || stimulus_fail(stimulus, error,
                                "no channel is named like %s of sensor %s (%s); the file has "
                                "%s. Use %s--sensor, or --map PIN=CHANNEL",
                                pin_kind(channels), stimulus->sensor, pins, variables,
                                channels->report.skips_drive_pins ? "--drive-sensor, " : "");
}

/* Warns if only some of a group of pins that work together are driven. */
static void warn_of_part(VcdChannels *channels, const char *what, const char *const *pins)
{
    g_autoptr(GString) missing = g_string_new(NULL);
    bool any = false;
    for (; *pins; pins++) {
        const VcdBinding *binding = binding_of(channels, *pins);
        any |= binding && binding->code;
        if (binding && !binding->code && binding->tied < 0)
            g_string_append_printf(missing, "%s%s", missing->len ? " or " : "", *pins);
    }
    if (any && missing->len > 0)
        g_ptr_array_add(channels->report.warnings,
                        g_strdup_printf("%s is only partly mapped: no channel drives %s; use --map",
                                        what, missing->str));
}

static bool is_bound(const VcdChannels *channels, const char *code)
{
    for (const VcdBinding *binding = channels->bindings; binding->wire.name; binding++) {
        if (g_strcmp0(binding->code, code) == 0)
            return true;
    }
    return false;
}

static void write_report(VcdChannels *channels)
{
    ChannelReport *report = &channels->report;
    for (VcdBinding *binding = channels->bindings; binding->wire.name; binding++) {
        if (!binding->code && binding->tied < 0)
            continue;
        binding->mapped_index = report->mapped->len;
        const MappedPin mapped = {binding->wire.name, binding->path, binding->tied == 1,
                                  binding->inverted};
        g_array_append_val(report->mapped, mapped);
    }
    for (guint i = 0; i < channels->paths->len; i++) {
        if (!is_bound(channels, channels->codes->pdata[i]))
            g_ptr_array_add(report->skipped, channels->paths->pdata[i]);
    }
}

bool vcd_channels_finish(VcdChannels *channels, const Stimulus *stimulus, GError **error)
{
    if (!check_bindings(channels, stimulus, error))
        return false;

    /* If a capture has HD and VD but not SSGSL, which selects their source, take them as external
     * sync. */
    VcdBinding *select = binding_of(channels, "SSGSL");
    if (select && !select->code && select->tied < 0 && binding_of(channels, "HD")->code &&
        binding_of(channels, "VD")->code)
        select->tied = 0;
    if (!channels->drives_sensor && (!select || select->tied == 0))
        warn_of_part(channels, "external sync", (const char *const[]){"HD", "VD", NULL});
    const VcdBinding *parallel = binding_of(channels, "PS");
    if (!parallel || parallel->tied != 1)
        warn_of_part(channels, "the serial port",
                     (const char *const[]){"ED0", "ED1", "ED2", "SEN", "SCK", "SSI", NULL});
    write_report(channels);
    return true;
}
