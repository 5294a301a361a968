#include "core/decoder/breaches.h"

#define AT_LEAST "at least "
#define AT_MOST "at most "

/* Each reads "PIN: `what` is 5 `unit`, and must be `bound` 7 `unit`; `hint`". */
static const struct {
    const char *name, *what, *unit, *bound, *hint;
} TEXTS[RULES] = {
    [RULE_READOUT_WIDTH] = {"readout-width", "the readout pulse", "ns", AT_LEAST, NULL},
    [RULE_READOUT_LONG] = {"readout-long", "the readout pulse", "ns", AT_MOST,
                           "the pin may be inverted"},
    [RULE_READOUT_MISSING] = {"readout-missing", "the count of pulses in a field's readout", "", "",
                              "the pulse is lost, or the drive is for another mode"},
    [RULE_READOUT_EXTRA] = {"readout-extra", "the count of pulses in a field's readout", "", "",
                            "the drive is for another mode"},
    [RULE_READOUT_IN_IMAGE] = {"readout-in-image",
                               "the count of image lines that are out at a readout", "", "",
                               "it adds a second picture to the rest"},
    [RULE_INTERLACE] = {"interlace", "the count of a frame's fields that read these rows", "", "",
                        "the two must differ in their gates, or in the phases that hold"},
    [RULE_NO_READOUT] = {"no-readout", "the count of readouts in all", "", AT_LEAST,
                         "no charge ever leaves the photosites"},
    [RULE_ROW_PAIRS] = {"row-pairs", "the count of stages between rows that should mix", "", "",
                        NULL},
    [RULE_SUB_WIDTH] = {"sub-width", "the shutter pulse", "ns", AT_LEAST, NULL},
    [RULE_SUB_CLOCKS] = {"sub-clocks", "the count of H clocks during the shutter pulse", "", "",
                         "it belongs in line blanking"},
    [RULE_SUB_PLACE] = {"sub-place", "the time from a line's start to the shutter pulse's end",
                        "ns", AT_MOST, "it belongs in line blanking"},
    [RULE_SUB_AT_READOUT] = {"sub-at-readout", "the shutter pulse's length so far at a readout",
                             "ns", "", "the photosites are empty"},
    [RULE_V_STEP] = {"v-step", "the time since the last vertical step", "ns", AT_LEAST, NULL},
    [RULE_V_FEW] = {"v-few", "the count of phases that hold after its edge", "", AT_LEAST, NULL},
    [RULE_V_MANY] = {"v-many", "the count of phases that hold after its edge", "", AT_MOST,
                     "with no barrier the packets merge"},
    [RULE_V_SPLIT] = {"v-split", "the count of wells in a stage after its edge", "", "",
                      "the phases that hold must be neighbours"},
    [RULE_V_ORDER] = {"v-order", "the move, in stages, that its edge completes", "", "",
                      "charge runs backwards, as when phases 1 and 3, or 2 and 4, are swapped"},
    [RULE_V_COUNT] = {"v-count", "the count of transfers in an image line", "", "",
                      "if the phases are right, check the mode and the sync"},
    [RULE_STUCK] = {"stuck", "the count of edges in a field", "", AT_LEAST, "the pin is stuck"},
    [RULE_FIELD_LINES] = {"field-lines", "the count of image lines before the next field's", "",
                          AT_LEAST, "check the sensor and the mode"},
    [RULE_NO_SYNC] = {"no-sync", "the count of edges in all", "", AT_LEAST,
                      "nothing frames the picture"},
    [RULE_H_HIGH] = {"h-high", "the time high", "ns", AT_LEAST, NULL},
    [RULE_H_LOW] = {"h-low", "the time low", "ns", AT_LEAST, NULL},
    [RULE_H_REST] = {"h-rest", "the level while a line drops in", "", "", NULL},
    [RULE_H_IN_TRANSFER] = {"h-in-transfer", "the count of clocks while a line drops in", "", "",
                            "the line lands displaced"},
    [RULE_H_LEAD] = {"h-lead", "the count of clocks before a line's first pixel", "", "",
                     "that pixel follows the dummies, and PBLK, if it is given, rises with it"},
    [RULE_H_FEW] = {"h-few", "the count of clocks in a line", "", "",
                    "its tail stays in the register"},
    [RULE_H_MANY] = {"h-many", "the count of clocks in a line", "", "", NULL},
    [RULE_RG_HIGH] = {"rg-high", "the time high", "ns", AT_LEAST, NULL},
    [RULE_RG_LOW] = {"rg-low", "the time low", "ns", AT_LEAST, NULL},
    [RULE_RG_MISSING] = {"rg-missing", "the count of pixels in a row with no reset", "", "", NULL},
    [RULE_RG_PHASE] = {"rg-phase", "the level of H1 as the reset ends", "", "",
                       "it would reset the pixel's charge before that is sampled"},
    [RULE_H_OVERLAP] = {"h-overlap", "the time at the other clock's level", "ns", AT_MOST,
                        "H1 and H2 must cross"},
};

static void free_breach(gpointer data)
{
    CcdtgBreach *breach = data;
    g_free((char *)breach->text);
    g_free(breach);
}

void breaches_init(Breaches *breaches, const CcdtgDriveListener *listener, const SensorWire *wires,
                   Timebase timebase)
{
    *breaches = (Breaches){.listener = listener ? *listener : (CcdtgDriveListener){0},
                           .wires = wires,
                           .timebase = timebase,
                           .found = g_ptr_array_new_with_free_func(free_breach)};
}

void breaches_clear(Breaches *breaches)
{
    g_ptr_array_unref(breaches->found);
}

static CcdtgBreach *new_breach(Rule rule, const char *pin, int64_t time_ns, int64_t measured,
                               int64_t limit)
{
    const char *unit = TEXTS[rule].unit;
    const char *space = *unit ? " " : "";
    const char *hint = TEXTS[rule].hint;
    const CcdtgBreach breach = {
        .rule = TEXTS[rule].name,
        .pin = pin,
        .unit = unit,
        .text = g_strdup_printf("%s: %s is %" G_GINT64_FORMAT
                                "%s%s, and must be %s%" G_GINT64_FORMAT "%s%s%s%s",
                                pin, TEXTS[rule].what, measured, space, unit, TEXTS[rule].bound,
                                limit, space, unit, hint ? "; " : "", hint ? hint : ""),
        .time_ns = time_ns,
        .measured = measured,
        .limit = limit,
        .worst = measured,
    };
    return g_memdup2(&breach, sizeof breach);
}

void breaches_add(Breaches *breaches, Rule rule, uint32_t pins, int64_t time_ns, int64_t measured,
                  int64_t limit)
{
    for (int32_t i = 0; breaches->wires[i].name; i++) {
        if (!(breaches->wires[i].pins & pins))
            continue;
        CcdtgBreach *breach = breaches->by_rule[rule][i];
        if (!breach) {
            breach = new_breach(rule, breaches->wires[i].name, time_ns, measured, limit);
            breaches->by_rule[rule][i] = breach;
            g_ptr_array_add(breaches->found, breach);
        }
        breach->last_time_ns = time_ns;
        if (ABS(measured - limit) > ABS(breach->worst - limit))
            breach->worst = measured;
        if (breach->count++ == 0 && breaches->listener.breach)
            breaches->listener.breach(breaches->listener.user, breach);
    }
}

void breaches_warn(const Breaches *breaches, int64_t time_ns, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (breaches->listener.warning)
        breaches->listener.warning(breaches->listener.user, time_ns, text);
}
