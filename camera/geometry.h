/* The shape of a scan's frames, and which rows of the sensor their lines are meant to hold. */
#pragma once

#include "camera/settings/settings.h"
#include "core/board/board.h"

typedef struct {
    int32_t count;
    int32_t rows[2];
} LineRows;

CcdtgFormat geometry_format(const SensorPart *part, Scan scan, ClockRate rate);

/* The shift that puts an AF band in the middle. It is even, which keeps the Bayer order. */
int32_t geometry_centred_af_shift(const SensorPart *part, Scan scan);

/* Rows beyond the array's end continue its pattern. */
LineRows geometry_line_rows(const CcdtgFormat *format, int32_t y);

/* Optical black that no light reaches. The lines may be none. */
CcdtgRectangle geometry_ob_columns(const CcdtgFormat *format);
CcdtgRectangle geometry_ob_lines(const CcdtgFormat *format);
