colour_sources = files('colour.c', 'portable_math.c')
support_sources = colour_sources + files('clock.c', 'instruction_set.c', 'library.c', 'workers.c')

module_path_dep = declare_dependency(
  sources: files('module_path.c'),
  compile_args: '-DCCDTG_MODULE_FOLDER="@0@"'.format(module_folder),
  dependencies: dependency('dl'),
)
