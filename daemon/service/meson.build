daemon_sources += files(
  'kernel-layer.c',
  'loop.c',
  'service.c',
  'slot.c',
  'store.c',
  'stream.c',
)
