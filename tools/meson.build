json_glib = dependency('json-glib-1.0')

run_dep = []
if v4l2
  run_dep = declare_dependency(
    sources: ['run.c', v4l2_key_file],
    compile_args: '-DHAS_V4L2',
    dependencies: v4l2_loader_dep,
  )
endif

stimulus_sources = files(
  'command.c',
  'script.c',
  'stimulus.c',
  'stimulus_file.c',
  'vcd.c',
  'vcd_channels.c',
  'vcd_header.c',
  'vcd_tokens.c',
)

command = executable(
  'ccdtg',
  'capture.c',
  'ccdtg.c',
  'chart.c',
  'defects.c',
  'dng.c',
  'dng_colour.c',
  'emva.c',
  'frame_files.c',
  'instrument.c',
  'interrupt.c',
  'json.c',
  'list.c',
  'measure.c',
  'methods.c',
  'metrics.c',
  'output_file.c',
  'registers.c',
  'replay.c',
  'replay_log.c',
  'score.c',
  'score_input.c',
  'still.c',
  'timing.c',
  'timing_words.c',
  'trace.c',
  'tracer.c',
  colour_sources,
  stimulus_sources,
  dependencies: [ccdtg_dep, json_glib, libm, libpng, dependency('libtiff-4'), run_dep],
  link_with: image_library,
  install: true,
  install_rpath: get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir'),
  kwargs: own_code,
)
products += command

install_data('completion.bash', rename: 'ccdtg', install_dir: get_option('datadir') / 'bash-completion/completions')
if not meson.is_cross_build()
  products += custom_target(
    output: 'ccdtg.1',
    command: [find_program('man-page'), command, manual_folder],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
endif

meson.add_devenv({'PATH': meson.current_build_dir()}, method: 'prepend')
