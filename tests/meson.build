check = dependency('check', version: '>= 0.15')

test_environment = environment({
  'G_DEBUG': 'fatal-criticals',
  'GST_PLUGIN_FEATURE_RANK': 'dfbvideosink:0',
  'GST_PLUGIN_PATH': meson.project_build_root() / 'gst',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'LC_ALL': 'C.UTF-8',
  'SOURCE_ROOT': meson.project_source_root(),
})
test_environment.prepend('PATH', meson.project_build_root() / 'tools', meson.project_build_root() / 'docs/examples')

test_dependencies = [ccdtg_static_dep, check, gstreamer_video, json_glib]
foreach library : ['app', 'check', 'controller', 'fft']
  test_dependencies += dependency('gstreamer-@0@-1.0'.format(library))
endforeach

test_support = static_library(
  'test-support',
  'support/lab.c',
  'support/pipeline.c',
  'support/scope.c',
  'support/shots.c',
  'support/suite.c',
  include_directories: root_include,
  implicit_include_directories: false,
  dependencies: test_dependencies,
)

# Each folder's programs, and the sources that they need besides their own.
test_programs = {
  'core': {'cxd1257ar': [], 'cxd2492r': []},
  'sensor': {'literal': ['sensor/literal_ccd.c'], 'noise': []},
  'camera': {
    'cxd1158m': [],
    'cxd1257ar': [],
    'cxd1261ar': [],
    'cxd2492r': [],
    'effects': [],
    'isp': [],
    'pictures': [],
    'registers': [],
    'sequence': [],
    'settings': [],
    'signal': [],
    'truth': [],
    'video_shutter': [],
  },
  'gst': {
    'caps': [],
    'chips': [],
    'control': [],
    'filter': [],
    'isp': [],
    'raw': [],
    'sinks': [],
    'source': [],
  },
  'tools': {'capture': [], 'measure': [], 'replay': [], 'trace': []},
  'docs': {'examples': [], 'manual': []},
}

foreach folder, programs : test_programs
  foreach name, extra_sources : programs
    program = executable(
      folder + '-' + name,
      folder / 'test_' + name + '.c',
      extra_sources,
      include_directories: root_include,
      implicit_include_directories: false,
      link_with: test_support,
      dependencies: test_dependencies,
    )
    test(name, program, suite: folder, protocol: 'tap', env: test_environment, depends: products, timeout: 900)
  endforeach
endforeach

benchmark(
  'speed',
  executable('bench', 'bench/bench.c', dependencies: gstreamer),
  env: test_environment,
  depends: products,
  timeout: 900,
  verbose: true,
)
