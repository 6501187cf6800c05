daemon_sources += files(
  'chip.c',
  'current.c',
  'driver.c',
  'i2c.c',
  'pixels.c',
  'shadow.c',
  'spec.c',
)
