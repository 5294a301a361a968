#include "gst/output/allocation.h"

static bool configure_pool(const BufferWriter *writer, GstBufferPool *pool, GstQuery *query,
                           guint *size, guint least, guint most)
{
    GstCaps *caps = NULL;
    gst_query_parse_allocation(query, &caps, NULL);
    GstStructure *config = gst_buffer_pool_get_config(pool);
    gst_buffer_pool_config_set_params(config, caps, *size, least, most);
    if (gst_query_get_n_allocation_params(query) > 0) {
        g_autoptr(GstAllocator) allocator = NULL;
        GstAllocationParams params;
        gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
        /* An allocator with a custom way of making memory works only in its own pool. */
        if (allocator && GST_OBJECT_FLAG_IS_SET(allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
            gst_clear_object(&allocator);
        gst_buffer_pool_config_set_allocator(config, allocator, &params);
    }
    if (!writer->bayer && gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL))
        gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    if (!gst_buffer_pool_set_config(pool, config)) {
        /* A pool that refuses a configuration proposes another, which may be good enough. */
        config = gst_buffer_pool_get_config(pool);
        if (!gst_buffer_pool_config_validate_params(config, caps, *size, least, most)) {
            gst_structure_free(config);
            return false;
        }
        if (!gst_buffer_pool_set_config(pool, config))
            return false;
    }

    /* A pool may pad its buffers. */
    config = gst_buffer_pool_get_config(pool);
    gst_buffer_pool_config_get_params(config, NULL, size, NULL, NULL);
    gst_structure_free(config);
    return true;
}

bool allocation_decide(const BufferWriter *writer, GstQuery *query)
{
    GstBufferPool *pool = NULL;
    guint size = 0;
    guint least = 0;
    guint most = 0;
    const bool proposed = gst_query_get_n_allocation_pools(query) > 0;
    if (proposed)
        gst_query_parse_nth_allocation_pool(query, 0, &pool, &size, &least, &most);
    size = MAX(size, (guint)writer->info.size);

    bool configured =
        pool && !writer->bayer && configure_pool(writer, pool, query, &size, least, most);
    if (!configured) {
        gst_clear_object(&pool);
        pool = writer->bayer ? gst_buffer_pool_new() : gst_video_buffer_pool_new();
        size = (guint)writer->info.size;
        configured = configure_pool(writer, pool, query, &size, least, most);
    }
    if (proposed)
        gst_query_set_nth_allocation_pool(query, 0, pool, size, least, most);
    else
        gst_query_add_allocation_pool(query, pool, size, least, most);
    gst_object_unref(pool);
    return configured;
}
