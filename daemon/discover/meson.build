daemon_sources += files(
  'chips.c',
  'device-tree.c',
  'discover.c',
  'displays.c',
  'jobs.c',
  'label.c',
  'led-class.c',
  'led.c',
  'lights.c',
  'names.c',
  'sections.c',
  'taken.c',
)
