discover_sources = files(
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
  'remembered.c',
  'sections.c',
  'configured.c',
)
daemon_sources += 'discovery' in needs ? discover_sources : files('none.c')
