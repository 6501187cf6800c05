daemon_sources += files(
  'backup.c',
  'backup-file.c',
  'led.c',
  'ledclass.c',
  'linedisp.c',
  'trigger.c',
)
