daemon_sources += files(
  'device.c',
  'keeper.c',
  'worker.c',
)
