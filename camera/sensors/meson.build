# Each sensor file is embedded as a C string, and installed as an example.
sensor_names = ['icx424al', 'icx205ak', 'icx274aq']
sensor_rows = []
foreach name : sensor_names
  text = import('fs').read(name + '.ini').replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
  sensor_rows += '{"' + name + '", "' + text + '"}'
  install_data(name + '.ini', install_dir: manual_folder / 'sensors')
endforeach

configure_file(output: 'embedded.h', configuration: {'EMBEDDED_SENSORS': ', '.join(sensor_rows)})
