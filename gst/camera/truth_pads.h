/* The request pads "truth" and "truth-linear". Each carries that output of the same frames as the
 * element's source pad, with the same times and events, and from the same thread. */
#pragma once

#include "gst/output/buffer_writer.h"

enum { TRUTH_PADS = 2 };

typedef struct {
    GstPad *pad; /* NULL until it is requested; under the element's object lock */
    /* For the streaming thread. */
    OutputFormat negotiated;
    BufferWriter writer;
} TruthPad;

typedef struct {
    GstPad *main;
    TruthPad at[TRUTH_PADS];
} TruthPads;

/* A frame of the source pad, to be given as truth too. */
typedef struct {
    const OutputFormat *output_format;
    GstBuffer *buffer; /* its first, which is about to leave */
    GstClockTime duration;
    guint64 sequence;
    ImageReader read_image;
    void *source;
} TruthFrame;

void truth_pads_add_templates(GstElementClass *klass);
void truth_pads_init(TruthPads *pads, GstPad *main);
void truth_pads_stop(TruthPads *pads);

/* NULL if that pad has been requested already. */
GstPad *truth_pads_request(TruthPads *pads, GstPadTemplate *template);
void truth_pads_release(TruthPads *pads, GstPad *pad);

/* Whether the stream that reaches this pad comes from one of ours. */
bool truth_pads_feed(GstPad *pad);

/* A pad that is not linked, or whose branch has ended, does not stop the others. */
GstFlowReturn truth_pads_push(TruthPads *pads, const TruthFrame *frame, GError **error);
