v4l2_folder = module_folder
libdl = dependency('dl')
threads = dependency('threads')

v4l2_loader_dep = declare_dependency(
  sources: files('loader.c'),
  dependencies: [libdl, module_path_dep],
)

products += shared_module(
  'ccdtg-v4l2-device',
  'device/buffers.c',
  'device/controls.c',
  'device/device.c',
  'device/events.c',
  'device/file.c',
  'device/formats.c',
  'device/frame_bytes.c',
  'device/identity.c',
  'device/poll_notifier.c',
  'device/queue.c',
  'device/stream.c',
  'state/balance_controls.c',
  'state/control_table.c',
  'state/device_settings.c',
  'state/format_list.c',
  'state/shared.c',
  'webcam/mjpeg.c',
  'webcam/scaler.c',
  'webcam/sizes.c',
  dependencies: [ccdtg_static_dep, dependency('libjpeg'), libdl, threads],
  link_args: '-Wl,--exclude-libs,ALL',
  install: true,
  install_dir: v4l2_folder,
  kwargs: own_code,
)

# It is loaded into programs that have no sanitizer's runtime.
products += shared_module(
  'ccdtg-v4l2-preload',
  'preload/file_hooks.c',
  'preload/folder_hooks.c',
  'preload/inherited.c',
  'preload/link_hooks.c',
  'preload/nodes.c',
  'preload/open_files.c',
  'preload/socket_hooks.c',
  'preload/status_hooks.c',
  'preload/stdio_hooks.c',
  'preload/syscall_hook.c',
  'preload/sysfs.c',
  'preload/transfer_hooks.c',
  # The hooks are given NULL where libc's headers promise that none comes.
  c_args: ['-fno-delete-null-pointer-checks', '-fno-sanitize=all'] + cc.get_supported_arguments('-Wno-attribute-alias', '-Wno-missing-attributes'),
  link_args: '-fno-sanitize=all',
  dependencies: [v4l2_loader_dep, threads],
  install: true,
  install_dir: v4l2_folder,
  kwargs: own_code,
)

libv4l2 = dependency('libv4l2', required: get_option('libv4l2-plugin'))
if libv4l2.found()
  products += shared_module(
    'v4l-ccdtg',
    'plugin.c',
    dependencies: [v4l2_loader_dep, threads, libv4l2.partial_dependency(includes: true, compile_args: true)],
    install: true,
    install_dir: get_option('libdir') / 'libv4l/plugins',
    kwargs: own_code,
  )
endif
