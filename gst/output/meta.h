/* A frame's facts as the GstCustomMeta named CcdtgMeta. */
#pragma once

#include <gst/gst.h>

#include "ccdtg.h"

#define META_NAME "CcdtgMeta"

void meta_register(void);

/* Replaces any that the buffer has, and returns the meta's own structure. */
const GstStructure *meta_attach(GstBuffer *buffer, const CcdtgFacts *facts);

/* These two add to the meta that the buffer has. The second takes the extra facts of another
 * buffer, if that has a meta. */
void meta_add_extra(GstBuffer *buffer, const CcdtgExtraFacts *facts);
void meta_copy_extra(GstBuffer *to, GstBuffer *from);

bool meta_has(GstBuffer *buffer, const char *name);

/* False if the buffer has none, or one that lacks a fact. */
bool meta_read(GstBuffer *buffer, CcdtgFacts *facts);

/* Copies the metas that still hold for a picture made of `from`, such as timecodes. Those that name
 * places in the picture hold only if it has the `same_size`. */
void meta_copy_others(GstBuffer *to, GstBuffer *from, bool same_size);
