/* Where a built-in scene's regions lie in a frame, and the colours that the truth has there. */
#pragma once

#include "camera/state.h"
#include "scene/charts.h"

/* All that a frame's regions follow from. It is quick to take, and outlasts the frame. */
typedef struct {
    bool has_regions;
    CcdtgFormat format;
    Conditions conditions;
    Matrix3 to_truth[LIGHTS];
    SceneName scene;
    uint32_t flat_color;
    double white_level;
    InstructionSet instructions;
} RegionSource;

void regions_take_source(RegionSource *source, const CcdtgCamera *camera);
/* An array of CcdtgRegion. */
GArray *regions_locate(const RegionSource *frame, CcdtgOutput output, CcdtgArea area);
