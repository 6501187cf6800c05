daemon_sources += files(
  'device.c',
  'devices.c',
  'supervisor.c',
  'worker.c',
)
daemon_sources += files('external' in drivers ? 'reader.c' : 'reader-none.c')
