install_subdir('.', install_dir: manual_folder / 'docs', strip_directory: true, exclude_files: ['meson.build', 'draw-flaws', 'draw-pictures'])
if with_tests and get_option('gstreamer').allowed()
  subdir('examples')
endif
