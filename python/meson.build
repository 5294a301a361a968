python_folder = 'lib/python3/dist-packages/ccdtg'
native_sources = files('native/frames.c', 'native/measures.c', 'native/pictures.c', 'native/samples.c')
subdir('ccdtg')
meson.add_devenv({'PYTHONPATH': meson.current_build_dir()}, method: 'prepend')
