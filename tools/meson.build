json_glib = dependency('json-glib-1.0')

run_dep = []
if v4l2
  run_dep = declare_dependency(
    sources: ['device/device_path.c', 'device/run.c', 'device/set.c'],
    compile_args: '-DHAS_V4L2',
    dependencies: v4l2_loader_dep,
  )
endif

stimulus_sources = files(
  'scripts/script.c',
  'scripts/stimulus.c',
  'waveforms/first_version_trace.c',
  'waveforms/stimulus_file.c',
  'waveforms/vcd.c',
  'waveforms/vcd_channels.c',
  'waveforms/vcd_header.c',
  'waveforms/vcd_tokens.c',
)

# What the command shares with the Python package.
tool_dependencies = [ccdtg_static_dep, json_glib, libm, libpng, dependency('libtiff-4')]
tools_dep = declare_dependency(
  link_with: static_library(
    'ccdtg-tools',
    'bench/battery.c',
    'bench/crops.c',
    'bench/junit.c',
    'bench/markup.c',
    'bench/program.c',
    'bench/report.c',
    'bench/results.c',
    'bench/results_file.c',
    'bench/session.c',
    'bench/trial.c',
    'cli/command.c',
    'cli/interrupt.c',
    'cli/setting_options.c',
    'dataset/records.c',
    'input/json_file.c',
    'output/json.c',
    'output/output_file.c',
    'output/plot.c',
    'output/png_bytes.c',
    analysis_sources,
    image_writer_sources,
    dependencies: tool_dependencies,
    kwargs: own_code,
  ),
  dependencies: tool_dependencies,
)

command = executable(
  'ccdtg',
  'ccdtg.c',
  'commands/analyze.c',
  'commands/bench.c',
  'commands/capture.c',
  'commands/defects.c',
  'commands/emva.c',
  'commands/fit.c',
  'commands/list.c',
  'commands/measure.c',
  'commands/replay.c',
  'commands/score.c',
  'commands/timing.c',
  'commands/trace.c',
  'dataset/command.c',
  'dataset/manifest.c',
  'dataset/npy_file.c',
  'output/frame_files.c',
  'output/registers.c',
  'output/replay_log.c',
  'output/tbc_file.c',
  'waveforms/sensor_replay.c',
  'waveforms/timing_diagram.c',
  'waveforms/trace_text.c',
  'waveforms/tracer.c',
  stimulus_sources,
  dependencies: [tools_dep, run_dep],
  install: true,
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
