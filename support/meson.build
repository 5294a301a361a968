# The image module has its own copy of these.
basic_sources = files('colour.c', 'error.c', 'portable_math.c')
support_sources = basic_sources + files('clock.c', 'csv.c', 'instruction_set.c', 'key_file_syntax.c', 'rows.c', 'script_syntax.c', 'text_file.c', 'workers.c')

module_path_dep = declare_dependency(
  sources: files('module_path.c'),
  compile_args: '-DCCDTG_MODULE_FOLDER="@0@"'.format(module_folder),
  dependencies: dependency('dl'),
)
