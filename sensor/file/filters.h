/* A sensor file's colour filters: its mosaic, and its spectral curves if it has any. */
#pragma once

#include "sensor/catalogue.h"
#include "sensor/file/entries.h"

typedef struct {
    ColourFilters filters; /* it may point to the curves, so it must stay where it is */
    Spectrum curves[MOST_FILTERS];
} OwnFilters;

bool filters_read(OwnFilters *own, const Entries *entries, const ColourFilters *base);
