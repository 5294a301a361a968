#include "composite/encoder.h"

#include <string.h>

#include "composite/interpolator.h"
#include "image/pixels.h"
#include "support/portable_math.h"

/* External sync can double a line. */
enum { MOST_LINE_SAMPLES = 2400, ROW_PADDING = 4, GATES = LOGGED_RG };
/* The standards limit chroma to 1.3 MHz, where a Gaussian of this sigma is down by 3 dB. */
static const double CHROMA_SIGMA_US = 0.102;
/* The whole of a smooth step takes this much longer than its part from 10 to 90 %. */
static const double WHOLE_RISE = 1.64;

typedef struct {
    const CompositeSource *source;
    double samples_per_ck;
    Interpolator luma_filter, chroma_filter;
    float *luma, *u, *v; /* one row of the picture, in codes above blanking */
    float gates[GATES][MOST_LINE_SAMPLES];
    float video[MOST_LINE_SAMPLES];
} Encoder;

/* The samples of one line, from where its horizontal clock stops to where the next line's does. */
typedef struct {
    guint index;
    const LoggedLine *line;
    double origin; /* the place among these samples of the line's start */
    int32_t count;
} Stretch;

static double samples_per_ck(const CompositeSource *source)
{
    return source->standard->sample_hz * clock_duration_s(source->rate, 1);
}

double encoder_sample_at(const CompositeSource *source, Ticks time)
{
    const Ticks first_sync = source->frame_start +
                             (Ticks)source->standard->lines_before * source->layout->line_ck +
                             source->layout->sync_start_ck;
    return (double)(time - first_sync) * samples_per_ck(source) + source->standard->first_sync;
}

static void add_step(float *gate, int32_t count, double centre, double length, float size)
{
    const int32_t first = (int32_t)CLAMP(ceil(centre - length / 2), 0, count);
    const int32_t end = (int32_t)CLAMP(ceil(centre + length / 2), 0, count);
    for (int32_t i = first; i < end; i++) {
        const float share = (float)((i - centre) / length + 0.5);
        gate[i] += size * share * share * (3 - 2 * share);
    }
    for (int32_t i = end; i < count; i++)
        gate[i] += size;
}

/* From 0 to 1 for each of the three pins, with the standard's rise times. */
static void draw_gates(Encoder *encoder, const Stretch *stretch)
{
    const CompositeStandard *standard = encoder->source->standard;
    const PinLog *pins = encoder->source->pins;
    const double rises_us[GATES] = {standard->sync_rise_us, standard->blanking_rise_us,
                                    standard->burst_rise_us};
    for (int32_t gate = 0; gate < GATES; gate++) {
        const float level = (float)(stretch->line->active_at_start >> gate & 1);
        for (int32_t i = 0; i < stretch->count; i++)
            encoder->gates[gate][i] = level;
    }
    for (guint index = stretch->index; index < MIN(stretch->index + 2, pins->lines->len); index++) {
        const LoggedLine *line = pin_log_line(pins, index);
        for (guint i = line->first_edge; i < line->end_edge; i++) {
            const LoggedEdge *edge = pin_log_edge(pins, i);
            const double place = (double)(line->start - stretch->line->start) + edge->place;
            if (edge->pin < LOGGED_RG)
                add_step(encoder->gates[edge->pin], stretch->count,
                         stretch->origin + place * encoder->samples_per_ck,
                         composite_samples(standard, WHOLE_RISE * rises_us[edge->pin]),
                         edge->active ? 1 : -1);
        }
    }
}

/* There are four samples to a cycle, so four values repeat. They are 0 if the pin is still. */
static Quad carrier_of(const Encoder *encoder, const Stretch *stretch, Carrier carrier)
{
    const double rise = stretch->origin + stretch->line->rises[carrier] * encoder->samples_per_ck;
    if (isnan(rise))
        return (Quad){0};
    const float first = (float)portable_sin(-rise / QUAD);
    const float second = (float)portable_sin((1 - rise) / QUAD);
    return (Quad){first, second, -first, -second};
}

/* The picture's row that comes out in this line, or -1. */
static int32_t row_of(const CompositeSource *source, const guint field_indexes[2], guint index)
{
    for (int32_t field = 0; source->picture && field < 2; field++) {
        const int64_t row = 2 * ((int64_t)index - field_indexes[field]) + field - source->area.y;
        if (row >= 0 && row < source->area.height)
            return (int32_t)row;
    }
    return -1;
}

static void pad(float *row, int32_t count)
{
    for (int32_t i = 1; i <= ROW_PADDING; i++) {
        row[-i] = row[0];
        row[count - 1 + i] = row[count - 1];
    }
}

static void load_row(const Encoder *encoder, int32_t row)
{
    const CompositeStandard *standard = encoder->source->standard;
    const uint8_t *yuyv = pixels_row(encoder->source->picture, 0, row);
    const int32_t width = encoder->source->area.width;
    const double range = standard->white - standard->black;
    const float set_up = (float)(standard->black - standard->blanking);
    const float luma_scale = (float)(range / 219);
    const float u_scale = (float)(range * U_OF_BLUE * 2 * (1 - LUMA_OF_BLUE) / 224);
    const float v_scale = (float)(range * V_OF_RED * 2 * (1 - LUMA_OF_RED) / 224);
    for (ptrdiff_t x = 0; x < width; x++)
        encoder->luma[x] = (float)(yuyv[2 * x] - 16) * luma_scale + set_up;
    for (ptrdiff_t x = 0; x < width / 2; x++) {
        encoder->u[x] = (float)(yuyv[4 * x + 1] - 128) * u_scale;
        encoder->v[x] = (float)(yuyv[4 * x + 3] - 128) * v_scale;
    }
    pad(encoder->luma, width);
    pad(encoder->u, width / 2);
    pad(encoder->v, width / 2);
}

/* Each pixel shows at the time at which it left the CCD. Beyond the picture there is black. */
static void draw_video(Encoder *encoder, const Stretch *stretch, int32_t row)
{
    const CompositeSource *source = encoder->source;
    const ScanLayout *layout = source->layout;
    const float black = (float)(source->standard->black - source->standard->blanking);
    for (int32_t i = 0; i < stretch->count; i++)
        encoder->video[i] = black;
    if (row < 0)
        return;
    load_row(encoder, row);

    const double pixel = layout->pixel_ck * encoder->samples_per_ck;
    const double left = stretch->origin + (layout->h_start_ck * encoder->samples_per_ck) +
                        (layout->dummy_pixels + source->area.x) * pixel;
    const int32_t first = (int32_t)CLAMP(ceil(left), 0, stretch->count);
    const int32_t end = (int32_t)CLAMP(floor(left + source->area.width * pixel), 0, stretch->count);
    const Quad u_carrier = carrier_of(encoder, stretch, CARRIER_U);
    const Quad v_carrier = carrier_of(encoder, stretch, CARRIER_V);
    const int32_t step = interpolator_place(1 / pixel);
    const int32_t half = 1 << (PLACE_BITS - 1);
    for (int32_t i = first, place = interpolator_place((first - left) / pixel); i < end;
         i++, place += step)
        encoder->video[i] = interpolator_sum(
            interpolator_terms(&encoder->luma_filter, encoder->luma, place - half) +
            (interpolator_terms(&encoder->chroma_filter, encoder->u, place / 2 - half) *
                 u_carrier[i % QUAD] +
             interpolator_terms(&encoder->chroma_filter, encoder->v, place / 2 - half) *
                 v_carrier[i % QUAD]));
}

static void mix(Encoder *encoder, const Stretch *stretch, uint16_t *samples)
{
    const CompositeStandard *standard = encoder->source->standard;
    const float blanking = (float)standard->blanking + 0.5F;
    const float sync = (float)(standard->sync_tip - standard->blanking);
    const Quad burst = carrier_of(encoder, stretch, CARRIER_BURST) * (float)standard->burst;
    for (int32_t i = 0; i < stretch->count; i += QUAD)
        *(Quad *)&encoder->gates[LOGGED_BURST_GATE][i] *= burst;
    for (int32_t i = 0; i < stretch->count; i++) {
        const float level = blanking + sync * encoder->gates[LOGGED_SYNC][i] +
                            encoder->gates[LOGGED_BURST_GATE][i] +
                            (1 - encoder->gates[LOGGED_BLANKING][i]) * encoder->video[i];
        samples[i] = (uint16_t)(int32_t)simd_clamp(level, 0, UINT16_MAX);
    }
}

void encoder_encode(const CompositeSource *source, int32_t first, int32_t count, uint16_t *samples)
{
    const PinLog *pins = source->pins;
    const ptrdiff_t row_length = source->area.width + 2 * ROW_PADDING;
    g_autofree float *rows = g_new(float, 3 * row_length);
    g_autofree Encoder *encoder = g_new0(Encoder, 1);
    encoder->source = source;
    encoder->samples_per_ck = samples_per_ck(source);
    encoder->luma = rows + ROW_PADDING;
    encoder->u = encoder->luma + row_length;
    encoder->v = encoder->u + row_length;
    /* The ISP has averaged the chroma of two pixels already, which has a sigma of a quarter of one.
     */
    const double sigma =
        CHROMA_SIGMA_US / 1e6 / clock_duration_s(source->rate, 2 * (Ticks)source->layout->pixel_ck);
    interpolator_init_sharp(&encoder->luma_filter);
    interpolator_init_soft(&encoder->chroma_filter, sqrt(sigma * sigma - 1.0 / 16));
    const guint field_indexes[2] = {pin_log_find_line(pins, source->field_starts[0]),
                                    pin_log_find_line(pins, source->field_starts[1])};

    for (int32_t i = 0; i < count; i++)
        samples[i] = (uint16_t)source->standard->blanking;
    for (guint index = 0; index < pins->lines->len; index++) {
        const LoggedLine *line = pin_log_line(pins, index);
        const Ticks start = line->start + (index > 0 ? source->layout->h_stop_ck : 0);
        const Ticks end = line->start + line->length +
                          (index + 1 < pins->lines->len ? source->layout->h_stop_ck : 0);
        const int32_t from =
            (int32_t)CLAMP(ceil(encoder_sample_at(source, start)), first, first + count);
        const int32_t until =
            (int32_t)CLAMP(ceil(encoder_sample_at(source, end)), first, first + count);
        const Stretch stretch = {index, line, encoder_sample_at(source, line->start) - from,
                                 MIN(until - from, MOST_LINE_SAMPLES)};
        if (stretch.count <= 0)
            continue;
        draw_gates(encoder, &stretch);
        draw_video(encoder, &stretch, row_of(source, field_indexes, index));
        mix(encoder, &stretch, samples + (from - first));
    }
}

void encoder_fill_frame(const CompositeSource *source, const CcdtgImage *image)
{
    const int32_t stored = image->width * image->height;
    g_autofree uint16_t *samples = g_new(uint16_t, stored);
    encoder_encode(source, 0, source->standard->frame_samples, samples);
    for (int32_t i = source->standard->frame_samples; i < stored; i++)
        samples[i] = (uint16_t)source->standard->blanking;
    for (int32_t y = 0; y < image->height; y++)
        memcpy(pixels_row(image, 0, y), samples + (ptrdiff_t)y * image->width,
               (size_t)image->width * sizeof *samples);
}
