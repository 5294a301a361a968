/* The buffer pool for a writer's frames. */
#pragma once

#include "gst/output/buffer_writer.h"

/* Leaves a configured pool first in an allocation query that downstream has answered. */
bool allocation_decide(const BufferWriter *writer, GstQuery *query);
