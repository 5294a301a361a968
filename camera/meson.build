subdir('settings')

camera_sources = files(
  'automatic.c',
  'camera.c',
  'control/arbiter.c',
  'control/drive_api.c',
  'control/frames.c',
  'control/pin_api.c',
  'control/queue.c',
  'control/redraw_watch.c',
  'control/signal_api.c',
  'dataset/dataset.c',
  'dataset/patch.c',
  'dataset/photo_folder.c',
  'dataset/variation.c',
  'facts.c',
  'frame_sequencer.c',
  'geometry.c',
  'metadata/extra_facts.c',
  'metadata/regions.c',
  'read.c',
  'resolve.c',
  'scene_input.c',
  'sensor_formats.c',
  'settings/assignment.c',
  'settings/built_in_files.c',
  'settings/isp_settings.c',
  'settings/key_file.c',
  'settings/key_file_entries.c',
  'settings/number_list.c',
  'settings/preset.c',
  'settings/script.c',
  'settings/setter.c',
  'settings/setting_table.c',
  'settings/setting_text.c',
  'settings/settings.c',
  'settings/speed.c',
  'setup.c',
  'timeline.c',
  'truth.c',
  'white_balance.c',
)

library_dependencies = [image_dependencies, dependency('threads')]

kernel_flags = {
  'plain': ['-DKERNELS_PLAIN', '-fno-tree-vectorize', '-fno-tree-slp-vectorize'],
  'baseline': [],
}
if host_machine.cpu_family() == 'x86_64'
  kernel_flags += {
    'avx2': ['-mavx2'],
    'avx512': ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512'],
  }
endif

# Kernels see only finite numbers. Knowing that, gcc makes one instruction of a minimum.
common_kernel_flags = ['-ffinite-math-only', '-fno-signed-zeros']
# They keep no state, and watching their every access would make the threaded tests too slow.
if get_option('b_sanitize') == 'thread'
  common_kernel_flags += '-fno-sanitize=thread'
endif

kernel_libraries = []
foreach set, flags : kernel_flags
  kernel_libraries += static_library(
    'kernels-' + set,
    scene_kernels,
    sensor_kernels,
    isp_kernels,
    encode_kernels,
    c_args: ['-DKERNEL_SET=' + set] + common_kernel_flags + flags,
    dependencies: glib,
    # Whatever the build type: below this, gcc leaves most of these loops alone.
    override_options: ['optimization=3'],
    kwargs: own_code,
  )
endforeach

# The front ends and the tests link this one. The plugin hides all of its symbols.
ccdtg_static = static_library(
  'ccdtg-static',
  support_sources,
  image_sources,
  core_sources,
  composite_sources,
  scene_sources,
  sensor_sources,
  isp_sources,
  camera_sources,
  include_directories: [root_include, public_include],
  implicit_include_directories: false,
  dependencies: library_dependencies,
  link_whole: [kernel_libraries, image_library],
  gnu_symbol_visibility: 'hidden',
)
ccdtg_static_dep = declare_dependency(
  link_with: ccdtg_static,
  include_directories: public_include,
  dependencies: library_dependencies,
)

ccdtg_shared = shared_library(
  'ccdtg',
  link_whole: ccdtg_static,
  # For ccdtg-uninstalled.pc, which is what "meson devenv" offers.
  include_directories: public_include,
  dependencies: library_dependencies,
  version: meson.project_version(),
  install: true,
)
ccdtg_dep = declare_dependency(
  link_with: ccdtg_shared,
  include_directories: public_include,
  dependencies: glib,
)
meson.override_dependency('ccdtg', ccdtg_dep)

import('pkgconfig').generate(
  name: 'ccdtg',
  description: 'A virtual CCD camera',
  libraries: ccdtg_shared,
  requires: 'glib-2.0',
)
