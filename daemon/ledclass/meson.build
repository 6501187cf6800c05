daemon_sources += files(
  'backup.c',
  'led.c',
  'ledclass.c',
  'linedisp.c',
  'trigger.c',
)
