#include "sensor/shading_map.h"

#include "image/read/image_file.h"

/* Cells this coarse average a flat frame's mosaic and its noise away. */
enum { MOST_CELLS = 64, LONGEST_SIDE = 16384, LARGEST_MOSAIC = 4 };

static double sample_at(const Raster *raster, ptrdiff_t index)
{
    if (raster->type == SAMPLES_FLOAT)
        return MAX(((const float *)raster->samples)[index], 0);
    return raster->type == SAMPLES_U8 ? ((const uint8_t *)raster->samples)[index]
                                      : ((const uint16_t *)raster->samples)[index];
}

/* A cell starts with a whole mosaic, if the picture is large enough to have one. */
static int32_t cell_start(int32_t cell, int32_t cells, int32_t pixels)
{
    const int32_t step = pixels >= LARGEST_MOSAIC * cells ? LARGEST_MOSAIC : 1;
    return pixels / step * cell / cells * step;
}

static float mean_of_cell(const Raster *raster, const ShadingMap *map, int32_t column, int32_t row)
{
    const RasterLayout layout = raster_layout(raster);
    double sum = 0;
    double count = 0;
    for (int32_t y = cell_start(row, map->height, layout.height);
         y < cell_start(row + 1, map->height, layout.height); y++) {
        for (int32_t x = cell_start(column, map->width, layout.width);
             x < cell_start(column + 1, map->width, layout.width); x++) {
            for (int32_t i = 0; i < (int32_t)raster->model; i++)
                sum += sample_at(raster, layout.origin + x * layout.x_step + y * layout.y_step + i);
            count++;
        }
    }
    return (float)(sum / count);
}

ShadingMap *shading_map_read(const char *path, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return RASTER_FAIL_NULL(error, "the shading map \"%s\" is not a regular file", name);
    g_autoptr(Raster) raster = image_file_read(path, LONGEST_SIDE, error);
    if (!raster)
        return NULL;
    const int32_t width = MIN(raster_layout(raster).width, MOST_CELLS);
    const int32_t height = MIN(raster_layout(raster).height, MOST_CELLS);
    g_autofree ShadingMap *map = g_malloc(sizeof *map + sizeof(float) * width * height);
    *map = (ShadingMap){width, height};
    float peak = 0;
    for (int32_t i = 0; i < width * height; i++) {
        map->cells[i] = mean_of_cell(raster, map, i % width, i / width);
        peak = MAX(peak, map->cells[i]);
    }
    if (peak == 0)
        return RASTER_FAIL_NULL(error, "the shading map \"%s\" is black all over", name);
    for (int32_t i = 0; i < width * height; i++)
        map->cells[i] /= peak;
    return g_steal_pointer(&map);
}

typedef struct {
    int32_t before, after;
    float share; /* of the one after */
} Between;

/* Cells are joined by straight lines, which run on to the edge. */
static Between between_cells(int32_t pixel, int32_t pixels, int32_t cells)
{
    const float place = ((float)pixel + 0.5F) * (float)cells / (float)pixels - 0.5F;
    const int32_t before = CLAMP((int32_t)place, 0, MAX(cells - 2, 0));
    return (Between){before, MIN(before + 1, cells - 1), place - (float)before};
}

void shading_map_apply(const ShadingMap *map, int32_t width, int32_t height, int32_t y,
                       int32_t first, float *values, int32_t count)
{
    const Between down = between_cells(y, height, map->height);
    const float *upper = map->cells + (ptrdiff_t)down.before * map->width;
    const float *lower = map->cells + (ptrdiff_t)down.after * map->width;
    float line[MOST_CELLS] = {0};
    for (int32_t i = 0; i < map->width; i++)
        line[i] = upper[i] + down.share * (lower[i] - upper[i]);
    for (int32_t x = 0; x < count; x++) {
        const Between across = between_cells(first + x, width, map->width);
        const float gain =
            line[across.before] + across.share * (line[across.after] - line[across.before]);
        values[x] *= CLAMP(gain, 0, 1);
    }
}
