install_subdir('.', install_dir: manual_folder / 'docs', strip_directory: true, exclude_files: ['meson.build', 'compare-isps', 'draw-flaws', 'draw-pictures', 'other_isps.py'])
subdir('examples')
