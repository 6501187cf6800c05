daemon_sources += files(
  'automation.c',
  'commands.c',
  'reload.c',
  'service.c',
  'store.c',
  'stream.c',
  'triggers.c',
  'uled-layer.c',
)
