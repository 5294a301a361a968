/* Turns settings into what each part of the camera must do, or says why they cannot hold. */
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
