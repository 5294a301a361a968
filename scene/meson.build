scene_sources = files(
  'charts.c',
  'colour_checker.c',
  'draw/drawing.c',
  'draw/paint.c',
  'draw/shape.c',
  'light.c',
  'metamers.c',
  'photo.c',
  'resample.c',
  'scene.c',
  'spectral/illuminant.c',
  'spectral/observer.c',
  'spectral/spectrum_file.c',
  'spectral/tables.c',
  'studio.c',
  'video_input.c',
)
scene_kernels = files('draw/kernels.c', 'draw/texture_kernels.c', 'kernels.c')
