/* Composite video as the ld-decode tools read it: video.tbc, and video.tbc.json beside it. */
#pragma once

#include "tools/output/output_file.h"

/* Makes the camera's next frame current. It returns NULL at the end, and on an error, which it
 * sets. */
typedef const CcdtgFrame *(*FrameSource)(void *user, GError **error);

bool tbc_file_save(const char *folder, const CcdtgFormat *format, CcdtgCamera *camera,
                   FrameSource next_frame, void *user, GError **error);
