daemon_sources += files(
  'device.c',
  'supervisor.c',
  'worker.c',
)
