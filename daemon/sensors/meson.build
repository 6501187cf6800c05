if 'sensors' not in needs
  daemon_sources += files('none.c')
  subdir_done()
endif

daemon_sources += files('attribute.c', 'check.c', 'poller.c', 'reading.c', 'sensors.c', 'spec.c')

# The kinds, which spec.c lists.
daemon_sources += files(
  'activity.c',
  'backlight.c',
  'cpu.c',
  'file.c',
  'key.c',
  'link.c',
  'power.c',
  'temperature.c',
  'unit.c',
  'variable.c',
)
