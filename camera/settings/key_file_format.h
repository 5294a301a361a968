/* What marks a key file, for the libv4l2 plugin too, which does not use GLib. */
#pragma once

#define KEY_FILE_GROUP "ccdtg"

enum { KEY_FILE_MOST_BYTES = 32768 };
