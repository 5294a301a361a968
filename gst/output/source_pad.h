/* The source pad of an element whose output caps do not follow from its input caps. */
#pragma once

#include "gst/output/buffer_writer.h"

typedef struct {
    GstPad *sink;
    GstPad *source;
    GstBufferPool *pool;
} SourcePad;

void source_pad_add_templates(GstElementClass *klass, GstCaps *sink_caps, GstCaps *source_caps);
void source_pad_init(SourcePad *pads, GstElement *element);
void source_pad_stop(SourcePad *pads);

/* Sends the caps and the events that waited for them, and agrees on a pool. */
bool source_pad_set_caps(SourcePad *pads, GstCaps *caps, const BufferWriter *writer);

/* Forwards an event from the sink pad, unless it has to wait for the caps. */
gboolean source_pad_forward(const SourcePad *pads, GstEvent *event);

/* The flow to return after a failed negotiation. It marks the pad to negotiate again. */
GstFlowReturn source_pad_refusal(const SourcePad *pads);
