# Each key file is embedded as a C string, and installed as an example.
preset_names = ['realistic', 'cctv', 'compact']
preset_rows = []
foreach name : preset_names
  text = import('fs').read(name + '.ini').replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
  preset_rows += '{"' + name + '", "' + text + '"}'
  install_data(name + '.ini', install_dir: manual_folder / 'presets')
endforeach

configure_file(
  output: 'embedded.h',
  configuration: {
    'EMBEDDED_PRESETS': ', '.join(preset_rows),
    'EMBEDDED_PRESET_NAMES': '"' + ', '.join(preset_names) + '"',
  },
)
