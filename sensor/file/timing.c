#include "sensor/file/timing.h"

#include <math.h>
#include <string.h>

enum { SHORTEST_SIDE = 64, LONGEST_SIDE = 16384, MOST_BLACK = 1024, MOST_MEGAPIXELS = 50 };
/* The ISP takes its black from these columns, which must be at least one sample at any binning. */
enum { FEWEST_BLACK_COLUMNS = 8 };
/* Assumed: the optical black of an array whose file gives none, and the pixel rate if it gives no
 * rate. */
enum { BLACK_LEFT = 8, BLACK_RIGHT = 40, BLACK_TOP = 8, USUAL_PIXELS_PER_S = 40000000 };

char *timing_name(const SensorPart *part)
{
    return g_ascii_strdown(board_wire(part->board, 0)->info.chip, -1);
}

typedef struct {
    const char *picture_key, *effective_key, *before_key, *after_key;
    int32_t picture, effective, before, after;
} Side;

static bool read_side(const Entries *entries, Side *side, int32_t usual_before, int32_t usual_after,
                      int32_t fewest_after)
{
    const int32_t base_picture = side->picture;
    if (!entries_whole(entries, side->picture_key, SHORTEST_SIDE, LONGEST_SIDE, &side->picture))
        return false;
    if (side->picture != base_picture) {
        side->effective = side->picture;
        side->before = usual_before;
        side->after = usual_after;
    }
    if (!entries_whole(entries, side->effective_key, side->picture, side->picture + MOST_BLACK,
                       &side->effective) ||
        !entries_whole(entries, side->before_key, 0, MOST_BLACK, &side->before) ||
        !entries_whole(entries, side->after_key, fewest_after, MOST_BLACK, &side->after))
        return false;
    const char *odd = side->picture % 2 ? side->picture_key : side->effective_key;
    return (side->picture % 2 == 0 && side->effective % 2 == 0) ||
           entries_fail(entries, odd, "%s=%s: it must be even, such as %d", odd,
                        entries_text(entries, odd),
                        (side->picture % 2 ? side->picture : side->effective) - 1);
}

static bool read_array(SensorArray *array, const Entries *entries)
{
    const Rectangle lit = array->effective;
    Side across = {"width",
                   "effective-width",
                   "black-left",
                   "black-right",
                   array->picture_width,
                   lit.width,
                   lit.x,
                   array->width - lit.x - lit.width};
    Side down = {"height",
                 "effective-height",
                 "black-top",
                 "black-bottom",
                 array->picture_height,
                 lit.height,
                 lit.y,
                 array->height - lit.y - lit.height};
    if (!read_side(entries, &across, BLACK_LEFT, BLACK_RIGHT, FEWEST_BLACK_COLUMNS) ||
        !read_side(entries, &down, BLACK_TOP, 0, 0))
        return false;
    /* A round figure's worth, such as 8192 by 6144, must fit. */
    if ((double)across.picture * down.picture > MOST_MEGAPIXELS * 1024.0 * 1024)
        return entries_fail(entries, "height", "%dx%d is more than %d megapixels", across.picture,
                            down.picture, MOST_MEGAPIXELS);
    array->picture_width = across.picture;
    array->picture_height = down.picture;
    array->effective = (Rectangle){across.before, down.before, across.effective, down.effective};
    array->width = across.before + across.effective + across.after;
    array->height = down.before + down.effective + down.after;
    return true;
}

static bool read_frame_rate(const Entries *entries, CcdtgFraction *rate)
{
    enum { MOST_DENOMINATOR = 1001, MOST_PER_S = 10000 };
    const char *text = entries_text(entries, "frame-rate");
    const char *slash = text ? strchr(text, '/') : NULL;
    double per_s = rate->numerator;
    if (slash) {
        char *ends[2];
        per_s = g_ascii_strtod(text, &ends[0]) / g_ascii_strtod(slash + 1, &ends[1]);
        if (ends[0] + strspn(ends[0], " ") != slash || *ends[1] ||
            !(per_s >= 0.01 && per_s <= MOST_PER_S))
            return entries_fail(
                entries, "frame-rate",
                "frame-rate=%s: it takes 0.01 to %d frames a second, such as 7.5 or 30000/1001",
                text, MOST_PER_S);
    } else if (!entries_number(entries, "frame-rate", 0.01, MOST_PER_S, &per_s)) {
        return false;
    }
    /* The simplest fraction that is that rate, or else the nearest in thousandths. */
    rate->denominator = 1;
    while (rate->denominator <= MOST_DENOMINATOR &&
           fabs(remainder(per_s * rate->denominator, 1)) > 1e-9)
        rate->denominator++;
    rate->denominator = rate->denominator > MOST_DENOMINATOR ? 1000 : rate->denominator;
    rate->numerator = (int32_t)lround(per_s * rate->denominator);
    return true;
}

static bool use_progressive(OwnTiming *own, const Entries *entries, SensorPart *part)
{
    SensorArray *array = &own->array;
    array->progressive = true;
    array->made_for = MADE_FOR_BOTH;
    memset(array->gate_of_row, 0, sizeof array->gate_of_row);
    CcdtgFraction rate = {CLAMP(USUAL_PIXELS_PER_S / array->width / array->height, 1, 30), 1};
    if (!read_frame_rate(entries, &rate))
        return false;
    if (!ptg_design(&own->design, catalogue_columns(part), catalogue_stages(part), rate))
        return entries_fail(
            entries, "frame-rate",
            "at this size the frame-rate may be %.0f at most, for a pixel clock of 2 GHz",
            floor((double)rate.numerator / rate.denominator * PTG_FASTEST_HZ /
                  (double)own->design.rate.hz_numerator));
    own->board = progressive_board(&own->design);
    own->modes[0] = MODE_FRAME;
    /* Assumed: the sensor needs nine tenths of what its generator gives. */
    const int32_t pulse_ns =
        (int32_t)(0.9 * (double)clock_duration_ns(own->design.rate, own->design.pulse_ck));
    own->limits =
        (DriveLimits){.readout_ns = pulse_ns, .sub_ns = pulse_ns, .v_step_ns = pulse_ns / 8};
    part->board = &own->board;
    part->drive_limits = &own->limits;
    part->mechanical_shutter = false;
    return true;
}

static bool is_same_size(const SensorArray *a, const SensorArray *b)
{
    return a->height == b->height && a->effective.y == b->effective.y &&
           a->effective.height == b->effective.height && a->picture_height == b->picture_height;
}

/* Modes that add rows need the mosaic that they were made for, and those that skip rows its array
 * too. */
static bool suits_mode(const SensorPart *part, const SensorPart *model, Mode mode)
{
    const Mosaic *mosaic = &part->filters->mosaic;
    char cfas[2][CCDTG_CFA_BYTES];
    mosaic_print(mosaic, cfas[0], NULL);
    mosaic_print(&model->filters->mosaic, cfas[1], NULL);
    if (mode == MODE_FIELD)
        return mosaic->channel_count == 1 || strcmp(cfas[0], cfas[1]) == 0;
    return mode == MODE_FRAME ||
           (mosaic->rows <= 2 && mosaic->columns <= 2 && is_same_size(part->array, model->array));
}

static bool fits(const SensorArray *array, const SensorPart *model)
{
    return array->width <= model->array->width && array->height <= model->array->height;
}

/* A built-in part on that chip into whose array this one fits. The base is tried first. */
static bool use_sony_chip(OwnTiming *own, const Entries *entries, SensorPart *part,
                          const SensorPart *base)
{
    const char *name = entries_text(entries, "timing");
    const SensorPart *model = NULL;
    const SensorPart *too_small = NULL;
    for (uint32_t i = 0; !model && (i == 0 || catalogue_at(i)); i++) {
        const SensorPart *other = i == 0 ? base : catalogue_at(i);
        g_autofree char *chip = timing_name(other);
        if (name ? g_ascii_strcasecmp(chip, name) != 0 : other->board != base->board)
            continue;
        model = fits(&own->array, other) ? other : NULL;
        too_small = too_small ? too_small : other;
    }
    if (!too_small)
        return entries_fail(entries, "timing",
                            "timing=%s: it takes progressive, cxd1257ar, cxd1261ar or cxd2492r",
                            name);
    if (!model)
        return entries_fail(entries, name ? "timing" : "width",
                            "with its optical black the array is %dx%d, and the %s reads %dx%d at "
                            "most; use timing=progressive",
                            own->array.width, own->array.height,
                            board_wire(too_small->board, 0)->info.chip, too_small->array->width,
                            too_small->array->height);
    if (entries_text(entries, "frame-rate"))
        return entries_fail(
            entries, "frame-rate",
            "the %s has its own frame rate; leave frame-rate out, or use timing=progressive",
            board_wire(model->board, 0)->info.chip);

    own->array.made_for = model->array->made_for;
    memcpy(own->array.gate_of_row, model->array->gate_of_row, sizeof own->array.gate_of_row);
    Mode *next = own->modes;
    for (const Mode *mode = model->modes; *mode; mode++) {
        if (suits_mode(part, model, *mode))
            *next++ = *mode;
    }
    part->board = model->board;
    part->drive_limits = model->drive_limits;
    part->mechanical_shutter = model->mechanical_shutter;
    return true;
}

bool timing_read(OwnTiming *own, const Entries *entries, SensorPart *part, const SensorPart *base)
{
    *own = (OwnTiming){.array = *base->array};
    part->array = &own->array;
    part->modes = own->modes;
    if (!read_array(&own->array, entries))
        return false;
    const char *name = entries_text(entries, "timing");
    return name && g_ascii_strcasecmp(name, "progressive") == 0
               ? use_progressive(own, entries, part)
               : use_sony_chip(own, entries, part, base);
}
