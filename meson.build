project(
  'ccdtg',
  'c',
  version: '1.0.0',
  meson_version: '>= 0.62',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  # A fused multiply-add rounds differently, and only some CPUs have one.
  '-ffp-contract=off',
  # These two change no result, and let loops with sqrtf or a condition vectorise.
  '-fno-math-errno',
  '-fno-trapping-math',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-D_GNU_SOURCE',
  '-DCCDTG_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

glib = dependency('glib-2.0', version: '>= 2.72')
libm = cc.find_library('m', required: false)
libpng = dependency('libpng')
library_dependencies = [glib, libm, libpng, dependency('libjpeg'), dependency('libexif')]

root_include = include_directories('.')

subdir('support')
subdir('core')
subdir('sensor')
subdir('camera')
subdir('gst')
subdir('tools')

products = [plugin, command]
if get_option('tests')
  subdir('docs/examples')
  subdir('tests')
endif
