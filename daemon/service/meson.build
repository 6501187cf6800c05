daemon_sources += files(
  'hotplug.c',
  'kernel-layer.c',
  'loop.c',
  'service.c',
  'store.c',
  'stream.c',
)
