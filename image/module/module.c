/* The one symbol that libccdtg-image.so exports. */
#include "image/read/module_calls.h"

__attribute__((visibility("default"))) const ImageModule ccdtg_image_module = {
    .version = CCDTG_VERSION,
    .read_exr = exr_file_read,
    .read_tiff = tiff_file_read,
    .read_webp = webp_file_read,
    .apply_icc_profile = icc_transform_apply,
};
