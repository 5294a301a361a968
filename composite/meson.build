composite_sources = files('encoder.c', 'interpolator.c', 'monitor.c', 'standard.c', 'sync_separator.c')
