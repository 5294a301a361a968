json_glib = dependency('json-glib-1.0')

run_dep = []
if v4l2
  run_dep = declare_dependency(
    sources: ['run.c', v4l2_key_file],
    compile_args: '-DHAS_V4L2',
    dependencies: v4l2_loader_dep,
  )
endif

command = executable(
  'ccdtg',
  'capture.c',
  'ccdtg.c',
  'chart.c',
  'command.c',
  'defects.c',
  'dng.c',
  'emva.c',
  'frame_files.c',
  'instrument.c',
  'json.c',
  'list.c',
  'measure.c',
  'methods.c',
  'metrics.c',
  'output_file.c',
  'registers.c',
  'replay.c',
  'score.c',
  'script.c',
  'still.c',
  'stimulus.c',
  'timing.c',
  'trace.c',
  'tracer.c',
  'vcd.c',
  'vcd_header.c',
  colour_sources,
  dependencies: [ccdtg_dep, json_glib, libm, libpng, dependency('libtiff-4'), run_dep],
  install: true,
  kwargs: own_code,
)
products += command

meson.add_devenv({'PATH': meson.current_build_dir()}, method: 'prepend')
