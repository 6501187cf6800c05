daemon_sources += files(
  'commands.c',
  'keys.c',
  'reload.c',
  'service.c',
  'store.c',
  'stream.c',
  'triggers.c',
  'uled-layer.c',
)
daemon_sources += files('sensors' in needs ? ['automation.c'] : 'automation-none.c')
