daemon_sources += files(
  'claims.c',
  'enable.c',
  libgpiod.version().version_compare('>= 2') ? 'gpio-v2.c' : 'gpio-v1.c',
  'i2c.c',
  'io.c',
  'hardware.c',
  'line.c',
  'location.c',
  'pins.c',
  'pwm.c',
  'spi.c',
  'sysfs.c',
)
