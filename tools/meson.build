json_glib = dependency('json-glib-1.0')

command = executable(
  'ccdtg',
  'capture.c',
  'ccdtg.c',
  'command.c',
  'defects.c',
  'dng.c',
  'emva.c',
  'instrument.c',
  'json.c',
  'measure.c',
  'methods.c',
  'metrics.c',
  'output_file.c',
  'score.c',
  'still.c',
  colour_sources,
  include_directories: root_include,
  implicit_include_directories: false,
  dependencies: [ccdtg_dep, json_glib, libm, libpng, dependency('libtiff-4')],
  install: true,
)

meson.add_devenv({'PATH': meson.current_build_dir()}, method: 'prepend')
