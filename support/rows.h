/* Rows of floats, padded so that each starts on a cache line and vector loops need no tail. */
#pragma once

#include <glib.h>
#include <stdint.h>

enum { ROW_ALIGNMENT = 16 };

typedef struct {
    int32_t x, y, width, height;
} Rectangle;

static inline int32_t rows_stride(int32_t width)
{
    return (width + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT * ROW_ALIGNMENT;
}

static inline size_t rows_bytes(int32_t rows, int32_t stride)
{
    return (size_t)rows * (size_t)stride * sizeof(float);
}

/* Zeroed, and aligned as a row is. Free with g_aligned_free. */
void *rows_allocate(size_t bytes);

static inline float *rows_new(int32_t rows, int32_t stride)
{
    return rows_allocate(rows_bytes(rows, stride));
}

/* rows += share * (others - rows) */
static inline void rows_blend(float *restrict rows, const float *others, float share, int32_t count,
                              int32_t stride)
{
    for (size_t i = 0; i < (size_t)count * (size_t)stride; i++)
        rows[i] += share * (others[i] - rows[i]);
}

/* Eight partial sums let the compiler use vectors, and are the same on every CPU. */
static inline double rows_sum(const float *row, int32_t count)
{
    enum { PARTS = 8 };
    float parts[PARTS] = {0};
    int32_t x = 0;
    for (; x + PARTS <= count; x += PARTS) {
        for (int32_t i = 0; i < PARTS; i++)
            parts[i] += row[x + i];
    }
    double sum = 0;
    for (int32_t i = 0; i < PARTS; i++)
        sum += parts[i] + (x + i < count ? row[x + i] : 0);
    return sum;
}

/* Makes the row's start the sums of each `group` in turn. */
static inline void rows_sum_neighbours(float *row, int32_t count, int32_t group)
{
    for (int32_t x = 0; x < count / group; x++) {
        float sum = 0;
        for (int32_t i = x * group; i < (x + 1) * group; i++)
            sum += row[i];
        row[x] = sum;
    }
}

#define ROW(rows, index, stride) ((rows) + (ptrdiff_t)(index) * (stride))
