/* The measurements, one for each kind of chart. Each fails, with the cause, if the picture does not
 * show its chart. */
#pragma once

#include "analysis/quality/figures.h"
#include "analysis/quality/subject.h"
#include "support/error.h"

enum { CHART_COLUMNS = 6, CHART_ROWS = 4, MOST_STEPS = 64 };

typedef bool Method(const Subject *subject, Findings *findings, GError **error);

Method edge_measure, chart_measure, steps_measure, zone_plate_measure, flat_measure,
    highlight_measure, grid_measure, dead_leaves_measure;
