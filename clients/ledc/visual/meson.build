ledc_sources += files(
  'glow.c',
  'image.c',
  'libm.c',
  'record.c',
  'sheet.c',
  'sketch.c',
  'stage.c',
  'terminal.c',
  'view.c',
  'watch.c',
)
