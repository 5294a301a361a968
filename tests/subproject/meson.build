# Another project that uses ccdtg: the installed one, or else subprojects/ccdtg.
project('user', 'c')
ccdtg = dependency('ccdtg', default_options: ['gstreamer=disabled', 'command=disabled', 'v4l2=disabled'])
test('autofocus', executable('autofocus', 'autofocus.c', dependencies: ccdtg))
