gstreamer = dependency('gstreamer-1.0', version: '>= 1.22')
gstreamer_video = dependency('gstreamer-video-1.0')

products += shared_module(
  'gstccdtg',
  'camera/action_signals.c',
  'camera/camera_properties.c',
  'camera/camera_stream.c',
  'camera/frame_time.c',
  'camera/properties.c',
  'camera/refusals.c',
  'camera/truth_pads.c',
  'ccdtgfilter.c',
  'ccdtgisp.c',
  'ccdtgscore.c',
  'ccdtgsrc.c',
  'ccdtgtv.c',
  'device_provider.c',
  'fallback_meta.c',
  'output/allocation.c',
  'output/buffer_writer.c',
  'output/caps.c',
  'output/colorimetry.c',
  'output/meta.c',
  'output/packer.c',
  'output/source_pad.c',
  'plugin.c',
  'score/frame_pairs.c',
  'score/picture_reader.c',
  'video_input.c',
  score_sources,
  dependencies: [ccdtg_static_dep, libm, gstreamer, gstreamer_video, dependency('gstreamer-base-1.0')],
  link_args: '-Wl,--exclude-libs,ALL',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
  kwargs: own_code,
)

meson.add_devenv({'GST_PLUGIN_PATH': meson.current_build_dir()}, method: 'prepend')
