daemon_sources += files(
  'data.c',
  'disk.c',
  'file.c',
  'format-read.c',
  'format-write.c',
  'migrate.c',
  'restore.c',
  'snapshot.c',
)
