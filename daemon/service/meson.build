daemon_sources += files(
  'kernel-layer.c',
  'service.c',
  'slot.c',
  'store.c',
  'stream.c',
)
