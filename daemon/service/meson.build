daemon_sources += files(
  'automation.c',
  'commands.c',
  'hotplug.c',
  'service.c',
  'store.c',
  'stream.c',
  'uled-layer.c',
)
