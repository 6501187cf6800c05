ledclass_sources = files(
  'backup.c',
  'led.c',
  'ledclass.c',
  'linedisp.c',
  'trigger.c',
)
daemon_sources += 'ledclass' in needs ? ledclass_sources : files('none.c')
