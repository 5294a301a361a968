#include "v4l2/state/device_settings.h"

#include <string.h>

#include "camera/settings/key_file.h"
#include "support/error.h"
#include "v4l2/state/control_table.h"
#include "v4l2/state/format_list.h"
#include "v4l2/state/futex.h"

/* The last write of each setting, in order: its revision, its name and its value. */
#define WRITES_TYPE G_VARIANT_TYPE("a(usay)")

static bool make_usable(CcdtgSettings *settings, GError **error)
{
    const double output = ccdtg_settings_get_number(settings, "output");
    CcdtgPlan plan;
    if (!ccdtg_plan(settings, &plan, error))
        return false;
    if (output == CCDTG_OUTPUT_TRUTH_LINEAR || output == CCDTG_OUTPUT_COMPOSITE)
        return error_combination(error,
                                 "V4L2 has no format for output=%s; use ccdtg capture or ccdtgsrc",
                                 output == CCDTG_OUTPUT_COMPOSITE ? "composite" : "truth-linear");
    if (output == CCDTG_OUTPUT_RAW && ccdtg_settings_get_number(settings, "webcam"))
        return error_combination(error,
                                 "a webcam has no format for output=raw; leave one of them out");
    ccdtg_settings_keep_family(settings, plan.format.sensor);
    return true;
}

CcdtgSettings *device_settings_read(const char *path, const char *key_file, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(CcdtgSettings) settings = key_file_read(key_file, folder, error);
    return settings && make_usable(settings, error) ? g_steal_pointer(&settings) : NULL;
}

/* The caller holds the shared lock. */
static GVariant *read_writes(const Shared *shared)
{
    g_autoptr(GBytes) bytes = shared_read_overrides(shared);
    return g_variant_ref_sink(g_variant_new_from_bytes(WRITES_TYPE, bytes, FALSE));
}

bool device_settings_catch_up(Shared *shared, CcdtgSettings *settings, uint32_t *revision,
                              DeviceState *state, GError **error)
{
    const uint32_t seen = *revision;
    *state = *shared_lock(shared);
    *revision = *shared->revision;
    g_autoptr(GVariant) writes = seen == *revision ? NULL : read_writes(shared);
    shared_unlock(shared);
    if (!writes)
        return true;

    GVariantIter each;
    uint32_t written = 0;
    const char *name = NULL;
    const char *value = NULL;
    bool good = true;
    g_variant_iter_init(&each, writes);
    while (g_variant_iter_next(&each, "(u&s^&ay)", &written, &name, &value))
        good &= written <= seen || ccdtg_settings_set(settings, name, value, good ? error : NULL);
    return make_usable(settings, good ? error : NULL) && good;
}

static bool has_name(const char *const *pairs, const char *name)
{
    while (*pairs && strcmp(*pairs, name) != 0)
        pairs += 2;
    return *pairs != NULL;
}

/* The caller holds the shared lock. */
static bool add_writes(Shared *shared, const char *const *pairs, GError **error)
{
    g_autoptr(GVariant) old = read_writes(shared);
    GVariantBuilder builder;
    GVariantIter each;
    uint32_t written = 0;
    const char *name = NULL;
    const char *value = NULL;
    g_variant_builder_init(&builder, WRITES_TYPE);
    g_variant_iter_init(&each, old);
    while (g_variant_iter_next(&each, "(u&s^&ay)", &written, &name, &value)) {
        if (!has_name(pairs, name))
            g_variant_builder_add(&builder, "(us^ay)", written, name, value);
    }
    for (; *pairs; pairs += 2)
        g_variant_builder_add(&builder, "(us^ay)", *shared->revision + 1, pairs[0], pairs[1]);
    g_autoptr(GVariant) writes = g_variant_ref_sink(g_variant_builder_end(&builder));
    g_autoptr(GBytes) bytes = g_variant_get_data_as_bytes(writes);
    if (!shared_write_overrides(shared, bytes))
        return error_value(error, "the settings take more than %d bytes", KEY_FILE_MOST_BYTES);
    ++*shared->revision;
    return true;
}

static CcdtgSettings *with_pairs(const CcdtgSettings *settings, const char *const *pairs,
                                 GError **error)
{
    g_autoptr(CcdtgSettings) changed = ccdtg_settings_copy(settings);
    for (; *pairs; pairs += 2) {
        if (!ccdtg_settings_set(changed, pairs[0], pairs[1], error))
            return NULL;
    }
    return make_usable(changed, error) ? g_steal_pointer(&changed) : NULL;
}

static bool same_layout(const CcdtgSettings *before, const DeviceState *old_state,
                        const CcdtgSettings *after, const DeviceState *new_state)
{
    const FormatEntry entries[] = {format_list_selected(before, old_state),
                                   format_list_selected(after, new_state)};
    const struct v4l2_pix_format a = format_list_pix_format(&entries[0]);
    const struct v4l2_pix_format b = format_list_pix_format(&entries[1]);
    return memcmp(&a, &b, sizeof a) == 0;
}

/* The caller holds the shared lock, whose state this is. */
static bool commit(Shared *shared, DeviceState *state, const CcdtgSettings *before,
                   const CcdtgSettings *after, const char *const *pairs, GError **error)
{
    DeviceState next = *state;
    if (has_name(pairs, "standard") || has_name(pairs, "sensor") ||
        has_name(pairs, "sensor-location"))
        next.standard = 0;
    if (!same_layout(before, state, after, &next) ||
        !same_layout(before, &(DeviceState){.standard = state->standard}, after,
                     &(DeviceState){.standard = next.standard})) {
        if (shared_claimed_by_others(shared, CLAIM_QUEUE))
            return error_combination(error, "that changes the size or kind of the frames, and a "
                                            "program has buffers for them; stop it first");
        next.fourcc = next.width = next.height = 0;
    }
    g_autoptr(CcdtgSettings) seen_before = ccdtg_settings_copy(before);
    control_table_apply(seen_before, state);
    g_autoptr(CcdtgSettings) seen_after = with_pairs(seen_before, pairs, error);
    if (!seen_after || !add_writes(shared, pairs, error))
        return false;
    control_table_follow(&next, after, seen_before, seen_after);
    *state = next;
    const bool sets_exposure =
        has_name(pairs, "gain") || has_name(pairs, "shutter") || has_name(pairs, "exposure-time");
    if (sets_exposure && ccdtg_settings_get_number(seen_after, "auto-exposure"))
        g_printerr(
            "ccdtg: warning: the gain and the shutter do nothing until auto-exposure=false\n");
    return true;
}

bool device_settings_change(Shared *shared, const char *path, const char *const *pairs,
                            GError **error)
{
    g_autoptr(CcdtgSettings) before = device_settings_read(path, shared->key_file, error);
    uint32_t revision = 0;
    bool is_stale = before != NULL;
    bool good = false;
    /* Reading a scene takes too long to do under the lock, so another change may get in first. */
    while (is_stale) {
        DeviceState seen;
        device_settings_catch_up(shared, before, &revision, &seen, NULL);
        g_autoptr(CcdtgSettings) after = with_pairs(before, pairs, error);
        g_autoptr(CcdtgCamera) camera = after ? ccdtg_camera_new(after, error) : NULL;
        if (!camera)
            return false;
        DeviceState *state = shared_lock(shared);
        is_stale = revision != *shared->revision;
        good = !is_stale && commit(shared, state, before, after, pairs, error);
        shared_unlock(shared);
    }
    futex_bump(shared->changes);
    return good;
}
