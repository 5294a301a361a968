#include "tests/sensor/literal_ccd.h"

#include <math.h>
#include <string.h>

static const double SPILLED_SHARE = 0.05;

static double rate_at(const LiteralCcd *ccd, int32_t row, int32_t x, int64_t lamp_shift)
{
    const int64_t across = clock_floor_mod(x - ccd->lamp_left - lamp_shift, ccd->lamp_cycle);
    const bool on_lamp =
        across < ccd->lamp_width && row >= ccd->lamp_top && row < ccd->lamp_top + ccd->lamp_height;
    return on_lamp ? ccd->lamp_rate[row][x] : ccd->still_rate[row][x];
}

/* The lit area's edge is a mirror, so a photosite there has its inner neighbour twice. */
static double collected_rate(const LiteralCcd *ccd, int32_t row, int32_t x, int64_t lamp_shift)
{
    const Rectangle lit = ccd->lit;
    const double own = rate_at(ccd, row, x, lamp_shift);
    if (ccd->crosstalk == 0 || x < lit.x || x >= lit.x + lit.width || row < lit.y ||
        row >= lit.y + lit.height)
        return own;
    const double neighbours =
        rate_at(ccd, row, x > lit.x ? x - 1 : x + 1, lamp_shift) +
        rate_at(ccd, row, x + 1 < lit.x + lit.width ? x + 1 : x - 1, lamp_shift) +
        rate_at(ccd, row > lit.y ? row - 1 : row + 1, x, lamp_shift) +
        rate_at(ccd, row + 1 < lit.y + lit.height ? row + 1 : row - 1, x, lamp_shift);
    return own * (1 - 4 * ccd->crosstalk) + neighbours * ccd->crosstalk;
}

static void shine(LiteralCcd *ccd, double time_s, double amount)
{
    const double shift = time_s * ccd->lamp_px_per_s;
    for (int32_t side = 0; side < 2; side++) {
        const double share = side ? shift - floor(shift) : 1 - (shift - floor(shift));
        for (int32_t i = 0; share > 0 && i < LITERAL_ROWS * LITERAL_COLUMNS; i++) {
            const int32_t row = i / LITERAL_COLUMNS;
            const int32_t x = i % LITERAL_COLUMNS;
            const double rate = collected_rate(ccd, row, x, (int64_t)floor(shift) + side);
            const double spill = fmax(rate - ccd->blooming_rate / ccd->level, 0);
            ccd->photo_charge[row][x] += rate * amount * share;
            ccd->stages[row / 2][x] += (ccd->smear * rate + SPILLED_SHARE * spill) * amount * share;
        }
    }
}

static void wait_until(LiteralCcd *ccd, Ticks end)
{
    const Ticks longest_step = ccd->lamp_width > 0 ? 2 : 8;
    while (ccd->now < end) {
        Ticks stop = ccd->now + longest_step < end ? ccd->now + longest_step : end;
        if (ccd->now < ccd->level_change && stop > ccd->level_change)
            stop = ccd->level_change;
        const double seconds = (double)(stop - ccd->now) / LITERAL_TICKS_PER_S;
        const double middle = (double)(stop + ccd->now) / 2 / LITERAL_TICKS_PER_S;
        const double level = ccd->now < ccd->level_change ? ccd->level : ccd->later_level;
        const double flicker = ccd->mains_hz > 0 ? cos(4 * M_PI * ccd->mains_hz * middle) : 0;
        shine(ccd, middle, level * (1 + ccd->flicker_depth * flicker) * seconds);
        if (ccd->flash_time >= ccd->now && ccd->flash_time < stop)
            shine(ccd, (double)ccd->flash_time / LITERAL_TICKS_PER_S, ccd->flash_amount);

        for (int32_t x = 0; x < LITERAL_COLUMNS; x++) {
            for (int32_t row = 0; row < LITERAL_ROWS; row++)
                ccd->dark_charge[row][x] += ccd->dark_rate[row][x] * seconds;
            for (int32_t stage = 0; stage < LITERAL_STAGES; stage++)
                ccd->stages[stage][x] += ccd->register_dark_rate * seconds;
        }
        ccd->now = stop;
    }
}

static void read_out(LiteralCcd *ccd, const DriveLine *line)
{
    double given[LITERAL_STAGES][LITERAL_COLUMNS] = {{0}};
    for (int32_t row = 0; row < LITERAL_ROWS; row++) {
        if (!(line->open_gates >> ccd->gate_of_row[row] & 1))
            continue;
        for (int32_t x = 0; x < LITERAL_COLUMNS; x++) {
            const double own = ccd->photo_charge[row][x];
            const double gain = ccd->gain[row][x] * (line->pairing ? ccd->second_field_gain : 1);
            given[(row + line->pairing) / 2][x] +=
                gain * (own * (1 - ccd->lag) + ccd->lagging[row][x]) + ccd->dark_charge[row][x];
            ccd->lagging[row][x] = ccd->lag * fmin(own, ccd->saturation_e);
            ccd->photo_charge[row][x] = ccd->dark_charge[row][x] = 0;
        }
    }
    for (int32_t stage = 0; stage < LITERAL_STAGES; stage++) {
        for (int32_t x = 0; x < LITERAL_COLUMNS; x++)
            ccd->stages[stage][x] +=
                fmin(given[stage][x], ccd->saturates ? ccd->saturation_e : INFINITY);
    }
}

static void overflow(LiteralCcd *ccd, int32_t x)
{
    ccd->stages[LITERAL_STAGES - 1][x] += ccd->waiting[x];
    ccd->waiting[x] = 0;
    for (int32_t stage = 0; stage < LITERAL_STAGES; stage++) {
        const double excess = fmax(ccd->stages[stage][x] - ccd->capacity_e, 0);
        ccd->stages[stage][x] -= excess;
        *(stage + 1 < LITERAL_STAGES ? &ccd->stages[stage + 1][x] : &ccd->waiting[x]) += excess;
    }
}

static void transfer(LiteralCcd *ccd)
{
    for (int32_t x = 0; x < LITERAL_COLUMNS; x++) {
        if (ccd->capacity_e > 0)
            overflow(ccd, x);
        for (int32_t stage = 0; stage < LITERAL_STAGES; stage++) {
            const double moved = ccd->stages[stage][x] * (1 - ccd->v_inefficiency);
            ccd->stages[stage][x] -= moved;
            *(stage > 0 ? &ccd->stages[stage - 1][x] : &ccd->horizontal[x]) += moved;
        }
    }
}

static void clock_out(LiteralCcd *ccd, double out[LITERAL_COLUMNS])
{
    const double most = fmin(ccd->saturation_e, ccd->capacity_e > 0 ? ccd->capacity_e : INFINITY);
    for (int32_t x = 0; ccd->saturates && x < LITERAL_COLUMNS; x++)
        ccd->horizontal[x] = fmin(ccd->horizontal[x], most);
    for (int32_t clock = 0; clock < LITERAL_COLUMNS; clock++) {
        for (int32_t x = 0; x < LITERAL_COLUMNS; x++) {
            const double moved = ccd->horizontal[x] * (1 - ccd->h_inefficiency);
            ccd->horizontal[x] -= moved;
            *(x > 0 ? &ccd->horizontal[x - 1] : &out[clock]) += moved;
        }
    }
}

void literal_drive(LiteralCcd *ccd, const DriveLine *line, double out[LITERAL_COLUMNS])
{
    int32_t transfers = 0;
    for (Ticks tick = line->start; tick < line->start + line->length; tick++) {
        if (drive_pulse_fires(line->readout) && tick == line->readout.end) {
            wait_until(ccd, tick);
            read_out(ccd, line);
        }
        if (drive_pulse_fires(line->sub) && tick == line->sub.end) {
            wait_until(ccd, tick);
            memset(ccd->photo_charge, 0, sizeof ccd->photo_charge);
            memset(ccd->dark_charge, 0, sizeof ccd->dark_charge);
        }
        if (transfers < line->transfers.count &&
            tick == line->transfers.first + (Ticks)transfers * line->transfers.spacing) {
            wait_until(ccd, tick);
            transfer(ccd);
            transfers++;
        }
    }
    memset(out, 0, sizeof ccd->horizontal);
    if (line->clocks_out) {
        clock_out(ccd, out);
        memset(ccd->horizontal, 0, sizeof ccd->horizontal);
    }
}
