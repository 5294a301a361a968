#include "gst/rig.h"

#include <string.h>

#include "gst/chip_writes.h"
#include "gst/frame_time.h"
#include "gst/gap.h"
#include "gst/meta.h"
#include "gst/schedule.h"

void rig_init(Rig *rig, GstElement *element, GstPad *pad)
{
    *rig = (Rig){.element = element, .pad = pad};
    controls_init(&rig->controls, element);
}

void rig_stop(Rig *rig)
{
    GST_OBJECT_LOCK(rig->element);
    rig->has_offer = false;
    GST_OBJECT_UNLOCK(rig->element);
    controls_set_running(&rig->controls, NULL, NULL);
    writer_clear(&rig->writer);
    g_clear_pointer(&rig->camera, ccdtg_camera_free);
    g_clear_pointer(&rig->applied, ccdtg_settings_free);
    g_clear_pointer(&rig->last_complaint, g_free);
    rig->clamped = rig->catching_up = rig->plan_under_way = rig->chips_written = false;
}

void rig_clear(Rig *rig)
{
    rig_stop(rig);
    controls_clear(&rig->controls);
}

static void set_offer(Rig *rig, const Offer *offer)
{
    GST_OBJECT_LOCK(rig->element);
    rig->offer = *offer;
    rig->has_offer = true;
    GST_OBJECT_UNLOCK(rig->element);
}

GstCaps *rig_query_caps(Rig *rig, GstCaps *filter)
{
    GST_OBJECT_LOCK(rig->element);
    const Offer offer = rig->offer;
    const bool has_offer = rig->has_offer;
    GST_OBJECT_UNLOCK(rig->element);

    g_autoptr(GstCaps) caps =
        has_offer ? caps_offered(&offer) : gst_pad_get_pad_template_caps(rig->pad);
    return filter ? gst_caps_intersect_full(filter, caps, GST_CAPS_INTERSECT_FIRST)
                  : g_steal_pointer(&caps);
}

static Offer offer_for(const CcdtgSettings *settings, const CcdtgFormat *format)
{
    return (Offer){
        .format = *format,
        .output = (CcdtgOutput)ccdtg_settings_get_number(settings, "output"),
        .area = (CcdtgArea)ccdtg_settings_get_number(settings, "area"),
        .bit_depth = (int32_t)ccdtg_settings_get_number(settings, "bit-depth"),
        .field_order = format->interlaced ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                          : GST_VIDEO_FIELD_ORDER_UNKNOWN,
    };
}

static void post_error(const Rig *rig, const GError *error)
{
    if (error->code == CCDTG_ERROR_FILE)
        GST_ELEMENT_ERROR(rig->element, RESOURCE, READ, ("%s", error->message), (NULL));
    else
        GST_ELEMENT_ERROR(rig->element, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
}

static void note_applied(Rig *rig, const CcdtgSettings *settings, const CcdtgPlan *plan)
{
    const bool same_request =
        rig->applied && ccdtg_settings_get_number(rig->applied, "exposure-time") ==
                            ccdtg_settings_get_number(settings, "exposure-time");
    if (plan->exposure_clamped && !(rig->clamped && same_request)) {
        g_autofree char *speed = ccdtg_settings_get(settings, "shutter");
        GST_ELEMENT_WARNING(
            rig->element, LIBRARY, SETTINGS,
            ("shutter=%s is beyond the range of sensor %s in mode %s, and is clamped "
             "to %g s",
             speed, plan->format.sensor, plan->format.mode, (double)plan->exposure_ns / GST_SECOND),
            (NULL));
    }
    rig->clamped = plan->exposure_clamped;
    ccdtg_settings_free(rig->applied);
    rig->applied = ccdtg_settings_copy(settings);
    ccdtg_settings_keep_family(rig->applied, plan->format.sensor);
    const Offer planned = offer_for(settings, &plan->format);
    rig->plan_under_way |= rig->has_offer && !offer_equal(&planned, &rig->planned);
    rig->planned = planned;
    controls_set_running(&rig->controls, rig->applied, plan->format.sensor);
}

static bool build_camera(Rig *rig, GError **error)
{
    g_autoptr(CcdtgSettings) settings = controls_take(&rig->controls, true);
    g_autoptr(GstCaps) wanted = gst_pad_peer_query_caps(rig->pad, NULL);
    if (caps_are_all_bayer(wanted))
        ccdtg_settings_keep_family(settings, "icx252aq");

    CcdtgPlan plan;
    if (!controls_check(&rig->controls, error) || !ccdtg_plan(settings, &plan, error))
        return false;
    rig->camera = ccdtg_camera_new(settings, error);
    if (!rig->camera)
        return false;
    note_applied(rig, settings, &plan);
    set_offer(rig, &rig->planned);
    rig->next_sequence = 0;
    rig->first_frame = true;
    return true;
}

bool rig_start(Rig *rig)
{
    if (!gst_pad_is_linked(rig->pad))
        return true;
    g_autoptr(GError) error = NULL;
    g_autoptr(GstCaps) caps =
        build_camera(rig, &error) ? caps_choose(&rig->offer, rig->pad, &error) : NULL;
    if (caps)
        return true;
    post_error(rig, error);
    rig_stop(rig);
    return false;
}

static bool try_settings(Rig *rig, const CcdtgSettings *settings, GError **error)
{
    CcdtgPlan plan;
    if (!ccdtg_plan(settings, &plan, error))
        return false;
    const Offer offer = offer_for(settings, &plan.format);
    if (!offer_equal(&offer, &rig->planned)) {
        g_autoptr(GstCaps) caps = caps_choose(&offer, rig->pad, error);
        if (!caps)
            return false;
    }
    if (!ccdtg_camera_configure(rig->camera, settings, error))
        return false;
    note_applied(rig, settings, &plan);
    return true;
}

static bool try_with(Rig *rig, const CcdtgSettings *base, const CcdtgSettings *other,
                     const char *name)
{
    g_autofree char *from = ccdtg_settings_get(base, name);
    g_autofree char *to = ccdtg_settings_get(other, name);
    if (g_strcmp0(from, to) == 0)
        return false;
    g_autoptr(CcdtgSettings) trial = ccdtg_settings_copy(base);
    return ccdtg_settings_set(trial, name, to, NULL) && try_settings(rig, trial, NULL);
}

/* A value that cannot hold does not block other changes: all but one are tried, then each alone. */
static void try_most_settings(Rig *rig, const CcdtgSettings *settings)
{
    for (size_t i = 0; ccdtg_setting_at(i); i++) {
        if (try_with(rig, settings, rig->applied, ccdtg_setting_at(i)->name))
            return;
    }
    for (size_t i = 0; ccdtg_setting_at(i); i++)
        try_with(rig, rig->applied, settings, ccdtg_setting_at(i)->name);
}

static void complain(Rig *rig, const char *text)
{
    if (g_strcmp0(rig->last_complaint, text) == 0)
        return;
    g_free(rig->last_complaint);
    rig->last_complaint = g_strdup(text);
    GST_ELEMENT_WARNING(rig->element, LIBRARY, SETTINGS, ("%s", text),
                        ("The value is kept, and applies once it can."));
}

static void apply_settings(Rig *rig, CcdtgSettings *settings)
{
    g_autoptr(GError) error = NULL;
    ccdtg_settings_keep_family(settings, rig->planned.format.sensor);
    if (try_settings(rig, settings, &error)) {
        g_clear_pointer(&rig->last_complaint, g_free);
    } else {
        try_most_settings(rig, settings);
        complain(rig, error->message);
    }
    controls_set_held_back(&rig->controls, error != NULL);
}

/* Returns whether there was anything to apply. */
static bool apply_controls(Rig *rig, bool even_unchanged)
{
    g_autoptr(CcdtgSettings) settings = controls_take(&rig->controls, even_unchanged);
    if (settings)
        apply_settings(rig, settings);
    return settings != NULL;
}

static void apply_chip_writes(Rig *rig)
{
    for (;;) {
        g_autoptr(ChipWrite) write = chip_writes_take(&rig->controls);
        g_autoptr(GError) error = NULL;
        if (!write)
            return;
        if (write->before)
            apply_settings(rig, write->before);
        rig->chips_written = true;
        rig->last_write_ns = MAX(rig->last_write_ns, write->time_ns);
        if (write->pin
                ? !ccdtg_camera_set_pin(rig->camera, write->pin, write->value, write->time_ns,
                                        &error)
                : !ccdtg_camera_write_word(rig->camera, write->value, write->time_ns, &error))
            controls_warn(&rig->controls, error->message);
    }
}

GstCaps *rig_negotiate(Rig *rig)
{
    g_autoptr(GError) error = NULL;
    if (!rig->camera && !build_camera(rig, &error)) {
        post_error(rig, error);
        return NULL;
    }
    GstCaps *caps = caps_choose(&rig->offer, rig->pad, &error);
    /* Downstream may have changed to let through settings that had to wait. */
    if (gst_pad_has_current_caps(rig->pad) && (!caps || rig->last_complaint))
        apply_controls(rig, true);

    if (!caps && gst_pad_has_current_caps(rig->pad) && rig->plan_under_way) {
        rig->catching_up = true;
        return gst_pad_get_current_caps(rig->pad);
    }
    if (caps && writer_set_up(&rig->writer, &rig->offer, caps)) {
        const CcdtgFraction before = rig->negotiated.format.frame_rate;
        const CcdtgFraction after = rig->offer.format.frame_rate;
        if (before.numerator != 0 &&
            (before.numerator != after.numerator || before.denominator != after.denominator))
            gst_element_post_message(rig->element,
                                     gst_message_new_latency(GST_OBJECT(rig->element)));
        rig->negotiated = rig->offer;
        rig->catching_up = false;
        controls_set_negotiated(&rig->controls, rig->writer.output, rig->writer.area);
        return caps;
    }
    if (error && !GST_PAD_IS_FLUSHING(rig->pad))
        post_error(rig, error);
    gst_clear_caps(&caps);
    return NULL;
}

bool rig_needs_negotiation(const Rig *rig)
{
    return rig->catching_up || !offer_equal(&rig->offer, &rig->negotiated);
}

bool rig_seek(Rig *rig, GstClockTime time)
{
    const bool changed = apply_controls(rig, false);
    const guint64 sequence = frame_time_to_frame(rig->planned.format.frame_rate, time);
    const bool already_there = rig->first_frame && sequence == rig->next_sequence && !changed;
    if (!already_there && !ccdtg_camera_seek(rig->camera, sequence))
        return false;
    rig->next_sequence = sequence;
    rig->first_frame = true;
    rig->last_write_ns = 0;
    schedule_rewind(&rig->controls, sequence);
    return true;
}

bool rig_advance(Rig *rig, GstClockTimeDiff controller_offset)
{
    if (!schedule_reach_frame(&rig->controls, rig->next_sequence,
                              !rig->first_frame && !rig->catching_up))
        return false;
    const int64_t time_ns = ccdtg_camera_next_time_ns(rig->camera) + controller_offset;
    gst_object_sync_values(GST_OBJECT(rig->element), (GstClockTime)MAX(time_ns, 0));
    /* A first frame has its settings in full, as if they had always held. */
    if (rig->first_frame && apply_controls(rig, false))
        ccdtg_camera_seek(rig->camera, rig->next_sequence);
    apply_chip_writes(rig);
    apply_controls(rig, false);

    rig->frame = *ccdtg_camera_advance(rig->camera);
    rig->next_sequence = rig->frame.sequence + 1;
    rig->first_frame = false;
    const Offer offer = offer_for(rig->applied, &rig->frame.format);
    if (!offer_equal(&offer, &rig->offer))
        set_offer(rig, &offer);
    rig->plan_under_way &= !offer_equal(&offer, &rig->planned);
    if (rig->chips_written)
        controls_note_registers(&rig->controls, ccdtg_camera_exposure_ns(rig->camera),
                                rig->plan_under_way ? NULL : &rig->frame.format);
    return true;
}

static bool read_camera(void *camera, CcdtgOutput output, CcdtgArea area, const CcdtgImage *image,
                        CcdtgFacts *facts, GError **error)
{
    return ccdtg_camera_read(camera, output, area, image, facts, error);
}

GstFlowReturn rig_push_gap(const Rig *rig, GstClockTimeDiff offset)
{
    return gap_push(rig->pad, (GstClockTime)(rig->frame.time_ns + offset),
                    (GstClockTime)rig->frame.duration_ns);
}

GstFlowReturn rig_pace_gap(Rig *rig, const GstSegment *segment)
{
    if (rig->frame.time_ns < rig->last_write_ns || GST_CLOCK_TIME_IS_VALID(segment->stop))
        return GST_FLOW_OK;
    const gint64 length_us = (gint64)((double)rig->frame.duration_ns / 1000 / segment->rate);
    const gint64 due_us = MAX(rig->last_gap_us + length_us, g_get_monotonic_time());
    const bool waited = schedule_idle_until(&rig->controls, due_us);
    rig->last_gap_us = MIN(due_us, g_get_monotonic_time());
    return waited ? GST_FLOW_OK : GST_FLOW_FLUSHING;
}

GstFlowReturn rig_fill(Rig *rig, GstBuffer *buffer, int32_t index, GstClockTimeDiff offset)
{
    g_autoptr(GError) error = NULL;
    const GstStructure *meta =
        writer_fill(&rig->writer, buffer, index, read_camera, rig->camera, &error);
    if (!meta) {
        post_error(rig, error);
        return GST_FLOW_ERROR;
    }

    const int32_t parts = writer_buffers_per_frame(&rig->writer);
    writer_stamp_part(&rig->writer, buffer, index, (GstClockTime)(rig->frame.time_ns + offset),
                      (GstClockTime)rig->frame.duration_ns);
    GST_BUFFER_OFFSET(buffer) = rig->frame.sequence * (guint64)parts + (guint64)index;
    GST_BUFFER_OFFSET_END(buffer) = GST_BUFFER_OFFSET(buffer) + 1;

    if (controls_post_messages(&rig->controls)) {
        GstStructure *message = gst_structure_copy(meta);
        gst_structure_set(message, "timestamp", G_TYPE_UINT64, GST_BUFFER_PTS(buffer), NULL);
        gst_element_post_message(rig->element,
                                 gst_message_new_element(GST_OBJECT(rig->element), message));
    }
    return GST_FLOW_OK;
}
