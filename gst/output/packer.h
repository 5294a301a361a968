/* Writes BGRx as any 8-bit format, with the range, the matrix and the chroma site of its caps.
 * GstVideoConverter ignores the range of RGB, and misplaces interlaced and cosited 4:2:0 chroma. */
#pragma once

#include <gst/video/video.h>
#include <stdbool.h>
#include <stdint.h>

bool packer_is_needed(const GstVideoInfo *info);

/* Turns BGRx, in place, into the AYUV or ARGB codes of `info`. */
void packer_encode(GstVideoFrame *frame, const GstVideoInfo *info);

/* Takes what packer_encode made. If `to` holds a single field, that is the lines of `parity`. */
void packer_pack(const GstVideoFrame *from, GstVideoFrame *to, int32_t parity);
