/* Frames as numbered files in a folder, each with its facts in JSON. */
#pragma once

#include "image/write/still.h"
#include "tools/output/output_file.h"

typedef struct {
    const char *folder;
    const char *extension;
    FileWriter write;
    CcdtgOutput output;
    CcdtgArea area;
    Still still;
    bool warned; /* about older frames in other formats */
} FrameFiles;

/* `format` may be NULL, for PNG. The folder is made with the first frame. */
bool frame_files_init(FrameFiles *files, const CcdtgSettings *settings, const char *folder,
                      const char *format, GError **error);
void frame_files_clear(FrameFiles *files);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FrameFiles, frame_files_clear)

/* `frame` is the camera's current one. */
bool frame_files_save(FrameFiles *files, CcdtgCamera *camera, const CcdtgFrame *frame,
                      GError **error);
