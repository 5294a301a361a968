if with_tests and get_option('gstreamer').allowed()
  example_dependencies = {
    'auto_exposure': [dependency('gstreamer-app-1.0'), libm],
    'autofocus': [ccdtg_dep],
    'score_demosaic': [dependency('gstreamer-check-1.0'), libm],
    'still_capture': [ccdtg_dep],
  }
  foreach name, dependencies : example_dependencies
    products += executable(name, name + '.c', dependencies: dependencies)
  endforeach
endif
foreach script : ['simple_isp.py', 'surviving_app.py']
  configure_file(input: script, output: '@PLAINNAME@', copy: true)
endforeach
meson.add_devenv({'PATH': meson.current_build_dir()}, method: 'prepend')
