daemon_sources += files(
  'et6224r.c',
  'gpio.c',
  'htr3212.c',
  'htr3229.c',
  'hx5042.c',
  'linedisp.c',
  'pixels.c',
  'sysfs.c',
)
