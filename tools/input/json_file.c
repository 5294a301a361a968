#include "tools/input/json_file.h"

#include <math.h>
#include <string.h>

#include "support/text_file.h"

enum { MOST_BYTES = 16 * 1000 * 1000, MOST_REGIONS = 256, LONGEST_SIDE = 100000 };

JsonObject *json_file_read(const char *path, GError **error)
{
    g_autofree char *text = text_file_read(path, MOST_BYTES, error);
    g_auto(GStrv) lines = text ? text_file_lines(text, error) : NULL;
    if (!lines)
        return NULL;
    g_autofree char *plain = g_strjoinv("\n", lines);
    g_autoptr(JsonParser) parser = json_parser_new();
    g_autoptr(GError) fault = NULL;
    if (!json_parser_load_from_data(parser, plain, -1, &fault)) {
        error_file(error, "it is not JSON: %s", fault->message);
        return NULL;
    }
    JsonNode *root = json_parser_get_root(parser);
    if (root && JSON_NODE_HOLDS_OBJECT(root))
        return json_node_dup_object(root);
    error_file(error, "it holds no JSON object");
    return NULL;
}

static JsonNode *member_of(JsonObject *object, const char *name)
{
    return object ? json_object_get_member(object, name) : NULL;
}

static bool holds(JsonNode *node, GType type)
{
    return node && json_node_get_value_type(node) == type;
}

static double number_of(JsonNode *node)
{
    return holds(node, G_TYPE_DOUBLE) || holds(node, G_TYPE_INT64) ? json_node_get_double(node)
                                                                   : NAN;
}

const char *json_file_text(JsonObject *object, const char *name)
{
    JsonNode *node = member_of(object, name);
    return holds(node, G_TYPE_STRING) ? json_node_get_string(node) : NULL;
}

double json_file_number(JsonObject *object, const char *name)
{
    return number_of(member_of(object, name));
}

JsonObject *json_file_object(JsonObject *object, const char *name)
{
    JsonNode *node = member_of(object, name);
    return holds(node, JSON_TYPE_OBJECT) ? json_node_get_object(node) : NULL;
}

static bool read_number(JsonObject *object, const char *prefix, const char *name, double least,
                        double *number, GError **error)
{
    g_autofree char *key = g_strconcat(prefix, name, NULL);
    *number = json_file_number(object, key);
    return (*number >= least && *number <= LONGEST_SIDE) ||
           error_file(error, "\"%s\" must be a number from %g to %d", key, least, LONGEST_SIDE);
}

static bool read_area(JsonObject *facts, const char *prefix, CcdtgRectangle *area, GError **error)
{
    double numbers[4] = {0};
    const bool good = (!*prefix || (read_number(facts, prefix, "x", 0, &numbers[0], error) &&
                                    read_number(facts, prefix, "y", 0, &numbers[1], error))) &&
                      read_number(facts, prefix, "width", 1, &numbers[2], error) &&
                      read_number(facts, prefix, "height", 1, &numbers[3], error);
    if (good)
        *area = (CcdtgRectangle){(int32_t)numbers[0], (int32_t)numbers[1], (int32_t)numbers[2],
                                 (int32_t)numbers[3]};
    return good;
}

static bool read_region(JsonNode *node, CcdtgRegion *region, GError **error)
{
    JsonObject *object = holds(node, JSON_TYPE_OBJECT) ? json_node_get_object(node) : NULL;
    *region = (CcdtgRegion){.kind = json_file_text(object, "kind"),
                            .name = json_file_text(object, "name")};
    JsonNode *reference = member_of(object, "reference");
    JsonArray *colour = holds(reference, JSON_TYPE_ARRAY) ? json_node_get_array(reference) : NULL;
    bool good = region->kind && region->name && colour && json_array_get_length(colour) == 3;
    for (guint i = 0; good && i < 3; i++) {
        region->reference[i] = number_of(json_array_get_element(colour, i));
        good = isfinite(region->reference[i]);
    }
    if (!good)
        return error_file(error, "a region needs a kind, a name, and a reference of three numbers");
    const Kind *kind = kinds_find(region->kind, error);
    if (!kind)
        return false;
    region->kind = kind->name;
    /* Rounding can put a region that fills the frame just outside it. */
    return read_number(object, "", "x", -1, &region->x, error) &&
           read_number(object, "", "y", -1, &region->y, error) &&
           read_number(object, "", "width", 1, &region->width, error) &&
           read_number(object, "", "height", 1, &region->height, error);
}

bool json_file_layout(JsonObject *facts, FrameLayout *layout, GError **error)
{
    const double distortion = json_file_number(facts, "distortion");
    *layout = (FrameLayout){
        .sensor = json_file_text(facts, "sensor"),
        .mode = json_file_text(facts, "mode"),
        .standard = json_file_text(facts, "standard"),
        .distortion_percent = fabs(distortion) < 50 ? distortion : 0,
        .regions = g_array_new(FALSE, FALSE, sizeof(CcdtgRegion)),
        .sensor_location = json_file_text(facts, "sensor-location"),
        .binning = fmax(json_file_number(facts, "binning"), 1),
        .partial_scan_start = fmax(json_file_number(facts, "partial-scan-start"), 0),
        .partial_scan_height = fmax(json_file_number(facts, "partial-scan-height"), 0)};
    JsonNode *regions = member_of(facts, "regions");
    if (!layout->sensor || !layout->mode || !layout->standard)
        return error_file(error,
                          "it is not the facts of a capture, which name a sensor and a mode");
    if (!holds(regions, JSON_TYPE_ARRAY))
        return error_file(error,
                          "it lists no regions, like those of a blind bench and of version 1.0.0; "
                          "capture the frame again, or give --region");
    JsonArray *list = json_node_get_array(regions);
    if (json_array_get_length(list) > MOST_REGIONS)
        return error_file(error, "it may list %d regions at most", MOST_REGIONS);
    g_array_set_size(layout->regions, json_array_get_length(list));
    for (guint i = 0; i < layout->regions->len; i++) {
        if (!read_region(json_array_get_element(list, i),
                         &g_array_index(layout->regions, CcdtgRegion, i), error))
            return false;
    }
    return read_area(facts, "", &layout->total, error) &&
           read_area(facts, "effective-", &layout->effective, error) &&
           read_area(facts, "picture-", &layout->picture, error) &&
           read_number(facts, "", "pixel-aspect", 0.01, &layout->pixel_aspect, error);
}

/* Whether it is the undeveloped frame itself. An ISP's picture has colour, unless its sensor has
 * none. */
static bool is_raw_mosaic(const Rgb16 *picture, JsonObject *facts, const FrameLayout *layout)
{
    const char *cfa = json_file_text(facts, "cfa");
    if (!(json_file_number(facts, "millivolts-per-code") > 0) || !cfa || !strchr(cfa, '/') ||
        picture->width != layout->total.width || picture->height != layout->total.height)
        return false;
    const uint16_t *row = rgb16_pixel(picture, 0, picture->height / 2);
    int32_t x = 0;
    while (x < picture->width && row[3 * x] == row[3 * x + 2])
        x++;
    return x == picture->width;
}

bool json_file_check_developed(JsonObject *facts, const FrameLayout *layout, const Rgb16 *picture,
                               GError **error)
{
    return !is_raw_mosaic(picture, facts, layout) ||
           error_value(
               error,
               "the picture is a raw mosaic; develop it, or capture with --output processed");
}
