products += shared_module(
  'ccdtg-python',
  native_sources,
  link_whole: ccdtg_static,
  dependencies: tools_dep,
  # A program may have libccdtg too, and this copy must call itself.
  link_args: '-Wl,-Bsymbolic',
  install: true,
  install_dir: python_folder,
  kwargs: own_code,
)

foreach name : ['__init__.py', '__main__.py', '_camera.py', '_dataset.py', '_isp.py', '_measures.py', '_native.py', '_pictures.py', '_settings.py', 'gst.py', 'py.typed']
  configure_file(input: name, output: name, copy: true, install_dir: python_folder)
endforeach

# A module is looked for beside the library that wants it.
if has_image_module
  products += custom_target(input: image_module, output: 'libccdtg-image.so', command: ['cp', '@INPUT@', '@OUTPUT@'], build_by_default: true)
endif
