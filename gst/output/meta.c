#include "gst/output/meta.h"

#include <gst/video/video.h>

void meta_register(void)
{
    /* The meta has no tags, since bayer2rgb drops every meta that has one. */
    static const gchar *no_tags[] = {NULL};
    if (!gst_meta_get_info(META_NAME))
        gst_meta_register_custom(META_NAME, no_tags, NULL, NULL, NULL);
}

static GType type_of(CcdtgFactType type)
{
    const GType types[] = {
        [CCDTG_FACT_BOOLEAN] = G_TYPE_BOOLEAN, [CCDTG_FACT_INT] = G_TYPE_INT,
        [CCDTG_FACT_UINT] = G_TYPE_UINT,       [CCDTG_FACT_INT64] = G_TYPE_INT64,
        [CCDTG_FACT_UINT64] = G_TYPE_UINT64,   [CCDTG_FACT_DOUBLE] = G_TYPE_DOUBLE,
        [CCDTG_FACT_DOUBLES] = GST_TYPE_ARRAY, [CCDTG_FACT_TEXT] = G_TYPE_STRING,
    };
    return types[type];
}

static void append_doubles(GValue *array, const double *doubles, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        GValue element = G_VALUE_INIT;
        g_value_set_double(g_value_init(&element, G_TYPE_DOUBLE), doubles[i]);
        gst_value_array_append_and_take_value(array, &element);
    }
}

static void fact_to_value(const CcdtgFactInfo *info, const void *fact, GValue *value)
{
    g_value_init(value, type_of(info->type));
    switch (info->type) {
    case CCDTG_FACT_BOOLEAN:
        g_value_set_boolean(value, *(const bool *)fact);
        break;
    case CCDTG_FACT_INT:
        g_value_set_int(value, *(const int32_t *)fact);
        break;
    case CCDTG_FACT_UINT:
        g_value_set_uint(value, *(const uint32_t *)fact);
        break;
    case CCDTG_FACT_INT64:
        g_value_set_int64(value, *(const int64_t *)fact);
        break;
    case CCDTG_FACT_UINT64:
        g_value_set_uint64(value, *(const uint64_t *)fact);
        break;
    case CCDTG_FACT_DOUBLE:
        g_value_set_double(value, *(const double *)fact);
        break;
    case CCDTG_FACT_TEXT:
        g_value_set_string(value, fact);
        break;
    case CCDTG_FACT_DOUBLES:
        append_doubles(value, fact, info->bytes / sizeof(double));
        break;
    }
}

const GstStructure *meta_attach(GstBuffer *buffer, const CcdtgFacts *facts)
{
    GstCustomMeta *meta = gst_buffer_get_custom_meta(buffer, META_NAME);
    if (!meta)
        meta = gst_buffer_add_custom_meta(buffer, META_NAME);
    GstStructure *structure = gst_custom_meta_get_structure(meta);
    gst_structure_remove_all_fields(structure);

    for (size_t i = 0; ccdtg_fact_at(i); i++) {
        const CcdtgFactInfo *info = ccdtg_fact_at(i);
        if (info->fields > facts->fields)
            continue;
        GValue value = G_VALUE_INIT;
        fact_to_value(info, (const char *)facts + info->offset, &value);
        gst_structure_take_value(structure, info->name, &value);
    }
    return structure;
}

static GstStructure *structure_of(GstBuffer *buffer)
{
    GstCustomMeta *meta = gst_buffer_get_custom_meta(buffer, META_NAME);
    return meta ? gst_custom_meta_get_structure(meta) : NULL;
}

bool meta_has(GstBuffer *buffer, const char *name)
{
    return structure_of(buffer) && gst_structure_has_field(structure_of(buffer), name);
}

void meta_add_extra(GstBuffer *buffer, const CcdtgExtraFacts *facts)
{
    GstStructure *structure = structure_of(buffer);
    const char *name = NULL;
    for (size_t i = 0; (name = ccdtg_extra_facts_name(facts, i)); i++) {
        size_t count = 0;
        const double *numbers = ccdtg_extra_facts_numbers(facts, name, &count);
        GValue value = G_VALUE_INIT;
        if (!numbers)
            g_value_set_string(g_value_init(&value, G_TYPE_STRING),
                               ccdtg_extra_facts_text(facts, name));
        else if (count == 1)
            g_value_set_double(g_value_init(&value, G_TYPE_DOUBLE), *numbers);
        else
            append_doubles(g_value_init(&value, GST_TYPE_ARRAY), numbers, count);
        gst_structure_take_value(structure, name, &value);
    }
}

static bool is_extra(const char *name)
{
    size_t i = 0;
    while (ccdtg_fact_at(i) && !g_str_equal(ccdtg_fact_at(i)->name, name))
        i++;
    return !ccdtg_fact_at(i);
}

void meta_copy_extra(GstBuffer *to, GstBuffer *from)
{
    const GstStructure *source = structure_of(from);
    for (guint i = 0; source && i < (guint)gst_structure_n_fields(source); i++) {
        const char *name = gst_structure_nth_field_name(source, i);
        if (is_extra(name))
            gst_structure_set_value(structure_of(to), name, gst_structure_get_value(source, name));
    }
}

static bool doubles_from_value(const GValue *value, double *doubles, size_t count)
{
    if (gst_value_array_get_size(value) != count)
        return false;
    for (guint i = 0; i < count; i++) {
        const GValue *element = gst_value_array_get_value(value, i);
        if (!G_VALUE_HOLDS_DOUBLE(element))
            return false;
        doubles[i] = g_value_get_double(element);
    }
    return true;
}

static bool fact_from_structure(const CcdtgFactInfo *info, const GstStructure *structure,
                                void *fact)
{
    const GValue *value = gst_structure_get_value(structure, info->name);
    if (!value || G_VALUE_TYPE(value) != type_of(info->type))
        return false;
    if (info->type == CCDTG_FACT_DOUBLES)
        return doubles_from_value(value, fact, info->bytes / sizeof(double));
    if (info->type == CCDTG_FACT_TEXT)
        return g_value_get_string(value) &&
               g_strlcpy(fact, g_value_get_string(value), info->bytes) < info->bytes;
    if (info->type != CCDTG_FACT_BOOLEAN)
        return gst_structure_get(structure, info->name, type_of(info->type), fact, NULL);
    *(bool *)fact = g_value_get_boolean(value);
    return true;
}

bool meta_read(GstBuffer *buffer, CcdtgFacts *facts)
{
    const GstStructure *structure = structure_of(buffer);
    if (!structure)
        return false;
    *facts = (CcdtgFacts){.fields = 1};
    for (size_t i = 0; ccdtg_fact_at(i); i++) {
        const CcdtgFactInfo *info = ccdtg_fact_at(i);
        if (info->fields <= facts->fields &&
            !fact_from_structure(info, structure, (char *)facts + info->offset))
            return false;
    }
    return true;
}

static bool still_holds(const GstMetaInfo *info, bool same_size)
{
    for (const char *const *tag = gst_meta_api_type_get_tags(info->api); tag && *tag; tag++) {
        if (!g_str_equal(*tag, GST_META_TAG_VIDEO_STR) &&
            !g_str_equal(*tag, GST_META_TAG_VIDEO_ORIENTATION_STR) &&
            !(same_size && g_str_equal(*tag, GST_META_TAG_VIDEO_SIZE_STR)))
            return false;
    }
    return info->transform_func && info != gst_meta_get_info(META_NAME);
}

void meta_copy_others(GstBuffer *to, GstBuffer *from, bool same_size)
{
    gpointer state = NULL;
    for (GstMeta *meta = NULL; (meta = gst_buffer_iterate_meta(from, &state));) {
        GstMetaTransformCopy whole = {FALSE, 0, (gsize)-1};
        if (still_holds(meta->info, same_size))
            meta->info->transform_func(to, meta, from, _gst_meta_transform_copy, &whole);
    }
}
