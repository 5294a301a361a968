benchmark(
  'speed',
  executable('bench', 'bench.c', dependencies: gstreamer),
  env: test_environment,
  depends: products,
  timeout: 900,
  verbose: true,
)
