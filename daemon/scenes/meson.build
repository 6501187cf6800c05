daemon_sources += files('lifetime.c', 'still.c', 'sync.c')
