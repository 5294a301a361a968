analysis_sources = files(
  'data_sheet_tests.c',
  'instrument.c',
  'metrics.c',
  'score_input.c',
)
