#include "isp/isp.h"

#include <string.h>

#include "image/extra_facts.h"
#include "image/pixels.h"
#include "image/reframe.h"
#include "isp/develop.h"
#include "support/error.h"

struct CcdtgIsp {
    InstructionSet instructions;
    Workers *workers;
    bool owns_workers;
    FieldStore store;
    CcdtgPixels stored_pixels;
    IspColour colour;
    FlatFrame *flat_frame;
    FlatField *flat; /* what that gives for the stored frames; NULL until it is needed */
};

CcdtgIsp *isp_new_sharing(Workers *workers)
{
    CcdtgIsp *isp = g_new0(CcdtgIsp, 1);
    isp->instructions = instruction_set_best();
    isp->workers = workers;
    return isp;
}

CcdtgIsp *ccdtg_isp_new(void)
{
    CcdtgIsp *isp = isp_new_sharing(workers_new());
    isp->owns_workers = true;
    return isp;
}

void ccdtg_isp_free(CcdtgIsp *isp)
{
    if (!isp)
        return;
    if (isp->owns_workers)
        workers_free(isp->workers);
    isp_set_flat_frame(isp, NULL);
    g_free(isp->store.samples);
    g_free(isp);
}

void ccdtg_isp_set_threads(CcdtgIsp *isp, uint32_t threads)
{
    workers_set_threads(isp->workers, threads);
}

void ccdtg_isp_forget(CcdtgIsp *isp)
{
    isp->store.holds_valid[0] = isp->store.holds_valid[1] = false;
    isp->colour.automatic = (AutoWhiteBalance){0};
}

IspColour *isp_colour(CcdtgIsp *isp)
{
    return &isp->colour;
}

CcdtgFacts *isp_stored_facts(CcdtgIsp *isp, GError **error)
{
    if (isp->store.samples)
        return &isp->store.facts;
    error_image(error, "there is no frame to develop: call ccdtg_isp_store first");
    return NULL;
}

void isp_measure(const CcdtgIsp *isp, Statistics *statistics)
{
    const FieldStore *store = &isp->store;
    const bool is_lone = store->facts.fields == 2 && store->holds_valid[0] != store->holds_valid[1];
    const RawFrame raw = {store->samples, &store->facts,
                          is_lone ? store->holds_valid[1] : BOTH_PARITIES};
    statistics_measure(statistics, &raw);
}

CcdtgExtraFacts *ccdtg_isp_statistics(CcdtgIsp *isp, GError **error)
{
    if (!isp_stored_facts(isp, error))
        return NULL;
    Statistics statistics;
    isp_measure(isp, &statistics);
    CcdtgExtraFacts *facts = extra_facts_new();
    statistics_describe(&statistics, facts);
    return facts;
}

void isp_set_flat_frame(CcdtgIsp *isp, FlatFrame *frame)
{
    if (frame == isp->flat_frame)
        return;
    flat_frame_replace(&isp->flat_frame, frame);
    g_clear_pointer(&isp->flat, g_free);
}

/* The flat frame has the stored frames' layout, but always 16 bits, and perhaps another gain. */
static bool prepare_flat(CcdtgIsp *isp, GError **error)
{
    const FlatFrame *frame = isp->flat_frame;
    CcdtgFacts facts = isp->store.facts;
    if (!frame || isp->flat)
        return true;
    if (frame->width != facts.width || frame->height != facts.height)
        return error_image(error, "the flat frame is %dx%d, and the raw frames are %dx%d",
                           frame->width, frame->height, facts.width, facts.height);
    const int32_t bits = isp->stored_pixels == CCDTG_PIXELS_RAW_CODES
                             ? CLAMP(facts.bit_depth, 8, 16)
                         : isp->stored_pixels == CCDTG_PIXELS_RAW8 ? 8
                                                                   : 16;
    facts.black_level <<= 16 - bits;
    facts.white_level <<= 16 - bits;
    isp->flat = g_new0(FlatField, 1);
    if (!flat_field_init(isp->flat, &(RawFrame){frame->samples, &facts, BOTH_PARITIES}, error))
        g_clear_pointer(&isp->flat, g_free);
    return isp->flat != NULL;
}

static bool same_stream(const CcdtgFacts *a, const CcdtgFacts *b)
{
    return a->width == b->width && a->height == b->height && a->fields == b->fields &&
           a->black_level == b->black_level && strcmp(a->cfa, b->cfa) == 0;
}

uint32_t isp_begin_store(CcdtgIsp *isp, const CcdtgFacts *facts, CcdtgImage *image)
{
    FieldStore *store = &isp->store;
    if (!same_stream(facts, &store->facts)) {
        g_free(store->samples);
        store->samples = g_new(uint16_t, (gsize)facts->width * (gsize)facts->height);
        ccdtg_isp_forget(isp);
        g_clear_pointer(&isp->flat, g_free);
    }
    store->facts = *facts;
    ccdtg_image_init(image, CCDTG_PIXELS_RAW16, facts->width, facts->height, store->samples);

    uint32_t wanted = 0;
    for (int32_t i = 0; i < facts->fields; i++) {
        const CcdtgFieldFacts *field = &facts->field[i];
        /* If only one field of an interlaced frame is valid, an older one is not woven in. */
        if (facts->interlaced && !field->valid && facts->field[1 - i].valid)
            store->holds_valid[i] = false;
        if (!field->valid && store->holds_valid[i])
            continue;
        wanted |= 1U << i;
        store->holds_valid[i] = field->valid;
        store->signal_per_sample[i] =
            field->exposure_ns ? facts->millivolts_per_code * 1e9 / (double)field->exposure_ns : 0;
        if (field->valid)
            store->newest = i;
    }
    return wanted;
}

bool ccdtg_isp_store(CcdtgIsp *isp, const CcdtgImage *raw, const CcdtgFacts *facts, GError **error)
{
    if (!isp_parameters_check_facts(facts, error) ||
        !pixels_check(raw, CCDTG_OUTPUT_RAW, facts->width, facts->height, error))
        return false;

    CcdtgImage store;
    const uint32_t wanted = isp_begin_store(isp, facts, &store);
    isp->stored_pixels = raw->pixels;
    const int32_t width = raw->width;
    for (int32_t y = 0; y < raw->height; y++) {
        if (!(wanted >> y % facts->fields & 1))
            continue;
        uint16_t *to = (void *)pixels_row(&store, 0, y);
        const uint8_t *from = pixels_row(raw, 0, y);
        if (raw->pixels != CCDTG_PIXELS_RAW8)
            memcpy(to, from, (size_t)width * sizeof *to);
        for (int32_t x = 0; raw->pixels == CCDTG_PIXELS_RAW8 && x < width; x++)
            to[x] = from[x];
    }
    return true;
}

static bool can_use(CcdtgRectangle source, CcdtgRectangle area)
{
    return area.x >= source.x && (area.x - source.x) % 2 == 0 && area.y >= source.y &&
           area.x + area.width <= source.x + source.width &&
           area.y + area.height <= source.y + source.height;
}

bool ccdtg_isp_develop(CcdtgIsp *isp, uint32_t stages, CcdtgArea area, const CcdtgImage *picture,
                       CcdtgFacts *facts, GError **error)
{
    const CcdtgFacts *raw = isp_stored_facts(isp, error);
    if (!raw || !isp_parameters_check_stages(raw, stages, error) || !prepare_flat(isp, error))
        return false;
    CcdtgRectangle shown = area == CCDTG_AREA_EFFECTIVE ? raw->effective : raw->picture;
    if (area == CCDTG_AREA_TOTAL)
        shown = (CcdtgRectangle){0, 0, raw->width, raw->height};
    if (!pixels_check(picture, CCDTG_OUTPUT_PROCESSED, shown.width, shown.height, error))
        return false;

    IspParameters parameters;
    isp_parameters_init(&parameters, &isp->store, stages,
                        can_use(raw->effective, shown) ? raw->effective : shown);
    parameters.flat = isp->flat;
    develop_picture(&isp->store, &parameters, shown, picture, isp->instructions, isp->workers);
    g_free(parameters.smear);
    if (facts) {
        *facts = *raw;
        reframe_crop(facts, shown);
        reframe_encoded(facts, picture->pixels);
    }
    return true;
}
