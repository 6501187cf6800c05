daemon_sources += files(
  'file.c',
  'format.c',
  'snapshot.c',
)
