# The plugin has these too, for ccdtgscore.
score_sources = files(
  'lab.c',
  'metrics.c',
  'rgb16.c',
)
analysis_sources = score_sources + files(
  'acquire.c',
  'data_sheet_tests.c',
  'instrument.c',
  'photon_transfer/codes.c',
  'photon_transfer/data_set.c',
  'photon_transfer/patterns.c',
  'photon_transfer/photon_transfer.c',
  'quality/chart.c',
  'quality/dead_leaves.c',
  'quality/dots.c',
  'quality/edge.c',
  'quality/figures.c',
  'quality/fit.c',
  'quality/flat.c',
  'quality/grid.c',
  'quality/highlight.c',
  'quality/kinds.c',
  'quality/steps.c',
  'quality/subject.c',
  'quality/zone_plate.c',
  'score_input.c',
)
