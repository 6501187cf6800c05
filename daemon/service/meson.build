daemon_sources += files(
  'automation.c',
  'hotplug.c',
  'uled-layer.c',
  'service.c',
  'store.c',
  'stream.c',
)
