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

if has_python
  capture_loop = executable('capture-loop', 'capture_loop.c', dependencies: ccdtg_static_dep, kwargs: own_code)
  benchmark('python', system_python, args: [files('python_costs.py'), capture_loop], env: test_environment, depends: products, timeout: 900, verbose: true)
endif
