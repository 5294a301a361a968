bench = executable(
  'bench',
  'bench.c',
  'costs.c',
  'decoding.c',
  'engines.c',
  'pipelines.c',
  'queues.c',
  'schedule.c',
  'sizes.c',
  dependencies: [ccdtg_static_dep, gstreamer],
  kwargs: own_code,
)
benchmark('speed', bench, env: test_environment, depends: products, timeout: 900, verbose: true)
