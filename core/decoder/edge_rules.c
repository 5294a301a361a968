#include "core/decoder/edge_rules.h"

enum { FEWEST_HOLDING = 2, MOST_HOLDING = 3 };

void edge_rules_init(EdgeRules *rules, Breaches *breaches, const DriveLimits *limits,
                     double sample_period_ns, uint32_t connected, const Vertical *vertical,
                     int64_t time_ns)
{
    *rules = (EdgeRules){.breaches = breaches,
                         .limits = *limits,
                         .sample_period_ns = sample_period_ns,
                         .connected = connected,
                         .first_ns = time_ns,
                         .v_step_ns = NO_TIME,
                         .h_alike_ns = NO_TIME,
                         .line_start_ns = NO_TIME,
                         .phases = vertical->phases};
    for (size_t i = 0; i < G_N_ELEMENTS(rules->changed_ns); i++)
        rules->changed_ns[i] = NO_TIME;
}

static int64_t changed_ns(const EdgeRules *rules, uint32_t pin)
{
    return rules->changed_ns[__builtin_ctz(pin)];
}

static void check_since(const EdgeRules *rules, Rule rule, uint32_t pins, int64_t since_ns,
                        int64_t time_ns, int32_t least_ns)
{
    if (since_ns != NO_TIME && (double)(time_ns - since_ns) + rules->sample_period_ns < least_ns)
        breaches_add(rules->breaches, rule, pins, time_ns, time_ns - since_ns, least_ns);
}

static void check_sub_place(const EdgeRules *rules, int64_t time_ns, uint32_t pins,
                            int64_t h_clocks)
{
    if (rules->limits.line_blanking_ns == 0 || changed_ns(rules, SENSOR_SUB) == NO_TIME)
        return;
    if (rules->connected & (SENSOR_H1 | SENSOR_H2)) {
        if (h_clocks > rules->clocks_at_sub)
            breaches_add(rules->breaches, RULE_SUB_CLOCKS, SENSOR_SUB, time_ns,
                         h_clocks - rules->clocks_at_sub, 0);
        return;
    }
    /* With no HD, no line starts while PBLK blanks between two fields. */
    const bool is_blanked = !(rules->connected & SENSOR_HD) && pins & SENSOR_PBLK;
    /* A slower line has a longer blanking. */
    const int64_t blanking_ns = MAX(rules->limits.line_blanking_ns, rules->line_ns / 16 * 3);
    if (!is_blanked && rules->line_ns > 0 &&
        (double)(time_ns - rules->line_start_ns) > (double)blanking_ns + rules->sample_period_ns)
        breaches_add(rules->breaches, RULE_SUB_PLACE, SENSOR_SUB, time_ns,
                     time_ns - rules->line_start_ns, blanking_ns);
}

static void check_sub_at_readout(const EdgeRules *rules, int64_t time_ns, uint32_t closed_gates)
{
    if (closed_gates && changed_ns(rules, closed_gates) != NO_TIME)
        breaches_add(rules->breaches, RULE_SUB_AT_READOUT, SENSOR_SUB, time_ns,
                     time_ns - MAX(changed_ns(rules, SENSOR_SUB), rules->first_ns), 0);
}

static void check_pin(EdgeRules *rules, uint32_t pin, int64_t time_ns, uint32_t pins,
                      int64_t h_clocks)
{
    const DriveLimits *limits = &rules->limits;
    const int64_t since_ns = changed_ns(rules, pin);
    const bool acts = (pins & pin) != 0;
    if (pin & (SENSOR_H1 | SENSOR_H2)) {
        check_since(rules, acts ? RULE_H_LOW : RULE_H_HIGH, pin, since_ns, time_ns,
                    limits->h_level_ns);
    } else if (pin == SENSOR_RG) {
        check_since(rules, acts ? RULE_RG_LOW : RULE_RG_HIGH, pin, since_ns, time_ns,
                    acts ? limits->rg_low_ns : limits->rg_high_ns);
        if (!acts && since_ns != NO_TIME && rules->connected & ~pins & SENSOR_H1)
            breaches_add(rules->breaches, RULE_RG_PHASE, pin, time_ns, 0, 1);
    } else if (pin == SENSOR_SUB && acts) {
        rules->clocks_at_sub = h_clocks;
    } else if (pin == SENSOR_SUB) {
        check_since(rules, RULE_SUB_WIDTH, pin, since_ns, time_ns, limits->sub_ns);
        check_sub_place(rules, time_ns, pins, h_clocks);
    } else if (!acts) {
        check_since(rules, RULE_READOUT_WIDTH, pin, since_ns, time_ns, limits->readout_ns);
        if (since_ns != NO_TIME && rules->line_ns > 0 && time_ns - since_ns > rules->line_ns)
            breaches_add(rules->breaches, RULE_READOUT_LONG, pin, time_ns, time_ns - since_ns,
                         rules->line_ns);
    }
    rules->changed_ns[__builtin_ctz(pin)] = time_ns;
}

/* H1 and H2 may be alike for half of their shortest level (assumed). */
static void check_overlap(EdgeRules *rules, int64_t time_ns, uint32_t pins, uint32_t moved)
{
    const uint32_t both = SENSOR_H1 | SENSOR_H2;
    const int32_t most_ns = rules->limits.h_level_ns / 2;
    if ((rules->connected & both) != both || moved == both || most_ns == 0)
        return;
    if ((pins & both) == 0 || (pins & both) == both)
        rules->h_alike_ns = time_ns;
    else if (rules->h_alike_ns != NO_TIME &&
             (double)(time_ns - rules->h_alike_ns) > most_ns + rules->sample_period_ns)
        breaches_add(rules->breaches, RULE_H_OVERLAP, moved, time_ns, time_ns - rules->h_alike_ns,
                     most_ns);
}

static bool is_split(uint32_t phases)
{
    return phases == 0x5 || phases == 0xA;
}

static void check_phases(EdgeRules *rules, int64_t time_ns, uint32_t changed, uint8_t phases)
{
    const int32_t holding = (phases & 1) + (phases >> 1 & 1) + (phases >> 2 & 1) + (phases >> 3);
    if (holding < FEWEST_HOLDING)
        breaches_add(rules->breaches, RULE_V_FEW, changed, time_ns, holding, FEWEST_HOLDING);
    else if (holding > MOST_HOLDING)
        breaches_add(rules->breaches, RULE_V_MANY, changed, time_ns, holding, MOST_HOLDING);
    else if (is_split(phases))
        breaches_add(rules->breaches, RULE_V_SPLIT, changed, time_ns, 2, 1);

    /* Two phases that change together are steps with no time between, but for a generator's first
     * move, which may be out of reset. */
    const uint32_t moved = phases ^ rules->phases;
    const bool together = (moved & (moved - 1)) != 0 && rules->v_step_ns != NO_TIME;
    check_since(rules, RULE_V_STEP, changed, together ? time_ns : rules->v_step_ns, time_ns,
                rules->limits.v_step_ns);
    rules->v_step_ns = time_ns;
    rules->phases = phases;
}

static void start_line(EdgeRules *rules, int64_t time_ns)
{
    rules->line_ns = rules->line_start_ns == NO_TIME ? 0 : time_ns - rules->line_start_ns;
    rules->line_start_ns = time_ns;
}

void edge_rules_check(EdgeRules *rules, int64_t time_ns, uint32_t pins, uint32_t changed,
                      const Vertical *vertical, int64_t h_clocks)
{
    if ((pins ^ changed) & SENSOR_SUB)
        check_sub_at_readout(rules, time_ns, changed & ~pins & SENSOR_GATES);
    if (changed & (SENSOR_H1 | SENSOR_H2))
        check_overlap(rules, time_ns, pins, changed & (SENSOR_H1 | SENSOR_H2));
    for (uint32_t left = changed & (SENSOR_GATES | SENSOR_SUB | SENSOR_HORIZONTAL); left;
         left &= left - 1)
        check_pin(rules, left & -left, time_ns, pins, h_clocks);
    if (vertical->phases != rules->phases)
        check_phases(rules, time_ns, changed & SENSOR_PHASES, vertical->phases);
    if (changed & pins & (rules->connected & SENSOR_HD ? SENSOR_HD : SENSOR_PBLK))
        start_line(rules, time_ns);
}
