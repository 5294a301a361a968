/* From settings to what each part of the camera must do, or to the reason why it cannot. */
#pragma once

#include "camera/settings/settings.h"
#include "core/board/board.h"
#include "sensor/conditions.h"

typedef struct {
    DriveRequest request;
    DrivePlan drive;
    Conditions conditions;
    CcdtgFormat format;
    const char *const *conflict; /* after a failure, the names of the settings that clash */
} Resolved;

bool resolve_settings(const CcdtgSettings *settings, Resolved *resolved, GError **error);

/* The light, in seconds of the standard light's level, at which white gives the standard output. */
double catalogue_standard_exposure_s(const SensorPart *part);
