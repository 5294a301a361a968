#include "core/cxd2492r/cxd2492r_shutter.h"

#include <glib.h>
#include <math.h>

enum { MOST_PERIODS = CXD2492R_SVD_MAX + 1 };

/* What decides the exposure, besides the number of VD periods and of SUB pulses. */
typedef struct {
    Cxd2492rPattern pattern;
    int32_t readout_line;
    int32_t extra_pulses;
    Ticks end_ck; /* where the exposure ends, from the VD after its last period */
    int32_t most_pulses;
} Search;

static Ticks exposure_of(const Search *search, int32_t periods, int32_t pulses)
{
    const Cxd2492rPattern *pattern = &search->pattern;
    const int32_t last_line = search->readout_line + pulses - 1;
    const Ticks last_sub = last_line / pattern->full_lines * pattern->period_ck +
                           (Ticks)(last_line % pattern->full_lines) * CXD2492R_LINE_CK +
                           CXD2492R_SUB_END_CK;
    return periods * pattern->period_ck + search->end_ck - last_sub;
}

/* Tries each number of SUB pulses. If one comes nearer than `best`, it replaces that, and the
 * number of VD periods that it needs is returned. Otherwise returns 1. */
static int32_t search_pulses(const Search *search, double wanted_ck, Cxd2492rShutterPlan *best)
{
    const double guess = wanted_ck / (double)search->pattern.period_ck;
    const int32_t fewest = (int32_t)CLAMP(guess, 1.0, (double)MOST_PERIODS);
    int32_t best_periods = 1;
    for (int32_t periods = fewest; periods <= MIN(fewest + 2, MOST_PERIODS); periods++) {
        for (int32_t pulses = 1; pulses <= search->most_pulses; pulses++) {
            const Ticks exposure = exposure_of(search, periods, pulses);
            if (fabs((double)exposure - wanted_ck) >= fabs((double)best->exposure - wanted_ck))
                continue;
            best->exposure = exposure;
            best->registers.smd = CXD2492R_SHUTTER_ON;
            best->registers.shd = (uint16_t)(pulses - search->extra_pulses);
            best_periods = periods;
        }
    }
    const double half_line = CXD2492R_LINE_CK / 2.0;
    best->clamped = wanted_ck < (double)exposure_of(search, 1, search->most_pulses) - half_line ||
                    wanted_ck > (double)exposure_of(search, MOST_PERIODS, 1) + half_line;
    return best_periods;
}

Cxd2492rShutterPlan cxd2492r_shutter_plan(const Cxd2492rRegisters *drive, double wanted_ck)
{
    const Cxd2492rPattern pattern = cxd2492r_pattern(drive->mode, drive->ptsg);
    const bool alternates = drive->mode == CXD2492R_FRAME;
    Cxd2492rShutterPlan plan = {.registers = *drive,
                                .exposure = pattern.period_ck * (alternates ? 2 : 1)};
    plan.registers.ldad = CXD2492R_AFTER_RESET.ldad;
    if (wanted_ck == 0)
        return plan;

    /* Frame mode is planned from the A field, which has fewer pulses; B comes out the same. */
    const bool a_field = alternates || drive->mode == CXD2492R_FRAME_A;
    const int32_t readout_line = cxd2492r_readout_line(&pattern, a_field);
    const int32_t next_readout_line = readout_line - alternates;
    const Search search = {
        .pattern = pattern,
        .readout_line = readout_line,
        .extra_pulses = cxd2492r_extra_sub_pulses(drive->mode, a_field),
        .end_ck = (Ticks)next_readout_line * CXD2492R_LINE_CK + CXD2492R_READOUT_END_CK,
        .most_pulses = pattern.full_lines - alternates,
    };
    plan.registers.svd = (uint16_t)(search_pulses(&search, wanted_ck, &plan) - 1);
    return plan;
}

Cxd2492rShutterPlan cxd2492r_still_plan(Standard ptsg, double wanted_ck)
{
    const Cxd2492rPattern pattern = cxd2492r_pattern(CXD2492R_DRAFT, ptsg);
    /* With no SUB the exposure starts as the shutter opens, which is at the draft readout. */
    const Ticks opening = (Ticks)pattern.readout_line * CXD2492R_LINE_CK + CXD2492R_READOUT_END_CK;
    Cxd2492rShutterPlan plan = {
        .registers = {.mode = CXD2492R_DRAFT, .ptsg = ptsg, .ldad = CXD2492R_AFTER_RESET.ldad},
        .exposure = pattern.period_ck - opening,
        .draft_periods = 1,
    };
    if (wanted_ck == 0)
        return plan;

    const Search search = {
        .pattern = pattern,
        .readout_line = pattern.readout_line,
        .extra_pulses = cxd2492r_extra_sub_pulses(CXD2492R_DRAFT, false),
        .most_pulses = pattern.full_lines - pattern.readout_line,
    };
    plan.draft_periods = search_pulses(&search, wanted_ck, &plan);
    return plan;
}

Ticks cxd2492r_exposure(const Cxd2492rRegisters *registers)
{
    const Cxd2492rPattern pattern = cxd2492r_pattern(registers->mode, registers->ptsg);
    const bool alternates = registers->mode == CXD2492R_FRAME;
    const bool on = registers->smd == CXD2492R_SHUTTER_ON;
    if (!on || registers->spl > registers->svd)
        return pattern.period_ck * (alternates ? 2 : 1) * (on ? registers->svd + 1 : 1);

    /* In frame mode it is the B field's pulses that start the A field's exposure. */
    const int32_t readout_line =
        cxd2492r_readout_line(&pattern, registers->mode == CXD2492R_FRAME_A);
    const Search search = {
        .pattern = pattern,
        .readout_line = readout_line,
        .end_ck = (Ticks)(readout_line + alternates) * CXD2492R_LINE_CK + CXD2492R_READOUT_END_CK,
    };
    const int32_t periods = registers->svd + 1 - registers->spl;
    return exposure_of(&search, periods,
                       MIN(registers->shd + 1, periods * pattern.full_lines + alternates));
}
