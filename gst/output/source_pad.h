/* The source pad of an element whose output caps do not follow from its input caps. */
#pragma once

#include "gst/output/buffer_writer.h"

typedef struct {
    GstPad *sink;
    GstPad *source;
    GstBufferPool *pool;
} Outlet;

void outlet_add_templates(GstElementClass *klass, GstCaps *sink_caps, GstCaps *source_caps);
void outlet_init(Outlet *outlet, GstElement *element);
void outlet_stop(Outlet *outlet);

/* Sends the caps and the events that waited for them, and agrees on a pool. */
bool outlet_set_caps(Outlet *outlet, GstCaps *caps, const Writer *writer);

/* Forwards an event from the sink pad, unless it has to wait for the caps. */
gboolean outlet_forward(const Outlet *outlet, GstEvent *event);

/* After negotiation failed. It leaves the pad to try again. */
GstFlowReturn outlet_refusal(const Outlet *outlet);
