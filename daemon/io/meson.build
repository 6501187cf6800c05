daemon_sources += files(
  'class-led.c',
  'enable.c',
  'io.c',
  'place.c',
  'sysfs.c',
  'wiring.c',
)
