/* A video in a Y4M file, of which any frame can be read. */
#pragma once

#include "ccdtg.h"

#define CLIP_ADVICE "convert it with ffmpeg -i IN -pix_fmt yuv420p OUT.y4m"

typedef struct Clip Clip;

/* Whether it is a regular file that starts as Y4M does. */
bool clip_is_at(const char *path);
/* The error gives only the cause. */
Clip *clip_open(const char *path, GError **error);
void clip_free(Clip *clip);

CcdtgFraction clip_rate(const Clip *clip);
/* It loops, and any index before 0 is the first frame. The footage holds until the next read. */
CcdtgFootage clip_read(Clip *clip, int64_t index);
