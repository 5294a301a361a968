# Each key file is embedded as a C string, and installed as an example.
built_in_files = {
  'presets': ['realistic', 'cctv', 'compact'],
  'sensors': ['icx424al', 'icx205ak', 'icx274aq'],
}
embedded = configuration_data()
foreach folder, names : built_in_files
  rows = []
  foreach name : names
    path = '..' / folder / name + '.ini'
    text = import('fs').read(path).replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
    rows += '{"' + name + '", "' + text + '"}'
    install_data(path, install_dir: manual_folder / folder)
  endforeach
  embedded.set('EMBEDDED_' + folder.to_upper(), ', '.join(rows))
endforeach
embedded.set_quoted('EMBEDDED_PRESET_NAMES', ', '.join(built_in_files['presets']))
configure_file(output: 'embedded.h', configuration: embedded)
