/* Pipelines for tests: an element named "camera" at the start, and an appsink at the end. */
#pragma once

#include <gst/app/gstappsink.h>
#include <gst/video/video.h>

#include "tests/support/suite.h"

typedef struct {
    GstElement *pipeline;
    GstElement *camera;
    GstElement *sink;
} Pipeline;

/* "name=camera" is the description's own affair; the appsink is added. */
Pipeline *pipeline_new(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Plays "ccdtgsrc name=camera" and what follows. */
Pipeline *play(const char *format, ...) G_GNUC_PRINTF(1, 2);
void pipeline_free(Pipeline *pipeline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pipeline, pipeline_free)

void set(const Pipeline *pipeline, const char *property, const char *value);

/* It fails the test if none comes. */
GstSample *pull(const Pipeline *pipeline);
/* Skips to a frame whose meta has that value. */
GstSample *pull_until(const Pipeline *pipeline, const char *fact, const char *value);

const GstStructure *meta_of(GstSample *sample);
/* These texts need no freeing. */
const char *fact_text(GstSample *sample, const char *name);
double fact_number(GstSample *sample, const char *name);
const char *caps_text(GstSample *sample);
const char *checksum(GstSample *sample);

/* The text of the next warning that is on the bus, or NULL. */
const char *next_warning(const Pipeline *pipeline);
