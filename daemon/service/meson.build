daemon_sources += files(
  'automation.c',
  'hotplug.c',
  'uled-layer.c',
  'loop.c',
  'service.c',
  'store.c',
  'stream.c',
)
