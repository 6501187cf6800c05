daemon_sources += files(
  'chip.c',
  'current.c',
  'driver.c',
  'pixels.c',
  'registers.c',
  'spec.c',
)
