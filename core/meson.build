core_sources = files(
  'clock.c',
  'cxd1158m.c',
  'cxd1257ar.c',
  'cxd2492r.c',
  'cxd2492r_pattern.c',
  'cxd2492r_registers.c',
  'cxd2492r_shutter.c',
  'input_queue.c',
  'video_shutter.c',
  'video_standard.c',
)
