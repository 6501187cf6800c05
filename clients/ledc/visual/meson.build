ledc_sources += files(
  'raster.c',
  'image.c',
  'libm.c',
  'record.c',
  'screen.c',
  'screen-draw.c',
  'arrangement.c',
  'terminal.c',
  'view.c',
  'watch.c',
  meson.project_source_root() / 'daemon/effects/text/font.c',
)
