image_sources = files('encode.c', 'extra_facts.c', 'fact_table.c', 'flat_frame.c',
  'mosaic.c', 'pixels.c', 'reframe.c')
encode_kernels = files('encode_kernels.c')
image_writer_sources = files('write/dng.c', 'write/dng_colour.c', 'write/still.c')

# The module has its own copy of these.
raster_sources = files('read/colour_space.c', 'read/exif_block.c', 'read/raster.c')
libexif = dependency('libexif')

module_option = get_option('image-module').require(has_glibc, error_message: 'the image module needs glibc')
module_libraries = [
  dependency('lcms2', required: module_option),
  dependency('libtiff-4', version: '>= 4.5', required: module_option),
  dependency('libwebpdemux', required: module_option),
  dependency('libwebp', required: module_option),
  dependency('OpenEXR', version: '>= 3.1', required: module_option, method: 'pkg-config', include_type: 'system'),
]
has_image_module = true
foreach library : module_libraries
  has_image_module = has_image_module and library.found()
endforeach
summary('TIFF, WebP, OpenEXR and ICC profiles', has_image_module, bool_yn: true)

image_module = []
if has_image_module
  image_module = shared_module(
    'ccdtg-image',
    'module/exr_file.c',
    'module/icc_transform.c',
    'module/module.c',
    'module/tiff_file.c',
    'module/tiff_samples.c',
    'module/webp_file.c',
    raster_sources,
    basic_sources,
    c_args: '-DCCDTG_API=',
    dependencies: [glib, libm, libexif, module_libraries],
    install: true,
    install_dir: module_folder,
    kwargs: own_code,
  )
  products += image_module
endif

image_dependencies = [glib, libm, libpng, dependency('zlib'), dependency('libjpeg'), libexif, dependency('dl')]
image_library = static_library(
  'ccdtg-image-files',
  'read/icc_profile.c',
  'read/image_file.c',
  'read/jpeg_file.c',
  'read/netpbm_file.c',
  'read/png_file.c',
  'read/radiance_file.c',
  raster_sources,
  c_args: has_image_module ? '-DHAS_IMAGE_MODULE' : [],
  dependencies: [image_dependencies, has_image_module ? module_path_dep : []],
  # So that whatever reads pictures, even in a subproject, has the module built.
  link_depends: image_module,
  kwargs: own_code,
)
