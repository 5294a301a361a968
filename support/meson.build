support_sources = files(
  'colour.c',
  'instruction_set.c',
  'portable_math.c',
  'workers.c',
)
