analysis_sources = files(
  'acquire.c',
  'data_sheet_tests.c',
  'instrument.c',
  'metrics.c',
  'score_input.c',
)
