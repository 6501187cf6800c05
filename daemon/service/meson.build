daemon_sources += files(
  'kernel-layer.c',
  'loop.c',
  'service.c',
  'store.c',
  'stream.c',
)
