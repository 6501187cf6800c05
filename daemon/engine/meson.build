daemon_sources += files(
  'engine.c',
  'gamma.c',
  'layer-draw.c',
  'layer.c',
  'light-compose.c',
  'light.c',
  'picture.c',
  'play.c',
  'render.c',
)
