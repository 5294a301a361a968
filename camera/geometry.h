/* The size, rate and mosaic of each mode's frames, and which rows of the sensor each line holds. */
#pragma once

#include "composite/standard.h"
#include "core/board/board.h"
#include "sensor/catalogue.h"

/* The one or two rows whose charge makes a line. */
typedef struct {
    int32_t count;
    int32_t rows[4];
} LineRows;

CcdtgFormat geometry_format(const SensorPart *part, Scan scan, ClockRate rate);

/* The shift that puts an AF band in the middle. It is even, which keeps the Bayer order. */
int32_t geometry_centred_af_shift(const SensorPart *part, Scan scan);

/* Rows beyond the array's end continue its pattern. */
LineRows geometry_line_rows(const CcdtgFormat *format, int32_t y);

/* From the first sample of the total area. */
Mosaic geometry_mosaic(const CcdtgFormat *format);

/* The optical black: photosites that are covered. Some modes read no such lines. */
CcdtgRectangle geometry_ob_columns(const CcdtgFormat *format);
CcdtgRectangle geometry_ob_lines(const CcdtgFormat *format);

/* The picture area, in the array's columns and rows. */
CcdtgRectangle geometry_picture_photosites(const SensorArray *array);

/* 1 unless a progressive sensor adds that many photosites each way. */
int32_t geometry_binning(const CcdtgFormat *format);
/* The array's row in the first line of a partial scan, or else -1. */
int32_t geometry_first_row(const CcdtgFormat *format);

/* How many photosites a sample adds up, and how many of each filter for that of the total area. */
int32_t geometry_sample_photosites(const CcdtgFormat *format);
void geometry_sample_filters(const CcdtgFormat *format, int32_t x, int32_t y,
                             int32_t counts[MOST_FILTERS]);

/* Whether the samples have too few of the colours to make a colour picture. */
bool geometry_is_grey(const CcdtgFormat *format);

const CompositeStandard *geometry_composite(const CcdtgFormat *format);
