daemon_sources += files(
  'data.c',
  'file.c',
  'format-read.c',
  'format-write.c',
  'migrate.c',
  'restore.c',
  'saver.c',
  'snapshot.c',
)
