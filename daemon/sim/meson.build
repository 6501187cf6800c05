daemon_sources += files(
  'backend.c',
  'et6224r.c',
  'gpio.c',
  'htr3212.c',
  'htr3229.c',
  'hx5042.c',
  'line.c',
  'linedisp.c',
  'model.c',
  'pixels.c',
  'sim.c',
  'sysfs.c',
)
