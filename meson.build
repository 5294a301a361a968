project(
  'ccdtg',
  'c',
  version: '1.1.0',
  meson_version: '>= 0.63',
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

root_include = include_directories('.')
public_include = include_directories('include')
# Our includes are written from the root.
own_code = {
  'include_directories': [root_include, public_include],
  'implicit_include_directories': false,
  'gnu_symbol_visibility': 'hidden',
}
products = []
with_tests = get_option('tests') and not meson.is_subproject()
manual_folder = get_option('prefix') / get_option('datadir') / 'doc/ccdtg'

module_folder = get_option('prefix') / get_option('libdir') / 'ccdtg'
has_glibc = cc.has_function('dladdr1', prefix: '#define _GNU_SOURCE\n#include <dlfcn.h>')

v4l2 = get_option('v4l2').require(
  host_machine.system() == 'linux' and cc.sizeof('long') == 8 and has_glibc,
  error_message: 'the V4L2 device needs 64-bit Linux with glibc',
).allowed()

install_headers('include/ccdtg.h')
install_data('README.md', install_dir: manual_folder)

subdir('support')
subdir('image')
subdir('core')
subdir('composite')
subdir('scene')
subdir('sensor')
subdir('isp')
subdir('camera')
subdir('analysis')
if get_option('gstreamer').allowed()
  subdir('gst')
endif
if v4l2
  subdir('v4l2')
endif
if get_option('command').allowed()
  subdir('tools')
endif
has_python = get_option('python').require(get_option('command').allowed(), error_message: 'the Python package needs the command').allowed()
if has_python
  subdir('python')
endif
subdir('docs')
if with_tests
  subdir('tests')
endif
