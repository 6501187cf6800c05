daemon_sources += files('build.c', 'lifetime.c', 'parts.c', 'still.c', 'sync.c')
