test_environment = environment({
  'G_DEBUG': 'fatal-criticals',
  'GST_PLUGIN_FEATURE_RANK': 'dfbvideosink:0',
  'GST_PLUGIN_PATH': meson.project_build_root() / 'gst',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'LC_ALL': 'C.UTF-8',
  'LIBV4L2_PLUGIN': meson.project_build_root() / 'v4l2/libv4l-ccdtg.so',
  'SOURCE_ROOT': meson.project_source_root(),
})
test_environment.prepend('PATH', meson.project_build_root() / 'tools', meson.project_build_root() / 'docs/examples')
test_options = {'protocol': 'tap', 'env': test_environment, 'depends': products, 'timeout': 900}

has_gstreamer = get_option('gstreamer').allowed()
has_command = get_option('command').allowed()

test_dependencies = [ccdtg_static_dep, dependency('check', version: '>= 0.15')]
support_files = files('support/lab.c', 'support/scope.c', 'support/shots.c', 'support/suite.c')

# Each folder's programs, and the sources that they need besides their own.
test_programs = {
  'core': {'cxd1257ar': [], 'cxd2492r': [], 'input_queue': []},
  'sensor': {'literal': ['sensor/literal_ccd.c']},
  'camera': {
    'colour': [],
    'controls': [],
    'cxd1158m': [],
    'cxd1257ar': [],
    'cxd1261ar': [],
    'cxd2492r': [],
    'effects': [],
    'extremes': [],
    'input_rules': [],
    'isp': [],
    'kernels': [],
    'pictures': [],
    'reads': [],
    'registers': [],
    'sequence': [],
    'settings': [],
    'signal': [],
    'truth': [],
    'video_shutter': [],
  },
}
picture_checks = files('image/picture_checks.c')
test_programs += {'image': {'files': picture_checks} + (has_image_module ? {'module': picture_checks} : {})}
if has_gstreamer
  support_files += files('support/pipeline.c')
  foreach library : ['app', 'check', 'controller', 'fft', 'video']
    test_dependencies += dependency('gstreamer-@0@-1.0'.format(library))
  endforeach
  test_programs += {
    # It takes its FFT from GStreamer.
    'sensor': test_programs['sensor'] + {'noise': []},
    'gst': {
      'caps': [],
      'chips': [],
      'colorimetry': [],
      'combinations': [],
      'control': [],
      'filter': [],
      'gaps': [],
      'isp': [],
      'memory': [],
      'raw': [],
      'sinks': [],
      'source': [],
      'stress': [],
    },
  }
  subdir('bench')
endif
if has_gstreamer and has_command
  test_dependencies += json_glib
  test_programs += {'tools': {'capture': [], 'dng': [], 'limits': [], 'measure': [], 'output': [], 'replay': [], 'trace': []}}
endif
if has_gstreamer and has_command and has_image_module
  test_programs += {'tools': test_programs['tools'] + {'score': []}}
endif
if has_command and v4l2
  fuzz_targets = [files('fuzz/targets.c'), stimulus_sources, v4l2_key_file]
  test_programs += {'fuzz': {'samples': fuzz_targets}}
  executable(
    'fuzzer',
    'fuzz/fuzzer.c',
    fuzz_targets,
    dependencies: ccdtg_static_dep,
    link_args: '-fsanitize=fuzzer',
    build_by_default: false,
    kwargs: own_code,
  )
endif
if has_gstreamer and has_command and v4l2
  test_programs += {
    'docs': {'examples': [], 'figures': [], 'manual': []},
    'release': {'release': [v4l2_key_file]},
    'v4l2': {'key_file': [v4l2_key_file], 'programs': []},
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
  'threaded': ['camera-controls', 'gst-chips', 'gst-control', 'gst-gaps', 'gst-stress'],
  # They replace malloc, cap the address space, or load us into programs without the runtime.
  'unsanitized': ['gst-memory', 'tools-limits', 'docs-examples', 'docs-manual', 'release-release', 'v4l2-programs'],
}

foreach folder, programs : test_programs
  foreach name, extra_sources : programs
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
    test(name, program, suite: suites, kwargs: test_options)
  endforeach
endforeach

executable('fingerprint', 'camera/fingerprint.c', dependencies: ccdtg_dep, kwargs: own_code)

if has_command and v4l2 and libv4l2.found()
  with_devices = ['run', '--device', '/dev/video190', '--', command]
  with_devices += ['run', '--device', '/dev/video191', '--mode', 'draft', '--scene', 'flat', '--effects', 'none', '--']
  foreach name : ['calls', 'device', 'libv4l2']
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
