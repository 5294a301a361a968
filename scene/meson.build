scene_sources = files(
  'charts.c',
  'colour_checker.c',
  'draw/drawing.c',
  'draw/paint.c',
  'draw/shape.c',
  'light.c',
  'photo.c',
  'resample.c',
  'scene.c',
  'spectrum_file.c',
  'studio.c',
  'video_input.c',
)
scene_kernels = files('kernels.c')
