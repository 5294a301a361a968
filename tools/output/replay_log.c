#include "tools/output/replay_log.h"

#include "tools/output/registers.h"

static double milliseconds(int64_t time_ns)
{
    return (double)time_ns / 1e6;
}

static JsonObject *new_event(const char *type, int64_t time_ns)
{
    JsonObject *event = json_object_new();
    json_object_set_string_member(event, "type", type);
    json_object_set_int_member(event, "time", time_ns);
    return event;
}

static void print_event(ReplayLog *log, JsonObject *event)
{
    g_autofree char *text = json_text(event, false);
    printf("%s\n    %s", log->events++ ? "," : "", text);
}

static JsonObject *json_of_channels(const ChannelReport *channels)
{
    JsonObject *mapped = json_object_new();
    JsonObject *tied = json_object_new();
    for (guint i = 0; i < channels->mapped->len; i++) {
        const MappedPin *pin = &g_array_index(channels->mapped, MappedPin, i);
        g_autofree char *channel = g_strconcat(pin->inverted ? "!" : "", pin->channel, NULL);
        if (pin->channel)
            json_object_set_string_member(mapped, pin->pin, channel);
        else
            json_object_set_int_member(tied, pin->pin, pin->tied_high);
    }
    JsonArray *skipped = json_array_new();
    for (guint i = 0; i < channels->skipped->len; i++)
        json_array_add_string_element(skipped, channels->skipped->pdata[i]);
    JsonObject *object = json_object_new();
    json_object_set_object_member(object, "mapped", mapped);
    json_object_set_object_member(object, "tied", tied);
    json_object_set_array_member(object, "skipped", skipped);
    json_object_set_boolean_member(object, "more-skipped", channels->more_skipped);
    return object;
}

static void print_channels(const ChannelReport *channels)
{
    for (guint i = 0; i < channels->mapped->len; i++) {
        const MappedPin *pin = &g_array_index(channels->mapped, MappedPin, i);
        const char *level = pin->tied_high ? "high" : "low";
        printf("%s%s=%s%s", i ? ", " : "mapped: ", pin->pin,
               pin->channel && pin->inverted ? "!" : "", pin->channel ? pin->channel : level);
    }
    g_autofree char *skipped = stimulus_channel_names(channels->skipped, channels->more_skipped);
    printf("\nskipped: %s\n", skipped);
}

void replay_log_begin(ReplayLog *log, const CcdtgFormat *format, const ChannelReport *channels)
{
    if (log->json) {
        printf("{\n  \"sensor\": \"%s\",\n  \"mode\": \"%s\",\n  \"standard\": \"%s\",\n",
               format->sensor, format->mode, format->standard);
        if (channels) {
            g_autofree char *text = json_text(json_of_channels(channels), false);
            printf("  \"channels\": %s,\n", text);
        }
        printf("  \"events\": [");
    } else if (channels) {
        print_channels(channels);
    }
    for (guint i = 0; channels && i < channels->warnings->len; i++)
        replay_log_warning(log, 0, channels->warnings->pdata[i]);
    log->skips_drive_pins = channels && channels->skips_drive_pins;
}

static const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

static void print_count(const char *noun, guint64 count)
{
    if (count > 0)
        g_printerr("ccdtg: %" G_GUINT64_FORMAT " %s%s\n", count, noun, plural((int64_t)count));
}

void replay_log_end(const ReplayLog *log, const GError *error)
{
    if (log->json)
        printf("\n  ],\n  \"violations\": %" G_GUINT64_FORMAT
               ",\n  \"warnings\": %" G_GUINT64_FORMAT ",\n  \"complete\": %s\n}\n",
               log->violations, log->warnings, error ? "false" : "true");
    if (error)
        return;
    /* Flushing keeps the counts last when standard output and standard error go to the same
     * place. */
    fflush(stdout);
    if (log->skips_drive_pins)
        g_printerr("ccdtg: our chips drove the sensor; to drive it from this capture's pins, give "
                   "--drive-sensor\n");
    if (log->violations > 0 && log->possible_sample_period_ns > 0)
        g_printerr("ccdtg: if this is a logic analyser's capture, give --sample-rate %gMHz\n",
                   1e3 / (double)log->possible_sample_period_ns);
    print_count("warning", log->warnings);
    print_count("violation", log->violations);
}

void replay_log_field(ReplayLog *log, gint64 number, const CcdtgFieldReport *report)
{
    const CcdtgFieldFacts *facts = &report->facts;
    const int64_t read_ns = facts->exposure_start_ns + (int64_t)facts->exposure_ns;
    if (log->json) {
        JsonObject *event = new_event("field", read_ns);
        json_object_set_int_member(event, "field", number);
        json_object_set_int_member(event, "frame", (gint64)report->sequence);
        json_object_set_int_member(event, "exposure-time", (gint64)facts->exposure_ns);
        json_object_set_boolean_member(event, "valid", facts->valid);
        json_object_set_object_member(event, "registers", registers_json(&report->loaded));
        print_event(log, event);
        return;
    }
    g_autofree char *loaded = registers_text(&report->loaded);
    g_autofree char *exposure =
        facts->exposure_ns ? registers_exposure_text(facts->exposure_ns) : NULL;
    printf("field %" G_GINT64_FORMAT ", frame %" G_GUINT64_FORMAT ": ", number, report->sequence);
    if (exposure)
        printf("read at %.6f ms, exposure %s%s", milliseconds(read_ns), exposure,
               facts->valid ? "" : ", spoiled");
    else
        printf("not read");
    printf("; loaded %s\n", loaded);
}

void replay_log_gap(ReplayLog *log, const CcdtgFrame *frame)
{
    if (!log->json) {
        printf("frame %" G_GUINT64_FORMAT
               ": no picture from %.6f ms; the chips are halted, or have no sync\n",
               frame->sequence, milliseconds(frame->time_ns));
        return;
    }
    JsonObject *event = new_event("gap", frame->time_ns);
    json_object_set_int_member(event, "frame", (gint64)frame->sequence);
    print_event(log, event);
}

void replay_log_word(ReplayLog *log, int64_t time_ns, const CcdtgRegisters *decoded,
                     const char *meaning)
{
    g_autofree char *word = registers_word_text(decoded, decoded->words[0]);
    log->words++;
    if (!log->json) {
        g_autofree char *values = registers_text(decoded);
        printf("word %s at %.6f ms: %s (%s)\n", word, milliseconds(time_ns), values, meaning);
        return;
    }
    JsonObject *event = new_event("word", time_ns);
    json_object_set_string_member(event, "word", word);
    json_object_set_object_member(event, "registers", registers_json(decoded));
    json_object_set_string_member(event, "meaning", meaning);
    print_event(log, event);
}

static void print_message(ReplayLog *log, const char *type, int64_t time_ns, const char *text)
{
    if (!log->json) {
        g_autofree char *label = g_ascii_strup(type, -1);
        printf("%s at %.6f ms: %s\n", label, milliseconds(time_ns), text);
        return;
    }
    JsonObject *event = new_event(type, time_ns);
    json_object_set_string_member(event, "text", text);
    print_event(log, event);
}

void replay_log_violation(ReplayLog *log, int64_t time_ns, const char *text)
{
    log->violations++;
    print_message(log, "violation", time_ns, text);
}

void replay_log_warning(ReplayLog *log, int64_t time_ns, const char *text)
{
    log->warnings++;
    print_message(log, "warning", time_ns, text);
}

void replay_log_sampling(ReplayLog *log, double period_ns, const char *source)
{
    if (!log->json) {
        printf("sampled at %g MHz, %s\n", 1e3 / period_ns, source);
        return;
    }
    JsonObject *event = new_event("sampling", 0);
    json_object_set_double_member(event, "period", period_ns);
    print_event(log, event);
}

static void print_summary_event(ReplayLog *log, const CcdtgFieldSummary *summary)
{
    JsonObject *event = new_event("field", summary->time_ns);
    json_object_set_int_member(event, "field", (gint64)summary->number);
    json_object_set_int_member(event, "duration", summary->duration_ns);
    json_object_set_int_member(event, "lines", summary->lines);
    json_object_set_int_member(event, "transfers", summary->transfers);
    json_object_set_int_member(event, "shutter-pulses", summary->shutter_pulses);
    json_object_set_int_member(event, "readouts", summary->readouts);
    if (summary->readouts > 0)
        json_object_set_int_member(event, "readout-time", summary->readout_time_ns);
    if (summary->readouts > 0 && summary->exposure_ns >= 0)
        json_object_set_int_member(event, "exposure-time", summary->exposure_ns);
    print_event(log, event);
}

void replay_log_summary(ReplayLog *log, const CcdtgFieldSummary *summary)
{
    if (log->json) {
        print_summary_event(log, summary);
        return;
    }
    printf("field %" G_GUINT64_FORMAT
           " at %.6f ms: %d line%s, %d transfer%s, %d shutter pulse%s, %d readout%s",
           summary->number, milliseconds(summary->time_ns), summary->lines, plural(summary->lines),
           summary->transfers, plural(summary->transfers), summary->shutter_pulses,
           plural(summary->shutter_pulses), summary->readouts, plural(summary->readouts));
    g_autofree char *exposure =
        summary->exposure_ns > 0 ? registers_exposure_text((uint64_t)summary->exposure_ns) : NULL;
    if (summary->readouts == 0)
        printf("\n");
    else if (summary->exposure_ns < 0)
        printf(", exposed from before the capture\n");
    else
        printf(", exposure %s\n", exposure ? exposure : "0");
}

static JsonObject *new_breach_event(const char *type, int64_t time_ns, const CcdtgBreach *breach)
{
    JsonObject *event = new_event(type, time_ns);
    json_object_set_string_member(event, "rule", breach->rule);
    json_object_set_string_member(event, "pin", breach->pin);
    json_object_set_int_member(event, "limit", breach->limit);
    json_object_set_string_member(event, "unit", breach->unit);
    return event;
}

void replay_log_breach(ReplayLog *log, const CcdtgBreach *breach)
{
    if (!log->json) {
        replay_log_violation(log, breach->time_ns, breach->text);
        return;
    }
    JsonObject *event = new_breach_event("violation", breach->time_ns, breach);
    json_object_set_int_member(event, "measured", breach->measured);
    json_object_set_string_member(event, "text", breach->text);
    print_event(log, event);
    log->violations++;
}

void replay_log_repeats(ReplayLog *log, const CcdtgBreach *breach)
{
    if (breach->count < 2)
        return;
    log->violations += breach->count - 1;
    if (!log->json) {
        printf("%s %s: %" G_GUINT64_FORMAT " times from %.6f to %.6f ms, at worst %" G_GINT64_FORMAT
               "%s%s\n",
               breach->pin, breach->rule, breach->count, milliseconds(breach->time_ns),
               milliseconds(breach->last_time_ns), breach->worst, *breach->unit ? " " : "",
               breach->unit);
        return;
    }
    JsonObject *event = new_breach_event("repeats", breach->last_time_ns, breach);
    json_object_set_int_member(event, "count", (gint64)breach->count);
    json_object_set_int_member(event, "worst", breach->worst);
    print_event(log, event);
}
