isp_sources = files(
  'any_mosaic.c',
  'auto/auto_exposure.c',
  'auto/auto_focus.c',
  'auto/auto_white_balance.c',
  'auto/calibration.c',
  'auto/flicker.c',
  'auto/follower.c',
  'auto/statistics.c',
  'develop.c',
  'flat_field.c',
  'isp.c',
  'parameters.c',
)
isp_kernels = files('kernels.c')
