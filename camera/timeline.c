#include "camera/timeline.h"

#include <math.h>

#include "camera/resolve.h"
#include "camera/settings/settings.h"
#include "core/board/timed_writes.h"
#include "scene/scene_file.h"
#include "support/error.h"

static const Cue *cue_at(const GArray *cues, guint index)
{
    return cues && index < cues->len ? &g_array_index(cues, Cue, index) : NULL;
}

/* The value that a ramp starts from. It is below 0, or 0 for a speed, if the setting has none. */
static double present_value(const Setting *setting, const CcdtgSettings *settings)
{
    CcdtgPlan plan;
    if (SETTING_IS(setting, f_number) && ccdtg_plan(settings, &plan, NULL))
        return plan.f_number;
    return setting_load(setting, settings);
}

/* Values such as -1 and "off" stand for a choice, and nothing lies between them and a number. */
static bool is_quantity(const Setting *setting, double value)
{
    if (SETTING_IS(setting, exposure_ns) || SETTING_IS(setting, f_number) ||
        SETTING_IS(setting, vsub_v))
        return value > 0;
    return setting->info.initial >= 0 || value >= 0;
}

static bool check_cue(const Cue *cue, CcdtgSettings *settings, const SensorPart *part,
                      GHashTable *read_files, GError **error)
{
    if (cue->kind == CUE_PIN)
        return timed_writes_find_pin(part->board, part->name, cue->pin, error) != PIN_NONE;
    if (cue->kind != CUE_SETTING)
        return cue->kind != CUE_WORD || timed_writes_check_word(part->board, cue->value, error);
    const Assignment *assignment = cue->assignment;
    const Setting *setting = assignment->setting;
    if (cue->length_ns > 0 && !(is_quantity(setting, present_value(setting, settings)) &&
                                is_quantity(setting, assignment->number)))
        return error_value(error, "a ramp of %s needs a real value at both ends; set one before it",
                           setting->info.name);
    assignment_apply(assignment, settings);
    if (!SETTING_IS(setting, scene_location) || !assignment->text ||
        !g_hash_table_add(read_files, assignment->text))
        return true;
    SceneFile *file = scene_file_read(assignment->text, error);
    if (file)
        scene_file_unref(file);
    return file != NULL;
}

bool timeline_check(const CcdtgSettings *settings, GError **error)
{
    const GArray *cues = settings->files.script;
    g_autoptr(CcdtgSettings) played = ccdtg_settings_copy(settings);
    g_autoptr(GHashTable) read_files = g_hash_table_new(g_str_hash, g_str_equal);
    Resolved resolved;
    if (!resolve_settings(played, &resolved, error))
        return false;
    const SensorPart *part = resolved.conditions.part;
    const Cue *cue = NULL;
    for (guint i = 0; (cue = cue_at(cues, i)); i++) {
        const Cue *next = cue_at(cues, i + 1);
        const bool ends_change = cue->kind == CUE_SETTING && !(next && next->kind == CUE_SETTING &&
                                                               next->time_ns == cue->time_ns);
        g_autoptr(GError) cause = NULL;
        if (check_cue(cue, played, part, read_files, &cause) &&
            (!ends_change || resolve_settings(played, &resolved, &cause)))
            continue;
        g_autofree char *name = g_filename_display_name(settings->script_location);
        return error_combination(error, "cannot play the script \"%s\": line %d: %s", name,
                                 cue->line, cause->message);
    }
    return true;
}

int64_t timeline_end_ns(const GArray *cues)
{
    int64_t end_ns = 0;
    for (guint i = 0; cue_at(cues, i); i++)
        end_ns = MAX(end_ns, cue_at(cues, i)->time_ns + cue_at(cues, i)->length_ns);
    return end_ns;
}

void timeline_start(Timeline *timeline, const CcdtgSettings *asked)
{
    *timeline = (Timeline){.cues = asked->files.script};
}

void timeline_follow(Timeline *timeline, const CcdtgSettings *before, const CcdtgSettings *asked,
                     int64_t now_ns)
{
    if (timeline->cues == asked->files.script) {
        for (const Setting *setting = setting_table(); timeline->cues && setting->info.name;
             setting++) {
            const size_t row = setting_row(setting);
            if (before->writes[row] != asked->writes[row] ||
                setting_differs(setting, before, asked))
                timeline->tracks[row].cue = NULL;
        }
        return;
    }
    const Timeline old = *timeline;
    timeline_start(timeline, asked);
    timeline->fault = old.fault;
    timeline->unplugged = old.unplugged;
    while (cue_at(timeline->cues, timeline->next_write) &&
           cue_at(timeline->cues, timeline->next_write)->time_ns < now_ns)
        timeline->next_fault = ++timeline->next_write;
    timeline_reach(timeline, asked, now_ns);
}

static double value_at(const Track *track, int64_t time_ns)
{
    const Cue *cue = track->cue;
    const double to = cue->assignment->number;
    if (time_ns >= cue->time_ns + cue->length_ns)
        return to;
    const double value = track->from + (to - track->from) * (double)(time_ns - cue->time_ns) /
                                           (double)cue->length_ns;
    return cue->assignment->setting->info.type == CCDTG_SETTING_DOUBLE ? value : round(value);
}

bool timeline_reach(Timeline *timeline, const CcdtgSettings *asked, int64_t time_ns)
{
    bool changed = false;
    for (size_t row = 0; timeline->cues && row < MOST_SETTINGS; row++) {
        const Cue *cue = timeline->tracks[row].cue;
        changed |= cue && timeline->time_ns < cue->time_ns + cue->length_ns;
    }
    for (const Cue *cue = NULL;
         (cue = cue_at(timeline->cues, timeline->next_setting)) && cue->time_ns <= time_ns;
         timeline->next_setting++) {
        if (cue->kind != CUE_SETTING)
            continue;
        const Setting *setting = cue->assignment->setting;
        Track *track = &timeline->tracks[setting_row(setting)];
        const double from =
            track->cue ? value_at(track, cue->time_ns) : setting_load(setting, asked);
        *track = (Track){cue, cue->length_ns > 0 && !is_quantity(setting, from)
                                  ? present_value(setting, asked)
                                  : from};
        changed = true;
    }
    timeline->time_ns = MAX(timeline->time_ns, time_ns);
    return changed;
}

void timeline_overlay(const Timeline *timeline, CcdtgSettings *settings)
{
    for (size_t row = 0; timeline->cues && row < MOST_SETTINGS; row++) {
        const Track *track = &timeline->tracks[row];
        if (!track->cue)
            continue;
        Assignment assignment = *track->cue->assignment;
        assignment.number = value_at(track, timeline->time_ns);
        assignment_apply(&assignment, settings);
    }
}

void timeline_write(Timeline *timeline, FrameSequencer *sequencer, int64_t until_ns)
{
    Board *board = &sequencer->board;
    for (const Cue *cue = NULL;
         (cue = cue_at(timeline->cues, timeline->next_write)) && cue->time_ns <= until_ns;
         timeline->next_write++) {
        if (cue->kind == CUE_WORD)
            timed_writes_word(board, cue->value, cue->time_ns);
        else if (cue->kind == CUE_PIN)
            timed_writes_level(board, timed_writes_find_pin(board->type, "", cue->pin, NULL),
                               cue->value, cue->time_ns);
        else if (cue->kind == CUE_FLASH)
            light_flash_at_ns(&sequencer->light, cue->time_ns, cue->luminance_seconds);
    }
}

void timeline_fire(Timeline *timeline, const Cue *fault, int64_t time_ns)
{
    if (fault->fault == CCDTG_FAULT_DROP)
        timeline->drops = MAX(timeline->drops, fault->value);
    else if (fault->fault == CCDTG_FAULT_CORRUPT)
        timeline->corruptions = MAX(timeline->corruptions, fault->value);
    else if (fault->fault == CCDTG_FAULT_STALL)
        timeline->stalled_until_ns = MAX(timeline->stalled_until_ns, time_ns + fault->length_ns);
    else
        timeline->unplugged = true;
}

void timeline_start_frame(Timeline *timeline, int64_t time_ns)
{
    for (const Cue *cue = NULL;
         (cue = cue_at(timeline->cues, timeline->next_fault)) && cue->time_ns <= time_ns;
         timeline->next_fault++) {
        if (cue->kind == CUE_FAULT)
            timeline_fire(timeline, cue, cue->time_ns);
    }
    if (timeline->unplugged)
        timeline->fault = CCDTG_FAULT_UNPLUG;
    else if (time_ns < timeline->stalled_until_ns)
        timeline->fault = CCDTG_FAULT_STALL;
    else if (timeline->drops > 0)
        timeline->fault = CCDTG_FAULT_DROP;
    else
        timeline->fault = timeline->corruptions > 0 ? CCDTG_FAULT_CORRUPT : CCDTG_FAULT_NONE;
    timeline->drops -= timeline->drops > 0;
    timeline->corruptions -= timeline->fault == CCDTG_FAULT_CORRUPT;
}
