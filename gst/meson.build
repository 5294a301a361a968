gstreamer = dependency('gstreamer-1.0', version: '>= 1.22')
gstreamer_video = dependency('gstreamer-video-1.0')

products += shared_module(
  'gstccdtg',
  'allocation.c',
  'action_signals.c',
  'camera_properties.c',
  'camera_stream.c',
  'caps.c',
  'ccdtgfilter.c',
  'ccdtgisp.c',
  'ccdtgsrc.c',
  'colorimetry.c',
  'footage.c',
  'frame_time.c',
  'gap.c',
  'meta.c',
  'outlet.c',
  'packer.c',
  'plugin.c',
  'properties.c',
  'stand_in.c',
  'writer.c',
  dependencies: [ccdtg_static_dep, gstreamer, gstreamer_video, dependency('gstreamer-base-1.0')],
  link_args: '-Wl,--exclude-libs,ALL',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
  kwargs: own_code,
)

meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()}, method: 'prepend')
