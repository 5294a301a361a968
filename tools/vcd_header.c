/* A VCD file's declarations: its timescale, and which variable is which pin. */
#include <math.h>
#include <string.h>

#include "tools/command.h"
#include "tools/vcd.h"

enum { MOST_LISTED_CHANNELS = 24, DEEPEST_SCOPE = 1000 };

typedef struct {
    GPtrArray *scopes;
    GString *channels; /* the first few, for messages */
    guint variables;
} Header;

static Binding *binding_of(const Vcd *vcd, const char *pin)
{
    for (guint i = 0; i < vcd->bindings->len; i++) {
        if (g_ascii_strcasecmp(g_array_index(vcd->bindings, Binding, i).wire.name, pin) == 0)
            return &g_array_index(vcd->bindings, Binding, i);
    }
    return NULL;
}

static bool take_map(Vcd *vcd, const char *map, GError **error)
{
    g_auto(GStrv) sides = g_strsplit(map, "=", 2);
    Binding *binding = sides[0] && sides[1] ? binding_of(vcd, g_strstrip(sides[0])) : NULL;
    if (!binding) {
        g_autofree char *pins = stimulus_pin_names(vcd->base.sensor);
        return fail(
            error,
            "--map takes PIN=CHANNEL, and \"%s\" does not start with an input of sensor %s: %s",
            map, vcd->base.sensor, pins);
    }
    g_free(binding->channel);
    binding->channel = g_strdup(g_strstrip(sides[1]));
    /* Analysers number their channels, so only the words mean a level. */
    binding->tied = strlen(binding->channel) > 1 ? stimulus_level(binding->channel) : -1;
    return true;
}

static bool take_maps(Vcd *vcd, char *const *maps, GError **error)
{
    Binding binding = {.tied = -1};
    for (size_t i = 0; ccdtg_wire_at(vcd->base.sensor, i, &binding.wire); i++) {
        if (binding.wire.settable)
            g_array_append_val(vcd->bindings, binding);
    }
    g_autofree char *all = maps ? g_strjoinv(",", (char **)maps) : g_strdup("");
    g_auto(GStrv) each = g_strsplit(all, ",", -1);
    for (char **map = each; *map; map++) {
        if (!take_map(vcd, *map, error))
            return false;
    }
    return true;
}

static bool take_timescale(Vcd *vcd, const GPtrArray *words, GError **error)
{
    static const char *const UNITS[] = {"fs", "ps", "ns", "us", "ms", "s"};
    g_autofree char *text = g_strjoinv("", (char **)words->pdata);
    char *unit = NULL;
    const double number = g_ascii_strtod(text, &unit);
    for (size_t i = 0; i < G_N_ELEMENTS(UNITS) && number > 0 && isfinite(number); i++) {
        if (g_ascii_strcasecmp(unit, UNITS[i]) == 0) {
            vcd->ns_per_unit = number * pow(1000, (double)i) / 1e6;
            return true;
        }
    }
    return stimulus_fail(&vcd->base, error, "\"%s\" is not a timescale", text);
}

/* A channel is a name, or the end of a path through scopes, such as "dut.sen". */
static bool fits(const char *path, const char *channel)
{
    const size_t length = strlen(path);
    const size_t tail = strlen(channel);
    return tail <= length && g_ascii_strcasecmp(path + length - tail, channel) == 0 &&
           (tail == length || path[length - tail - 1] == '.');
}

static void bind(Binding *binding, const char *code, const char *path, int32_t depth, int32_t bit)
{
    if (binding->code && depth >= binding->depth) {
        if (depth == binding->depth && strcmp(code, binding->code) != 0 && !binding->rival)
            binding->rival = g_strdup(path);
        return;
    }
    g_free(binding->code);
    g_free(binding->path);
    g_clear_pointer(&binding->rival, g_free);
    binding->code = g_strdup(code);
    binding->path = g_strdup(path);
    binding->depth = depth;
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

static bool take_variable(Vcd *vcd, Header *header, const GPtrArray *words, GError **error)
{
    char **word = (char **)words->pdata;
    gint64 width = 0;
    if (words->len < 5 || !g_ascii_string_to_signed(word[1], 10, 0, G_MAXINT64, &width, NULL))
        return stimulus_fail(&vcd->base, error, "a $var needs a type, a width, a code and a name");

    g_autoptr(GString) path = g_string_new(NULL);
    for (guint i = 0; i < header->scopes->len; i++)
        g_string_append_printf(path, "%s.", (const char *)g_ptr_array_index(header->scopes, i));
    for (char **part = word + 3; *part; part++)
        g_string_append_printf(path, "%s%s", part == word + 3 || **part == '[' ? "" : " ", *part);
    if (header->variables++ < MOST_LISTED_CHANNELS)
        g_string_append_printf(header->channels, "%s%s", header->channels->len ? ", " : "",
                               path->str);

    const char *range = strrchr(path->str, '[') ? strrchr(path->str, '[') : "";
    g_autofree char *bare = g_strndup(path->str, path->len - strlen(range));
    for (guint i = 0; i < vcd->bindings->len && !g_str_has_prefix(word[0], "real"); i++) {
        Binding *binding = &g_array_index(vcd->bindings, Binding, i);
        const char *channel = binding->channel ? binding->channel : binding->wire.name;
        const bool whole = width == 1 && (fits(path->str, channel) || fits(bare, channel));
        const int32_t bit = whole ? 0 : width > 1 ? bit_of_vector(bare, range, width, channel) : -1;
        if (bit >= 0 && binding->tied < 0)
            bind(binding, word[2], path->str, (int32_t)header->scopes->len, bit);
    }
    return true;
}

static bool check_bindings(Vcd *vcd, const Header *header, GError **error)
{
    const char *more = header->variables > MOST_LISTED_CHANNELS ? " and more" : "";
    bool any = false;
    for (guint i = 0; i < vcd->bindings->len; i++) {
        const Binding *binding = &g_array_index(vcd->bindings, Binding, i);
        if (binding->tied >= 0)
            vcd_queue_level(vcd, binding->wire.name, binding->tied);
        else if (binding->channel && !binding->code)
            return stimulus_fail(&vcd->base, error,
                                 "there is no one-bit channel \"%s\" for %s; the file has %s%s",
                                 binding->channel, binding->wire.name, header->channels->str, more);
        else if (binding->rival)
            return stimulus_fail(&vcd->base, error, "%s could be %s or %s; choose with --map",
                                 binding->wire.name, binding->path, binding->rival);
        any |= binding->code != NULL;
    }
    g_autofree char *pins = stimulus_pin_names(vcd->base.sensor);
    if (!any)
        return stimulus_fail(&vcd->base, error,
                             "no channel is named like an input of sensor %s (%s); the file has "
                             "%s%s. Use --sensor, or --map PIN=CHANNEL",
                             vcd->base.sensor, pins, header->channels->str, more);

    /* A capture that has the sync, and no word on its source, is followed as external sync. */
    const Binding *select = binding_of(vcd, "SSGSL");
    if (select && !select->code && select->tied < 0 && binding_of(vcd, "HD")->code &&
        binding_of(vcd, "VD")->code)
        vcd_queue_level(vcd, select->wire.name, false);
    return true;
}

static bool take_declaration(Vcd *vcd, Header *header, const char *keyword, GError **error)
{
    const bool wanted =
        g_strv_contains((const char *const[]){"$var", "$scope", "$timescale", NULL}, keyword);
    g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
    if (keyword[0] != '$')
        return stimulus_fail(&vcd->base, error,
                             "\"%.40s\" is neither a VCD declaration nor a script's time", keyword);
    if (!vcd_read_to_end(vcd, wanted ? words : NULL, error))
        return false;
    g_ptr_array_add(words, NULL);

    if (strcmp(keyword, "$timescale") == 0)
        return take_timescale(vcd, words, error);
    if (strcmp(keyword, "$var") == 0)
        return take_variable(vcd, header, words, error);
    if (strcmp(keyword, "$scope") == 0 && header->scopes->len == DEEPEST_SCOPE)
        return stimulus_fail(&vcd->base, error, "scopes may be nested %d deep at most",
                             DEEPEST_SCOPE);
    if (strcmp(keyword, "$scope") == 0)
        g_ptr_array_add(header->scopes,
                        g_strdup(words->len > 2 ? g_ptr_array_index(words, 1) : ""));
    if (strcmp(keyword, "$upscope") == 0 && header->scopes->len > 0)
        g_ptr_array_remove_index(header->scopes, header->scopes->len - 1);
    return true;
}

bool vcd_read_header(Vcd *vcd, char *const *maps, GError **error)
{
    g_autoptr(GPtrArray) scopes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) channels = g_string_new(NULL);
    Header header = {scopes, channels, 0};
    if (!take_maps(vcd, maps, error))
        return false;

    gint64 meta_line = 0;
    while (vcd_token(vcd)) {
        g_autofree char *keyword = g_strdup(vcd->token->str);
        if (strcmp(keyword, "META") == 0)
            meta_line = vcd->base.line;
        if (vcd->base.line != meta_line && !take_declaration(vcd, &header, keyword, error))
            return false;
        if (strcmp(keyword, "$enddefinitions") != 0)
            continue;
        return vcd->ns_per_unit > 0
                   ? check_bindings(vcd, &header, error)
                   : stimulus_fail(&vcd->base, error, "the header has no $timescale");
    }
    return stimulus_fail(&vcd->base, error, "the file ends before $enddefinitions");
}
