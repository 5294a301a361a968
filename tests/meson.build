test_environment = environment({
  'G_DEBUG': 'fatal-criticals',
  'GST_PLUGIN_FEATURE_RANK': 'dfbvideosink:0',
  'GST_PLUGIN_PATH': meson.project_build_root() / 'gst',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'LC_ALL': 'C.UTF-8',
  'LIBV4L2_PLUGIN': meson.project_build_root() / 'v4l2/libv4l-ccdtg.so',
  'PYTHONDONTWRITEBYTECODE': '1',
  'PYTHONPATH': meson.project_build_root() / 'python',
  'SOURCE_ROOT': meson.project_source_root(),
})
test_environment.prepend('PATH', meson.project_build_root() / 'tools', meson.project_build_root() / 'docs/examples')
test_options = {'protocol': 'tap', 'env': test_environment, 'depends': products, 'timeout': 900}

# The one that has the system's NumPy and the other packages.
system_python = find_program('/usr/bin/python3', 'python3')

has_gstreamer = get_option('gstreamer').allowed()
has_command = get_option('command').allowed()

test_dependencies = [ccdtg_static_dep, dependency('check', version: '>= 0.15')]
support_files = files('support/lab.c', 'support/recording.c', 'support/scope.c', 'support/shots.c', 'support/suite.c')

# Each program, as FOLDER/test_NAME.c, and the sources that it needs besides its own.
picture_checks = files('image/picture_checks.c')
test_programs = {
  'image/files': picture_checks,
  'image/mosaic': [],
  'core/cxd1158m': [],
  'core/cxd1257ar': [],
  'core/cxd1257ar_pins': [],
  'core/cxd1261ar': [],
  'core/cxd2492r': [],
  'core/cxd2492r_pins': [],
  'core/decoder': [],
  'core/input_queue': [],
  'core/input_rules': [],
  'core/ptg': [],
  'core/registers': [],
  'core/video_shutter': [],
  'scene/clip': [],
  'scene/light': files('scene/lit_charts.c'),
  'scene/pictures': [],
  'scene/spectrum_file': [],
  'sensor/catalogue': [],
  'sensor/colour': [],
  'sensor/effects': [],
  'sensor/flaws': [],
  'sensor/kernels': [],
  'sensor/lens': [],
  'sensor/lens_paths': [],
  'sensor/literal': files('sensor/literal_ccd.c'),
  'sensor/sensor_file': [],
  'sensor/signal': [],
  'isp/isp': [],
  'isp/white_balance': [],
  'camera/automatic': [],
  'camera/controls': [],
  'camera/drive': [],
  'camera/drive_faults': [],
  'camera/extremes': [],
  'camera/key_file': [],
  'camera/long_exposures': [],
  'camera/presets': [],
  'camera/reads': [],
  'camera/redraws': [],
  'camera/script': [],
  'camera/sequence': [],
  'camera/settings': [],
  'camera/still_charge': [],
  'camera/truth': [],
}
if has_image_module
  test_programs += {'image/module': picture_checks}
endif
if has_gstreamer
  support_files += files('support/pipeline.c')
  foreach library : ['app', 'check', 'controller', 'fft', 'video']
    test_dependencies += dependency('gstreamer-@0@-1.0'.format(library))
  endforeach
  test_programs += {
    # It takes its FFT from GStreamer.
    'sensor/noise': [],
    'gst/caps': [],
    'gst/chips': [],
    'gst/colorimetry': [],
    'gst/combinations': [],
    'gst/control': [],
    'gst/devices': [],
    'gst/faults': [],
    'gst/filter': [],
    'gst/gaps': [],
    'gst/isp': [],
    'gst/memory': [],
    'gst/monitor': [],
    'gst/raw': [],
    'gst/sinks': [],
    'gst/source': [],
    'gst/stress': [],
  }
  subdir('bench')
endif
if has_gstreamer and has_command
  test_dependencies += json_glib
  test_programs += {
    'image/dng': [],
    'gst/scoring': [],
    'analysis/measure': [],
    'tools/bench': [],
    'tools/bench_faults': [],
    'tools/capture': [],
    'tools/dataset': [],
    'tools/drive_sensor': [],
    'tools/extra_facts': [],
    'tools/fit_sensitivities': [],
    'tools/limits': [],
    'tools/output': [],
    'tools/replay': [],
    'tools/trace': [],
  }
endif
if has_gstreamer and has_command and has_image_module
  test_programs += {'analysis/analyze': files('../analysis/quality/figures.c'), 'analysis/score': []}
endif
if has_command and v4l2
  fuzz_targets = [files('fuzz/targets.c'), stimulus_sources]
  test_dependencies += tools_dep
  test_programs += {'fuzz/samples': fuzz_targets}
  executable(
    'fuzzer',
    'fuzz/fuzzer.c',
    fuzz_targets,
    dependencies: tools_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false,
    kwargs: own_code,
  )
endif
if has_gstreamer and has_command and v4l2
  test_programs += {
    'docs/examples': [],
    'docs/figures': [],
    'docs/manual': [],
    'release/release': [],
    'tools/own_sensor': [],
    'v4l2/programs': [],
    'v4l2/webcam': [],
  }
endif

sanitizer_files = {'address': files('support/startup_leaks.c'), 'thread': files('support/visible_locks.c')}
test_support = declare_dependency(
  link_with: static_library('test-support', support_files, dependencies: test_dependencies, kwargs: own_code),
  sources: sanitizer_files.get(get_option('b_sanitize').split(',')[0], []),
  dependencies: test_dependencies,
)

# Suites across the folders, by which CI picks programs.
more_suites = {
  # Slow under AddressSanitizer, on paths that other programs take too.
  'repetitive': ['gst-colorimetry', 'gst-combinations', 'gst-raw', 'tools-capture', 'tools-output', 'tools-own_sensor'],
  'threaded': ['camera-controls', 'camera-redraws', 'camera-still_charge', 'gst-chips', 'gst-control', 'gst-faults', 'gst-gaps', 'gst-scoring', 'gst-stress'],
  # They replace malloc, cap the address space, or load us into programs without the runtime.
  # The faults of tools-bench_faults lie in Python, and docs-figures repeats other tests' commands.
  'unsanitized': ['gst-memory', 'tools-bench_faults', 'tools-limits', 'docs-examples', 'docs-figures', 'docs-manual', 'release-release', 'v4l2-programs', 'v4l2-webcam'],
}

# These start first, so that no core is left alone with one of them at the end.
slowest = ['gst-combinations', 'gst-memory', 'gst-stress']

foreach path, extra_sources : test_programs
  folder = path.split('/')[0]
  name = path.split('/')[1]
  program = executable(
    folder + '-' + name,
    folder / 'test_' + name + '.c',
    extra_sources,
    dependencies: test_support,
    export_dynamic: true,
    kwargs: own_code,
  )
  suites = [folder]
  foreach suite, members : more_suites
    suites += program.name() in members ? [suite] : []
  endforeach
  test(name, program, suite: suites, priority: program.name() in slowest ? 1 : 0, kwargs: test_options)
endforeach

if has_python and has_gstreamer
  foreach name : ['camera', 'ccd_output', 'composite', 'dataset', 'examples', 'fast_noise', 'gst', 'measures']
    arguments = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', files('python/test_' + name + '.py')]
    test(name, system_python, args: arguments, suite: ['python', 'unsanitized'], kwargs: test_options)
  endforeach
endif

executable('fingerprint', 'camera/fingerprint.c', dependencies: ccdtg_dep, kwargs: own_code)

if has_command and v4l2 and libv4l2.found()
  with_devices = ['run', '--device', '/dev/video190', '--', command]
  with_devices += ['run', '--device', '/dev/video191', '--mode', 'draft', '--scene', 'flat', '--effects', 'none', '--']
  foreach name : ['calls', 'changes', 'device', 'libv4l2']
    program = executable(
      'v4l2-' + name,
      'v4l2/test_' + name + '.c',
      'v4l2/client.c',
      dependencies: [test_support, libv4l2, libdl],
      export_dynamic: true,
      kwargs: own_code,
    )
    test(name, command, args: with_devices + program, suite: ['v4l2', 'threaded'], kwargs: test_options)
  endforeach
  test('plugin', program, suite: 'v4l2', kwargs: test_options)
endif
