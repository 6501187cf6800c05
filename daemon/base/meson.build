base_sources = files(
  'error.c',
  'file.c',
  'library.c',
  'log.c',
  'loop.c',
  'memory.c',
  'name.c',
  'thread.c',
  'utf8.c',
  'wall-time.c',
  'warning.c',
  'words.c',
)
