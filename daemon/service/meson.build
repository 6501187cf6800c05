daemon_sources += files(
  'automation.c',
  'hotplug.c',
  'kernel-layer.c',
  'loop.c',
  'service.c',
  'store.c',
  'stream.c',
)
