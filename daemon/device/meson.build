daemon_sources += files(
  'device.c',
  'devices.c',
  'supervisor.c',
  'worker.c',
)
