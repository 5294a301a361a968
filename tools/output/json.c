#include "tools/output/json.h"

#include <math.h>
#include <stdio.h>

char *json_text(JsonObject *object, bool pretty)
{
    g_autoptr(JsonNode) root = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(root, object);
    g_autofree char *text = json_to_string(root, pretty);
    return g_strconcat(text, pretty ? "\n" : "", NULL);
}

void json_print(JsonObject *object)
{
    g_autofree char *text = json_text(object, true);
    fputs(text, stdout);
}

static JsonArray *array_of(const double *numbers, size_t count)
{
    JsonArray *array = json_array_new();
    for (size_t i = 0; i < count; i++)
        json_array_add_double_element(array, numbers[i]);
    return array;
}

static void add_fact(JsonObject *object, const CcdtgFactInfo *info, const void *fact)
{
    switch (info->type) {
    case CCDTG_FACT_BOOLEAN:
        json_object_set_boolean_member(object, info->name, *(const bool *)fact);
        break;
    case CCDTG_FACT_INT:
        json_object_set_int_member(object, info->name, *(const int32_t *)fact);
        break;
    case CCDTG_FACT_UINT:
        json_object_set_int_member(object, info->name, *(const uint32_t *)fact);
        break;
    case CCDTG_FACT_INT64:
    case CCDTG_FACT_UINT64:
        json_object_set_int_member(object, info->name, *(const int64_t *)fact);
        break;
    case CCDTG_FACT_DOUBLE:
        json_object_set_double_member(object, info->name, *(const double *)fact);
        break;
    case CCDTG_FACT_DOUBLES:
        json_object_set_array_member(object, info->name,
                                     array_of(fact, info->bytes / sizeof(double)));
        break;
    case CCDTG_FACT_TEXT:
        json_object_set_string_member(object, info->name, fact);
        break;
    }
}

JsonObject *json_of_facts(const CcdtgFacts *facts, const CcdtgExtraFacts *extra)
{
    JsonObject *object = json_object_new();
    for (size_t i = 0; ccdtg_fact_at(i); i++) {
        const CcdtgFactInfo *info = ccdtg_fact_at(i);
        if (info->fields <= facts->fields)
            add_fact(object, info, (const char *)facts + info->offset);
    }
    const char *name = NULL;
    for (size_t i = 0; (name = ccdtg_extra_facts_name(extra, i)); i++) {
        size_t count = 0;
        const double *numbers = ccdtg_extra_facts_numbers(extra, name, &count);
        if (!numbers)
            json_object_set_string_member(object, name, ccdtg_extra_facts_text(extra, name));
        else if (count == 1)
            json_object_set_double_member(object, name, *numbers);
        else
            json_object_set_array_member(object, name, array_of(numbers, count));
    }
    return object;
}

/* More digits would only be the noise of the arithmetic. */
static double rounded(double number, double per_unit)
{
    return round(number * per_unit) / per_unit;
}

void json_add_layout(JsonObject *object, const CcdtgCamera *camera, const CcdtgFormat *format,
                     CcdtgOutput output, CcdtgArea area)
{
    g_autoptr(GArray) regions = ccdtg_camera_regions(camera, output, area);
    json_add_regions(object, regions, format);
}

void json_add_regions(JsonObject *object, const GArray *regions, const CcdtgFormat *format)
{
    JsonArray *list = json_array_new();
    for (guint i = 0; i < regions->len; i++) {
        const CcdtgRegion *region = &g_array_index(regions, CcdtgRegion, i);
        JsonObject *member = json_object_new();
        json_object_set_string_member(member, "kind", region->kind);
        json_object_set_string_member(member, "name", region->name);
        json_object_set_double_member(member, "x", rounded(region->x, 64));
        json_object_set_double_member(member, "y", rounded(region->y, 64));
        json_object_set_double_member(member, "width", rounded(region->width, 64));
        json_object_set_double_member(member, "height", rounded(region->height, 64));
        json_object_set_array_member(member, "reference", array_of(region->reference, 3));
        json_array_add_object_element(list, member);
    }
    json_object_set_double_member(object, "pixel-aspect",
                                  (double)format->pixel_aspect.numerator /
                                      format->pixel_aspect.denominator);
    json_object_set_array_member(object, "regions", list);
}

void json_set_number(JsonObject *object, const char *name, double number)
{
    if (isfinite(number))
        json_object_set_double_member(object, name, number);
    else
        json_object_set_null_member(object, name);
}

void json_add_figures(JsonObject *object, const Findings *findings)
{
    const Figure *figure = NULL;
    for (size_t i = 0; (figure = findings_at(findings, i)); i++)
        json_set_number(object, figure->key, figure->value);
    if (findings->has_matrix)
        json_object_set_array_member(object, "matrix", array_of(findings->matrix, 9));
    if (findings->warning)
        json_object_set_string_member(object, "warning", findings->warning);
}

JsonObject *json_of_curves(const Findings *findings)
{
    JsonObject *curves = json_object_new();
    for (const Curve *curve = findings->curves; curve < findings->curves + findings->curve_count;
         curve++) {
        JsonArray *points = json_array_new();
        for (guint i = 0; i < curve->points->len; i++) {
            const CurvePoint *point = &g_array_index(curve->points, CurvePoint, i);
            json_array_add_array_element(points, array_of((double[]){point->x, point->y}, 2));
        }
        json_object_set_array_member(curves, curve->name, points);
    }
    return curves;
}
