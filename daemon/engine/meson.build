daemon_sources += files(
  'engine.c',
  'gamma.c',
  'layer.c',
  'light.c',
  'play.c',
  'render.c',
)
