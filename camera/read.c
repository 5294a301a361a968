#include "camera/read.h"

#include "camera/facts.h"
#include "camera/geometry.h"
#include "camera/scene_input.h"
#include "camera/truth.h"
#include "camera/white_balance.h"
#include "image/pixels.h"
#include "isp/isp.h"
#include "sensor/afe/adc.h"
#include "support/error.h"

/* The field shown on a picture's even or odd lines: the last valid one, or else the current. */
static const Field *shown_field(const FrameSequencer *sequencer, int32_t parity)
{
    return sequencer->held[parity].valid ? &sequencer->held[parity] : &sequencer->fields[parity];
}

static Fields choose_fields(const CcdtgCamera *camera, bool as_shown)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    Fields fields = {.count = scan_fields(sequencer->scan),
                     .charged_lines = sequencer->part->array->height};
    for (int32_t i = 0; i < fields.count; i++) {
        const Field *field = as_shown ? shown_field(sequencer, i) : &sequencer->fields[i];
        fields.records[i] = &field->record;
        fields.numbers[i] = field->number;
        fields.adc_phases[i] = field->adc_phase;
    }
    return fields;
}

/* The analogue clamp takes the dark charge from saturated samples too. An ISP that clipped above
 * them would tint its highlights. */
static void lower_white_level(const CcdtgCamera *camera, CcdtgFacts *facts)
{
    const Conditions *conditions = &camera->active->resolved.conditions;
    const Fields fields = choose_fields(camera, true);
    const double black_mv = render_most_black_e(conditions, &camera->sequencer.light, &fields) *
                            conditions->parameters.conversion_uv_per_e / 1000;
    const double range = (adc_white_mv(conditions) - black_mv) / facts->millivolts_per_code;
    facts->white_level =
        (uint32_t)MIN(facts->white_level, facts->black_level + MAX(range + 0.5, 1));
}

static void describe(const CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area,
                     CcdtgPixels pixels, CcdtgFacts *facts)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    facts_describe(facts, &camera->frame.format, &camera->active->resolved.conditions,
                   &camera->active->colour, output, area, pixels);
    white_balance_apply(isp_colour(camera->isp), camera->active->settings, &camera->frame.format,
                        &camera->active->resolved.conditions, facts);
    facts->sequence = camera->frame.sequence;
    for (int32_t i = 0; i < facts->fields; i++)
        facts->field[i] = frame_sequencer_field_facts(sequencer, &sequencer->fields[i]);
    const LightState light = light_mean_state(&sequencer->light, sequencer->fields[0].exposure);
    facts->f_number = light.f_number;
    facts->luminance = light.luminance;
    if (output == CCDTG_OUTPUT_RAW && camera->active->resolved.conditions.analog_clamp)
        lower_white_level(camera, facts);
}

bool ccdtg_expected_facts(const CcdtgSettings *settings, CcdtgOutput output, CcdtgArea area,
                          CcdtgPixels pixels, CcdtgFacts *facts, GError **error)
{
    Resolved resolved;
    if (!resolve_settings(settings, &resolved, error))
        return false;
    const ColourModel colour = colour_model_of(&resolved.conditions);
    facts_describe(facts, &resolved.format, &resolved.conditions, &colour,
                   pixels_output(output, pixels), area, pixels);
    IspColour kept = {0};
    white_balance_apply(&kept, settings, &resolved.format, &resolved.conditions, facts);
    facts->f_number = resolved.conditions.f_number;
    facts->luminance = settings->luminance;
    const int64_t exposure_ns = clock_duration_ns(resolved.drive.rate, resolved.drive.exposure);
    for (int32_t i = 0; i < facts->fields; i++)
        facts->field[i] = (CcdtgFieldFacts){.exposure_ns = (uint64_t)exposure_ns, .valid = true};
    return true;
}

static bool needs_exposing(const CcdtgCamera *camera, const Imager *sensor)
{
    return sensor == &camera->sensor && scene_input_is_dense(camera);
}

/* A dense clip is shown to one field at a time, so that a field has the same bytes beside any
 * other. */
static void render_fields(CcdtgCamera *camera, const Imager *sensor, const Fields *fields,
                          const RawTarget *target)
{
    if (!needs_exposing(camera, sensor)) {
        render_raw(sensor, &camera->sequencer.light, fields, target);
        return;
    }
    for (int32_t i = 0; i < fields->count; i++) {
        Fields one = *fields;
        one.records[1 - i] = NULL;
        if (one.records[i] && scene_input_expose_fields(camera, &one))
            render_raw(sensor, &camera->sequencer.light, &one, target);
    }
}

static void read_raw(CcdtgCamera *camera, const Imager *sensor, Fields *fields, CcdtgRectangle area,
                     const CcdtgImage *image)
{
    static const CodePacking PACKINGS[] = {[CCDTG_PIXELS_RAW16] = CODES_HIGH_16,
                                           [CCDTG_PIXELS_RAW_CODES] = CODES_LOW_16,
                                           [CCDTG_PIXELS_RAW8] = CODES_TOP_8};
    const RawTarget target = {{area.x, area.y, area.width, area.height},
                              PACKINGS[image->pixels],
                              image->planes[0],
                              image->strides[0],
                              NULL};
    for (int32_t i = 0; sensor == &camera->sensor && i < fields->count; i++)
        fields->still[i] = &camera->still_charge[i];
    render_fields(camera, sensor, fields, &target);
}

void read_forget_fields(CcdtgCamera *camera)
{
    ccdtg_isp_forget(camera->isp);
    camera->in_isp[0] = camera->in_isp[1] = INT64_MIN;
}

/* Renders into the ISP's field store each field to be shown that it lacks. Fields of frame
 * `end_sequence` or later are left out. Returns false if a stop cancelled that. */
static bool store_fields(CcdtgCamera *camera, int64_t end_sequence)
{
    CcdtgFacts facts;
    describe(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16, &facts);
    Fields fields = choose_fields(camera, true);
    uint32_t chosen = 0;
    for (int32_t i = 0; i < fields.count; i++) {
        const Field *field = shown_field(&camera->sequencer, i);
        const bool due = end_sequence > camera->sequencer.sequence ||
                         (field == &camera->sequencer.held[i] && field->number < 2 * end_sequence);
        facts.field[i] = frame_sequencer_field_facts(&camera->sequencer, field);
        facts.field[i].valid &= due && field->number != camera->in_isp[i];
        if (due)
            camera->in_isp[i] = field->number;
        chosen |= (uint32_t)due << i;
    }

    CcdtgImage memory;
    const uint32_t wanted = isp_begin_store(camera->isp, &facts, &memory) & chosen;
    for (int32_t i = 0; i < fields.count; i++) {
        if (!(wanted >> i & 1))
            fields.records[i] = NULL;
    }
    scene_input_begin_work(camera, false);
    if (wanted)
        read_raw(camera, &camera->sensor, &fields, camera->frame.format.total, &memory);
    if (scene_input_end_work(camera))
        return true;
    read_forget_fields(camera);
    return false;
}

/* The earliest frame with a held field that the ISP lacks, or else the current one. */
static int64_t earliest_unseen(const CcdtgCamera *camera)
{
    int64_t sequence = camera->sequencer.sequence;
    for (int32_t i = 0; i < camera->frame.format.fields; i++) {
        const Field *held = &camera->sequencer.held[i];
        if (held->valid && held->number != camera->in_isp[i])
            sequence = MIN(sequence, clock_floor_div(held->number, 2));
    }
    return sequence;
}

bool read_held_fields(CcdtgCamera *camera)
{
    for (int64_t sequence = 0; (sequence = earliest_unseen(camera)) < camera->sequencer.sequence;) {
        if (!scene_input_prepare(camera) || !store_fields(camera, sequence + 1))
            return false;
    }
    return true;
}

static bool store_shown_fields(CcdtgCamera *camera)
{
    return read_held_fields(camera) && store_fields(camera, camera->sequencer.sequence + 1);
}

static bool read_processed(CcdtgCamera *camera, CcdtgArea area, const CcdtgImage *image,
                           GError **error)
{
    if (!store_shown_fields(camera))
        return scene_input_report_cancel(error);
    /* The last frames of an earlier mode can come after the flat frame for the next. */
    const CcdtgRectangle size = camera->frame.format.total;
    FlatFrame *flat = camera->active->settings->files.flat_frame;
    isp_set_flat_frame(camera->isp, flat && flat->width == size.width && flat->height == size.height
                                        ? flat
                                        : NULL);
    return ccdtg_isp_develop(camera->isp, CCDTG_ISP_DEFAULT, area, image, NULL, error);
}

const Measured *read_statistics(CcdtgCamera *camera)
{
    if (!camera->has_frame || camera->frame.gap)
        return NULL;
    Measured *measured = &camera->measured;
    if (camera->is_measured)
        return measured;
    if (!scene_input_prepare(camera) || !store_shown_fields(camera))
        return NULL;
    describe(camera, CCDTG_OUTPUT_RAW, CCDTG_AREA_TOTAL, CCDTG_PIXELS_RAW16, &measured->facts);
    isp_measure(camera->isp, &measured->statistics);
    camera->is_measured = true;
    return measured;
}

static void read_truth(CcdtgCamera *camera, const Imager *sensor, CcdtgOutput output,
                       CcdtgRectangle area, const CcdtgImage *image)
{
    const Field *held = camera->sequencer.held;
    const bool encoded = output == CCDTG_OUTPUT_TRUTH;
    const Fields fields = choose_fields(camera, encoded);
    if (needs_exposing(camera, sensor) && !scene_input_expose_fields(camera, &fields))
        return;
    const bool doubles =
        encoded && camera->frame.format.interlaced && held[0].valid != held[1].valid;
    const Truth truth = {
        .sensor = sensor,
        .colour = &camera->active->colour,
        .light = &camera->sequencer.light,
        .fields = &fields,
        .format = &camera->frame.format,
        .area = area,
        .only_parity = doubles ? held[1].valid : BOTH_PARITIES,
    };
    (encoded ? truth_render_encoded : truth_render_linear)(&truth, image);
}

void read_area(CcdtgCamera *camera, const Imager *sensor, CcdtgOutput output, CcdtgRectangle area,
               const CcdtgImage *image)
{
    if (output == CCDTG_OUTPUT_RAW) {
        Fields fields = choose_fields(camera, false);
        read_raw(camera, sensor, &fields, area, image);
    } else {
        read_truth(camera, sensor, output, area, image);
    }
}

bool read_taps(CcdtgCamera *camera, TappedLine *taps, int32_t columns, int32_t lines)
{
    camera->was_read = true;
    if (!scene_input_prepare(camera))
        return false;
    const Fields fields = choose_fields(camera, false);
    scene_input_begin_work(camera, false);
    render_fields(camera, &camera->sensor, &fields,
                  &(RawTarget){.area = {0, 0, columns, lines}, .taps = taps});
    return scene_input_end_work(camera);
}

bool read_composite(CcdtgCamera *camera, void (*use)(const CompositeSource *source, void *user),
                    void *user, GError **error)
{
    const FrameSequencer *sequencer = &camera->sequencer;
    const BoardType *board = sequencer->board.type;
    const ScanLayout layout = board->firmware->layout(board, sequencer->scan);
    const bool has_picture = camera->has_frame && !camera->frame.gap;
    const CcdtgRectangle area = has_picture ? camera->frame.format.effective : (CcdtgRectangle){0};
    CcdtgImage picture;
    g_autofree void *pixels =
        g_malloc(ccdtg_image_init(&picture, CCDTG_PIXELS_YUYV, area.width, area.height, NULL));
    picture.planes[0] = pixels;
    if (has_picture && !read_processed(camera, CCDTG_AREA_EFFECTIVE, &picture, error))
        return false;
    use(&(CompositeSource){.standard = composite_standard(sequencer->scan.standard),
                           .pins = &sequencer->pin_log,
                           .layout = &layout,
                           .rate = sequencer->light.timebase.rate,
                           .frame_start = sequencer->time.start,
                           .picture = has_picture ? &picture : NULL,
                           .area = area,
                           .field_starts = {sequencer->fields[0].first_line_start,
                                            sequencer->fields[1].first_line_start}},
        user);
    return true;
}

static void fill_composite(const CompositeSource *source, void *image)
{
    encoder_fill_frame(source, image);
}

static bool read_output(CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area,
                        const CcdtgImage *image, GError **error)
{
    if (output == CCDTG_OUTPUT_COMPOSITE)
        return read_composite(camera, fill_composite, (void *)image, error);
    if (output == CCDTG_OUTPUT_PROCESSED)
        return read_processed(camera, area, image, error);
    scene_input_begin_work(camera, false);
    read_area(camera, &camera->sensor, output,
              ccdtg_format_area(&camera->frame.format, output, area), image);
    return scene_input_end_work(camera) || scene_input_report_cancel(error);
}

static bool check_frame(const CcdtgCamera *camera, CcdtgOutput output, GError **error)
{
    if (!camera->has_frame)
        return error_image(error, "there is no frame to read: call ccdtg_camera_advance first");
    if (output == CCDTG_OUTPUT_COMPOSITE)
        return (camera->sequencer.pin_log.logs_sync && !camera->sequencer.playback) ||
               error_image(error,
                           "composite video needs the setting output=composite, and our own chips");
    return !camera->frame.gap ||
           error_image(error,
                       "frame %" G_GUINT64_FORMAT
                       " has no picture: the chips are halted, or have no sync",
                       camera->frame.sequence);
}

bool ccdtg_camera_facts(const CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area,
                        CcdtgPixels pixels, CcdtgFacts *facts, GError **error)
{
    if (!check_frame(camera, output, error))
        return false;
    describe(camera, pixels_output(output, pixels), area, pixels, facts);
    return true;
}

bool ccdtg_camera_read(CcdtgCamera *camera, CcdtgOutput output, CcdtgArea area,
                       const CcdtgImage *image, CcdtgFacts *facts, GError **error)
{
    if (!check_frame(camera, output, error))
        return false;
    output = pixels_output(output, image->pixels);
    const CcdtgRectangle rectangle = ccdtg_format_area(&camera->frame.format, output, area);
    if (!pixels_check(image, output, rectangle.width, rectangle.height, error))
        return false;

    if (output == CCDTG_OUTPUT_TRUTH || output == CCDTG_OUTPUT_TRUTH_LINEAR)
        scene_input_want_truth(camera, output);
    if (!camera->frame.gap && !scene_input_prepare(camera))
        return scene_input_report_cancel(error);
    camera->was_read = true;
    if (facts)
        describe(camera, output, area, image->pixels, facts);

    if (!read_output(camera, output, area, image, error))
        return false;
    if (camera->timeline.fault == CCDTG_FAULT_CORRUPT && output != CCDTG_OUTPUT_TRUTH &&
        output != CCDTG_OUTPUT_TRUTH_LINEAR)
        pixels_tear(image, camera->frame.sequence);
    return true;
}
