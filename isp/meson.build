isp_sources = files(
  'develop.c',
  'isp.c',
  'parameters.c',
)
isp_kernels = files('kernels.c')
