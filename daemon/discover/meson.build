daemon_sources += files(
  'chips.c',
  'device-tree.c',
  'discover.c',
  'displays.c',
  'exclusion.c',
  'label.c',
  'scan-leds.c',
  'led.c',
  'lights.c',
  'names.c',
  'sections.c',
  'configured.c',
)
