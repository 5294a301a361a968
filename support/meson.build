colour_sources = files('colour.c', 'portable_math.c')
support_sources = colour_sources + files('instruction_set.c', 'workers.c')
